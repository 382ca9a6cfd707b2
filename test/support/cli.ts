import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { COMMAND } from './build-command.ts'
import { bundle, startWorker, TOKEN } from './runtime.ts'

/** For NODE_OPTIONS. With `--import`, Node would parse wrangler's 8 MB twice more, to find its format and exports. */
export const preload = (name) => `--require ${JSON.stringify(resolve(`test/support/${name}.ts`))}`

export function spawnCli(words, url = '', cwd = '.') {
  const child = spawn(process.execPath, [COMMAND, ...words], {
    cwd,
    env: { ...process.env, FLEXEDGE_URL: url, FLEXEDGE_TOKEN: TOKEN },
  })
  const output = { out: '', errors: '' }
  for (const [name, stream] of Object.entries({ out: child.stdout, errors: child.stderr })) {
    stream.setEncoding('utf8').on('data', (text) => {
      output[name] += text
    })
  }
  return { child, done: once(child, 'close').then(([code]) => ({ code, ...output })) }
}

export const cli = (...words) => spawnCli(words).done

/** A folder with these files, for one test. */
export function folderWith(files = {}, parent = tmpdir()) {
  mkdirSync(parent, { recursive: true })
  const folder = mkdtempSync(join(parent, 'flexedge-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content)
  }
  return folder
}

/** Runs `tsc`. Under the name `cache`, it remembers which of the package's files it has checked. */
export function expectTypesToHold(project, cache) {
  const flags = ['--singleThreaded', '--incremental', '--tsBuildInfoFile', `dist/tsc/${cache}.json`]
  const { status, stdout } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', project, ...flags],
    { encoding: 'utf8' },
  )
  expect([stdout, status]).toEqual(['', 0])
}

/** A folder whose TypeScript has passed `tsc`. It is inside the project, so that 'flexedge' resolves. */
export function compiled(files) {
  const folder = folderWith(
    { ...files, 'tsconfig.json': '{ "extends": "../../tsconfig.json", "include": ["."] }' },
    'dist',
  )
  expectTypesToHold(folder, `compiled-${process.env.VITEST_POOL_ID}`)
  return folder
}

let example

/** An empty site for one test, by default with the example's code. */
export async function emptySite(script, options) {
  example ??= bundle('site/index.ts')
  const site = await startWorker(script ?? example, options)
  onTestFinished(site.stop)
  const run = (...words) => spawnCli(words, site.origin).done
  return {
    ...site,
    run,
    /** What a command that succeeds prints with --json. */
    async result(...words) {
      const { code, out, errors } = await run(...words, '--json')
      if (code !== 0) throw new Error(errors || out)
      return JSON.parse(out)
    },
    json: async (...call) => (await site.api(...call)).json(),
    page: async (path) => (await site.api('GET', `/pages${path}`)).json(),
  }
}

/** An empty site whose only templates are those that `generate` writes, after they have passed `tsc`. */
export async function generatedSite(...words) {
  const { code, out, errors } = await cli('generate', ...words)
  if (code !== 0) throw new Error(errors)
  const folder = compiled({ 'templates.ts': out })
  const contents = `
    import { createWorker } from 'flexedge'
    import { metered } from './test/support/meter.ts'
    import { templates } from './${folder}/templates.ts'
    export default metered(createWorker({ templates }))`
  return emptySite(bundle({ contents }))
}
