import { Client } from '../../src/cli/client.ts'
import { randomSecrets } from '../../src/cli/secrets.ts'
import { seed } from '../../src/cli/seed.ts'
import { bundle, startWorker, TOKEN } from './runtime.ts'

let example

/**
 * What `npm start` serves, without wrangler's seconds of start-up and its proxy: the example's
 * content and assets, and its code unless `source` is another worker's. The assets are built by
 * build-assets.ts.
 */
export async function startExample({ source, vars } = {}) {
  example ??= bundle('site/index.ts')
  let output = ''
  const worker = await startWorker(source ? bundle({ contents: source }) : example, {
    assets: { directory: 'dist/public', routerConfig: { has_user_worker: true } },
    images: { binding: 'IMAGES' },
    bindings: { ...randomSecrets(), ADMIN_TOKEN: TOKEN, FLEXEDGE_DEV: 'true', ...vars },
    handleStructuredLogs: ({ message }) => {
      output += `${message}\n`
    },
  })
  await seed(new Client(worker.origin, TOKEN))
  return {
    ...worker,
    output: () => output,
    fetch: (path, init) => fetch(worker.origin + path, init),
  }
}
