import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { readVars } from '../../src/cli/secrets.ts'
import { folderWith, preload } from './cli.ts'
import { modelCloudflare } from './model-cloudflare.ts'
import { bundle } from './runtime.ts'

/** The starter's, with the worker ready built. */
export const CONFIG = readFileSync('starters/minimal/wrangler.toml', 'utf8')
  .replace('"starter"', '"site"')
  .replace(/^main = .*/m, 'main = "worker.js"\nno_bundle = true')
  .replace(/^minify = .*\n/m, '')
  .replace(/^\[(build|assets)\]\n(.+\n)+/gm, '')

export const ADDRESS = 'https://site.one.workers.dev'

let script

/** Its one template takes no children and has a required field, so no page could be added on the side. */
export function workerScript() {
  script ??= bundle({
    contents: `
      import { createWorker, defineTemplate, field, html } from 'flexedge'
      const home = defineTemplate({
        name: 'home',
        fields: { motto: field.text({ required: true }) },
        children: { templates: [] },
        render: ({ fields }) => html\`<p>\${fields.motto}</p>\`,
      })
      export default createWorker({ templates: [home] })`,
  })
  return script
}

const CONTENT = {
  pages: [{ path: '/', template: 'home', title: 'Home', fields: { motto: 'Hello' } }],
}

export function deployableSite({ config = CONFIG, files, accounts } = {}) {
  const folder = folderWith({
    'wrangler.toml': config,
    'worker.js': workerScript(),
    'site/content.json': JSON.stringify(CONTENT),
    '.gitignore': '.dev.vars\n.deploy.vars',
    ...files,
  })
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  return withCloudflare(folder, resolve('src/cli/main.ts'), accounts)
}

/** A site whose worker is still to be built. `flexedge`, as a package and as a command, is this source. */
export function siteFromSource(files) {
  const main = resolve('src/cli/main.ts')
  const parent = folderWith({
    'site/package.json': '{ "type": "module" }',
    'site/tsconfig.json': JSON.stringify({ extends: resolve('tsconfig.json') }),
    'site/node_modules/.bin/flexedge': `#!/bin/sh\nexec "${process.execPath}" "${main}" "$@"`,
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`site/${name}`, text])),
  })
  symlinkSync(resolve('node_modules'), join(parent, 'node_modules'))
  chmodSync(join(parent, 'site/node_modules/.bin/flexedge'), 0o755)
  return withCloudflare(join(parent, 'site'), main)
}

/**
 * A site's folder, whose command and wrangler reach a model of Cloudflare and nothing else. Without
 * `accounts` there is one, and it is named, which saves each deploy a start of wrangler.
 */
export async function withCloudflare(folder, main, accounts) {
  const home = folderWith()
  const cloudflare = await modelCloudflare(join(home, 'storage'), accounts ?? ['one'])
  onTestFinished(cloudflare.stop)
  const [account] = cloudflare.accounts

  /** With `typed`, it runs in a terminal, and those answer its questions. */
  function start(words, { env, typed, script = main } = {}) {
    const command = [process.execPath, script, ...words]
    const [program, ...rest] = typed ? ['script', '-qec', command.join(' '), '/dev/null'] : command
    const child = spawn(program, rest, {
      cwd: folder,
      env: {
        PATH: `${join(folder, 'node_modules/.bin')}:${process.env.PATH}`,
        HOME: home,
        NODE_OPTIONS: `${preload('loopback')} ${preload('quick-wrangler')}`,
        NODE_COMPILE_CACHE: resolve('dist/compile-cache'),
        GOGC: process.env.GOGC,
        NO_COLOR: '1',
        CLOUDFLARE_ACCOUNT_ID: accounts ? undefined : account.id,
        CLOUDFLARE_API_BASE_URL: cloudflare.apiUrl,
        CLOUDFLARE_API_TOKEN: 'invented',
        CLOUDFLARE_CF_FETCH_ENABLED: 'false',
        WRANGLER_CACHE_DIR: join(home, 'cache'),
        WRANGLER_SEND_METRICS: 'false',
        WRANGLER_SEND_ERROR_REPORTS: 'false',
        WRANGLER_HIDE_BANNER: 'true',
        WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
        // Its log file would load Miniflare, and each of its warnings would start a thread for esbuild.
        WRANGLER_WRITE_LOGS: 'false',
        ESBUILD_WORKER_THREADS: '0',
        ...env,
      },
    })
    let output = ''
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => {
        output += text
        if (typed && /Which account\?|like to continue\?/.test(text))
          child.stdin.write(typed.shift() ?? '')
      })
    const done = once(child, 'close').then(([code]) => ({ code, output }))
    return { child, done, output: () => output }
  }
  const run = (...call) => start(...call).done

  /** What a deploy that succeeds prints. */
  async function deploy(words = [], options = {}) {
    const { code, output } = await run(['deploy', ...words], options)
    expect(code, output).toBe(0)
    return output
  }

  return {
    folder,
    cloudflare,
    account,
    start,
    run,
    deploy,
    /** The same for wrangler alone. */
    deployPlainly: (words = []) =>
      deploy(words, { script: resolve('node_modules/wrangler/bin/wrangler.js') }),
    read: (file) => readFileSync(join(folder, file), 'utf8'),
    write: (file, text) => writeFileSync(join(folder, file), text),
    saved: (file = '.deploy.vars') => readVars(join(folder, file)),
    page: async (origin) => (await cloudflare.visit(`${origin}/`)).text(),
  }
}

/** A worker's secrets and variables. */
export const settingsOf = ({ bindings }) =>
  Object.fromEntries(bindings.filter(({ text }) => text).map(({ name, text }) => [name, text]))

/** Sets one, as the dashboard does. */
export function setSetting(worker, name, text, type = 'secret_text') {
  worker.bindings = [...worker.bindings.filter((each) => each.name !== name), { name, text, type }]
}

export const SECRETS = {
  ADMIN_TOKEN: 'live-token',
  WEBHOOK_SECRET: 'whsec_live',
  GITHUB_WEBHOOK_SECRET: 'live-hook',
}

/** Puts a worker into an account, as an earlier deploy has left it. */
export function addWorker(
  account,
  name,
  secrets = { ...SECRETS, SITE_URL: `https://${name}.${account.name}.workers.dev` },
) {
  account.workers[name] = {
    script: workerScript(),
    cache: true,
    isOnWorkersDev: true,
    domains: [],
    routes: [],
    bindings: [
      { type: 'd1', name: 'DB', id: `${name}-data` },
      { type: 'kv_namespace', name: 'DOCUMENTS', namespace_id: `${name}-copies` },
      { type: 'r2_bucket', name: 'MEDIA', bucket_name: `${name}-files` },
      { type: 'images', name: 'IMAGES' },
      ...Object.entries(secrets).map(([name, text]) => ({ type: 'secret_text', name, text })),
    ],
  }
  return account.workers[name]
}

export const varsFile = (vars) =>
  Object.entries(vars)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('')
