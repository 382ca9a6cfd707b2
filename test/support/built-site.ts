import { execFileSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join, resolve } from 'node:path'
import { Client } from '../../src/cli/client.ts'
import { FIRST_IMPORT } from '../../src/cli/first-content.ts'
import { randomSecrets } from '../../src/cli/secrets.ts'
import { seed } from '../../src/cli/seed.ts'
import { readSeed } from '../../src/cli/seed-files.ts'
import { loadSeed } from '../../src/core/seed/load-seed.ts'
import { split, startWorker, TOKEN } from './runtime.ts'

async function loadContent(client, folder) {
  if (!existsSync(join(folder, FIRST_IMPORT)))
    return loadSeed(client.call.bind(client), readSeed(join(folder, 'site')), { samples: true })
  // As `flexedge dev` does, which prints the report.
  const project = process.cwd()
  process.chdir(folder)
  await seed(client).finally(() => process.chdir(project))
}

/**
 * Serves a copy of a `site` folder with the project's source, its assets built and its content loaded, without
 * wrangler's seconds of start-up. `edit` may change the copy first.
 */
export async function startBuiltSite(source, { edit } = {}) {
  // Inside the project, so that its imports find the project's packages.
  mkdirSync('dist/sites', { recursive: true })
  const folder = resolve(mkdtempSync('dist/sites/site-'))
  const site = join(folder, 'site')
  cpSync(source, site, { recursive: true })
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  await edit?.(site)
  writeFileSync(join(folder, 'tsconfig.json'), '{ "extends": "../../../tsconfig.json" }')
  execFileSync(process.execPath, [resolve('src/cli/main.ts'), 'assets'], { cwd: folder })
  const alias = { 'flexedge/manifest': join(folder, 'dist/manifest.json') }
  let output = ''
  const worker = await startWorker(
    await split(join(site, 'index.ts'), { alias, mode: 'development' }),
    {
      assets: { directory: join(folder, 'dist/public'), routerConfig: { has_user_worker: true } },
      images: { binding: 'IMAGES' },
      bindings: { ...randomSecrets(), ADMIN_TOKEN: TOKEN, FLEXEDGE_DEV: 'true' },
      handleStructuredLogs: ({ message }) => {
        output += `${message}\n`
      },
    },
  )
  async function stop() {
    await worker.stop()
    rmSync(folder, { recursive: true })
  }
  const client = new Client(worker.origin, TOKEN)
  await loadContent(client, folder).catch(async (error) => {
    await stop()
    throw error
  })
  return {
    ...worker,
    stop,
    output: () => output,
    fetch: (path, init) => fetch(worker.origin + path, init),
  }
}
