import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { addWorker, SECRETS, siteFromSource, varsFile } from '../support/deployable-site.ts'

const UNSPLIT = 'The worker is built as one file, which starts more slowly: '
const SOON = { timeout: 60_000, interval: 250 }

/** What the commands have left of their temporary files. */
const leftovers = ({ folder }) =>
  ['.', '.wrangler/tmp']
    .map((path) => join(folder, path))
    .flatMap((path) => (existsSync(path) ? readdirSync(path) : []))
    .filter((name) => name.includes('flexedge-'))

it.each(['release-1', 'release-2'])(
  'deploys the starter of %s on its own configuration, as one file with wrangler and then in chunks',
  async (release) => {
    const source = `test/fixtures/${release}/starter`
    const config = readFileSync(`test/fixtures/configurations/${release}.toml`, 'utf8')
    const site = await siteFromSource({
      'wrangler.toml': config,
      ...Object.fromEntries(
        filesIn(source).map((file) => [`site/${file}`, readFileSync(join(source, file))]),
      ),
      'site/content.json': '{ "pages": [] }',
    })
    const SITE_URL = 'https://starter.one.workers.dev'
    const owner = { WORKER: 'starter', ACCOUNT: site.account.id, ENVIRONMENT: '' }
    site.write('.deploy.vars', varsFile({ ...SECRETS, SITE_URL, ...owner }))
    const worker = addWorker(site.account, 'starter')
    site.cloudflare.beforeVisit = async ({ url }) =>
      void (url.endsWith('/cron') && (await site.cloudflare.edgeOf(worker).cron()))

    async function expectToRun(title) {
      const saved = await site.cloudflare.visit(`${SITE_URL}/api/pages/`, {
        method: 'PUT',
        headers: { authorization: `Bearer ${SECRETS.ADMIN_TOKEN}` },
        body: JSON.stringify({ template: 'page', title }),
      })
      expect(saved.ok, await saved.text()).toBe(true)
      expect(await site.page(SITE_URL)).toContain(`<title>${title}`)
      const { output } = await site.run(['check', '--live'])
      expect(output).toMatch(/^passed +A purge from cron/m)
    }

    await site.deployPlainly()
    expect(worker.script.chunks).toHaveLength(1)
    await expectToRun('In one file')

    expect(await site.deploy()).not.toContain(UNSPLIT)
    expect(worker.script.chunks.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['index.js', 'eager.js', 'manage-api.js']),
    )
    for (const { text } of worker.script.chunks) expect(text).toMatch(/^\p{ASCII}+$/u)
    await expectToRun('In chunks')
    expect([site.read('wrangler.toml'), leftovers(site)]).toEqual([config, []])
  },
)

const CONFIG = {
  name: 'site',
  main: 'site/index.ts',
  compatibility_date: '2026-12-01',
  keep_vars: true,
  preview_urls: false,
  observability: { enabled: true },
  build: { command: 'node build.js', watch_dir: 'site' },
  d1_databases: [{ binding: 'DB' }],
}

/** A worker that uses each setting of wrangler's bundler, mostly in a lazy module. */
const FILES = {
  'build.js': `
    import { appendFileSync, writeFileSync } from 'node:fs'
    appendFileSync('builds.log', process.env.WRANGLER_COMMAND + '\\n')
    writeFileSync('generated.js', 'export default "generated"')`,
  'site/index.ts': `
    import { DurableObject } from 'cloudflare:workers'
    export class Room extends DurableObject {}
    export default {
      async fetch(request, env) {
        const { report, fail } = await import('./report.tsx')
        if (request.url.endsWith('/fail')) fail()
        return Response.json({ ...(await report()), secret: env.OWN_SECRET })
      },
      scheduled: async () => console.log('Cron ran in', (await import('./report.tsx')).module()),
    }`,
  'site/report.tsx': `import { Buffer } from 'node:buffer'
    import aliased from 'aliased'
    import condition from 'conditional'
    import mapped from '~/mapped.ts'
    import generated from '../generated.js'
    import bytes from './files/bytes.bin'
    import empty from './files/empty.wasm'
    import note from './files/note.md'
    import page from './files/page.html'
    const element = (name, _, ...children) => [name, ...children]
    const GROUP = 'group'
    function keepsItsName() {}
    export function fail() {
      throw new Error('Failed on purpose')
    }
    export const module = () => new Error().stack.match(/[\\w-]+\\.js/)[0]
    export const report = async () => ({
      module: module(),
      defined: [FROM_CONFIG, FROM_FLAG, process.env.NODE_ENV],
      imported: [aliased, condition, mapped, generated, (await import('./files/query.sql')).default],
      files: [Buffer.from(bytes).toString('hex'), empty instanceof WebAssembly.Module, note, page],
      jsx: <><b>bold</b></>,
      name: keepsItsName.name,
    })`,
  'site/mapped.ts': 'export default "mapped"',
  'site/other.js': 'export default "aliased"',
  'site/files/bytes.bin': Buffer.from([0, 255]),
  'site/files/empty.wasm': Buffer.from('\0asm\x01\0\0\0'),
  'site/files/note.md': '# Über',
  'site/files/page.html': '<p>',
  'site/files/query.sql': 'SELECT 1',
  'node_modules/conditional/package.json':
    '{ "exports": { "workerd": "./workerd.js", "default": "./other.js" } }',
  'node_modules/conditional/workerd.js': 'export default "workerd"',
  'own.tsconfig.json': '{ "compilerOptions": { "paths": { "~/*": ["./site/*"] } } }',
}
const SETTINGS = {
  minify: true,
  tsconfig: 'own.tsconfig.json',
  jsx_factory: 'element',
  jsx_fragment: 'GROUP',
  alias: { aliased: './site/other.js' },
  rules: [{ type: 'Text', globs: ['**/*.md'], fallthrough: true }],
}
const OF_ENVIRONMENT = {
  d1_databases: [{ binding: 'DB' }],
  define: { FROM_CONFIG: '"config"', FROM_FLAG: '"overruled"' },
}
const FLAGS = ['-c', 'own.jsonc', '--define', 'FROM_FLAG:"a:b"', '--env', 'staging']

const configWith = (more) =>
  JSON.stringify({ ...CONFIG, ...SETTINGS, env: { staging: { ...OF_ENVIRONMENT, ...more } } })

const reportFor = (mode) => ({
  module: 'site-report.js',
  defined: ['config', 'a:b', mode],
  imported: ['aliased', 'workerd', 'mapped', 'generated', 'SELECT 1'],
  files: ['00ff', true, '# Über', '<p>'],
  jsx: ['group', ['b', 'bold']],
  name: 'keepsItsName',
})

it("deploys chunks that do all that wrangler's own bundle does, with their source maps", async () => {
  const site = await siteFromSource({ ...FILES, 'own.jsonc': configWith() })
  const worker = addWorker(site.account, 'site-staging')
  const report = async () => JSON.parse(await site.page('https://site-staging.one.workers.dev'))
  // The command then makes the database, which its copy of the configuration has to name too.
  worker.bindings = worker.bindings.filter(({ name }) => name !== 'DB')
  expect(await site.deploy([...FLAGS, '--location=weur'])).not.toMatch(/warning/i)
  expect(site.account.databases).toMatchObject([
    { uuid: worker.bindings.find(({ name }) => name === 'DB').id, primary_location_hint: 'weur' },
  ])
  expect([await report(), site.read('builds.log')]).toEqual([reportFor('production'), 'deploy\n'])
  const { chunks, maps } = worker.script
  expect(Object.keys(maps).sort()).toEqual(chunks.map(({ name }) => `${name}.map`).sort())
  expect(maps['site-report.js.map'].sources).toContain('site/report.tsx')
  expect(chunks.find(({ name }) => name === 'site-report.js').text).not.toContain('GROUP')

  await site.deployPlainly(FLAGS)
  expect(await report()).toEqual({ ...reportFor('production'), module: 'index.js' })
})

it('serves chunks under flexedge dev, and follows changes to the source and the configuration', async () => {
  const room = {
    durable_objects: { bindings: [{ name: 'ROOM', class_name: 'Room' }] },
    migrations: [{ tag: 'first', new_sqlite_classes: ['Room'] }],
  }
  const site = await siteFromSource({
    ...FILES,
    'own.jsonc': configWith(room),
    '.dev.vars': 'OWN_SECRET=local\n',
    // No process has so high a number.
    '.flexedge-dev-99999999.json': '{}',
  })
  const ports = ['--port', '0', '--inspector-port', '0']
  const server = site.start(['dev', '--empty', '--test-scheduled', ...ports, ...FLAGS])
  onTestFinished(() => server.child.kill() && server.done)
  await expect.poll(server.output, SOON).toMatch(/Ready on http\S+\s/)
  const [, origin] = /Ready on (http\S+)/.exec(server.output())
  const report = async () => (await fetch(origin)).json()
  const expected = { ...reportFor('development'), secret: 'local' }
  expect(await report()).toEqual(expected)
  expect(server.output()).not.toMatch(/additional modules|eager\.js/)
  await fetch(`${origin}/__scheduled`)
  await expect.poll(server.output, SOON).toContain('Cron ran in site-report.js')
  expect(await (await fetch(`${origin}/fail`)).text()).toMatch(/on purpose.*site\/report.tsx:14:/s)

  site.write('site/mapped.ts', 'export default = 1')
  await expect.poll(server.output, SOON).toMatch(/ERROR.*Unexpected "=".*site\/mapped.ts:1/s)
  site.write('site/mapped.ts', 'export default await "mapped"')
  await expect.poll(report, SOON).toEqual({ ...expected, module: 'entry.js' })
  expect(server.output()).toContain(`${UNSPLIT}await is used outside a function (site/mapped.ts:1)`)
  site.write('site/mapped.ts', FILES['site/mapped.ts'])
  await expect.poll(report, SOON).toEqual(expected)

  site.write('own.jsonc', '{')
  await expect.poll(server.output, SOON).toContain('The configuration cannot be read')
  site.write('own.jsonc', configWith({ ...room, define: { FROM_CONFIG: '"changed"' } }))
  await expect
    .poll(report, SOON)
    .toEqual({ ...expected, defined: ['changed', 'a:b', 'development'] })

  server.child.kill('SIGHUP')
  await server.done
  expect([leftovers(site), readdirSync(join(site.folder, '.wrangler/state/v3'))]).toEqual([
    [],
    expect.arrayContaining(['d1']),
  ])
})

describe('a small site', () => {
  const MAIN =
    "export default { fetch: async () => new Response((await import('./lazy.js')).text) }"
  const smallSite = (settings, files) =>
    siteFromSource({
      'wrangler.json': JSON.stringify({ ...CONFIG, main: 'site/index.js', ...settings }),
      'build.js': FILES['build.js'],
      'site/index.js': MAIN,
      'site/lazy.js': 'export const text = "lazy"',
      ...files,
    })
  const DRY = ['--dry-run', '--outdir', 'out']
  const written = ({ folder }) => filesIn(join(folder, 'out')).filter((name) => /\.js/.test(name))

  it('has its chunks and their maps written by a dry run with --outdir', async () => {
    const site = await smallSite()
    expect(await site.deploy([...DRY, '--minify'])).not.toMatch(/warning/i)
    expect([written(site).sort(), leftovers(site), site.account.workers]).toEqual([
      ['eager', 'index', 'site-lazy'].flatMap((name) => [`${name}.js`, `${name}.js.map`]),
      [],
      {},
    ])
  })

  it('is one file where it cannot be split, and its [build] command still runs once', async () => {
    const site = await smallSite({}, { 'site/index.js': `await import('./lazy.js')\n${MAIN}` })
    expect(await site.deploy(DRY)).toContain(`${UNSPLIT}await is used outside a function`)
    expect([written(site).sort(), site.read('builds.log')]).toEqual([
      ['index.js', 'index.js.map'],
      'deploy\n',
    ])
  })

  it.each([
    ['await 1', `${UNSPLIT}await is used outside a function (site/lazy.js:2)`],
    ['export = 1', 'wrangler tries by itself: Unexpected "=" (site/lazy.js:2)'],
  ])('names the line of "%s" in a file that is loaded on first use', async (line, message) => {
    const site = await smallSite({}, { 'site/lazy.js': `export const text = 'lazy'\n${line}` })
    expect((await site.run(['deploy', '--dry-run'])).output).toContain(message)
  })

  it.each([
    ['its [build] command fails', { build: { command: 'exit 3' } }, 'command failed: exit 3'],
    [
      'a Durable Object is not exported',
      { durable_objects: { bindings: [{ name: 'ROOM', class_name: 'Room' }] } },
      'not exported in your entrypoint file: Room',
    ],
  ])('is not deployed when %s', async (_name, settings, message) => {
    const site = await smallSite(settings)
    const { code, output } = await site.run(['deploy', '--dry-run'])
    expect([code, output, leftovers(site)]).toEqual([1, expect.stringContaining(message), []])
  })

  it('leaves no file and uploads nothing when the deploy is stopped', async () => {
    const site = await smallSite()
    const worker = addWorker(site.account, 'site')
    const before = worker.script
    const { child, done } = site.start(['deploy'])
    // The build's folder, and the copy of the configuration.
    await expect.poll(() => leftovers(site), { ...SOON, interval: 10 }).toHaveLength(2)
    child.kill('SIGINT')
    const { output } = await done
    expect([child.signalCode, leftovers(site), output]).toEqual([
      'SIGINT',
      [],
      expect.not.stringContaining('ERROR'),
    ])
    expect(worker.script).toBe(before)
  })
})
