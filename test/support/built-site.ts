import { execFileSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs'
import { join, resolve } from 'node:path'
import { filesIn } from '../../src/cli/files.ts'
import { randomSecrets } from '../../src/cli/secrets.ts'
import { split, startWorker, TOKEN } from './runtime.ts'

/**
 * Serves a copy of a `site` folder with the project's source, its assets built and its content loaded, without
 * wrangler's seconds of start-up. `edit` may change the copy first. With `samples: false` it has only its frame.
 */
export async function startBuiltSite(source, { edit, samples = true, vars } = {}) {
  // Inside the project, so that its imports find the project's packages.
  mkdirSync('dist/sites', { recursive: true })
  const folder = resolve(mkdtempSync('dist/sites/site-'))
  const site = join(folder, 'site')
  cpSync(source, site, { recursive: true })
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  edit?.(site)
  execFileSync(process.execPath, [resolve('src/cli/main.ts'), 'assets'], { cwd: folder })
  const alias = { 'flexedge/manifest': join(folder, 'dist/manifest.json') }
  let output = ''
  const worker = await startWorker(
    await split(join(site, 'index.ts'), { alias, mode: 'development' }),
    {
      assets: { directory: join(folder, 'dist/public'), routerConfig: { has_user_worker: true } },
      images: { binding: 'IMAGES' },
      bindings: { ...randomSecrets(), ADMIN_TOKEN: TOKEN, FLEXEDGE_DEV: 'true', ...vars },
      handleStructuredLogs: ({ message }) => {
        output += `${message}\n`
      },
    },
  )
  async function stop() {
    await worker.stop()
    rmSync(folder, { recursive: true })
  }
  async function post(path, file) {
    const response = await worker.api('POST', path, readFileSync(join(site, file)))
    if (response.ok) return
    const problem = await response.text()
    await stop()
    throw new Error(`${file}: ${problem}`)
  }
  for (const name of existsSync(join(site, 'media')) ? filesIn(join(site, 'media')) : [])
    await post(`/media?${new URLSearchParams({ name })}`, `media/${name}`)
  await post('/import', 'content.json')
  if (samples && existsSync(join(site, 'samples.json'))) await post('/import', 'samples.json')
  return {
    ...worker,
    stop,
    output: () => output,
    fetch: (path, init) => fetch(worker.origin + path, init),
  }
}
