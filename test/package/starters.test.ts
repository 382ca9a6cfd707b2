import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { editFile } from '../../src/cli/files.ts'
import { launchBrowser, openTab } from '../support/browser.ts'
import { startDevServer } from '../support/dev-server.ts'
import { blocksOf } from '../support/docs.ts'
import { pack, run } from '../support/newcomer.ts'
import { split } from '../support/runtime.ts'
import { browse, crawl, weigh } from '../support/site-audit.ts'

const SLOW = { timeout: 600_000 }

let folder
let tarball
let browser
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'flexedge-'))
  tarball = pack('.', folder)
  // Until it is published, create-flexedge finds the package only so.
  const dependencies = { flexedge: tarball, 'create-flexedge': pack('create', folder) }
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }))
  run(folder, 'npm', 'install')
  browser = await launchBrowser()
}, SLOW.timeout)
afterAll(async () => {
  await browser?.close()
  rmSync(folder, { recursive: true, force: true })
})

function init(name, starter) {
  run(folder, 'npx', 'flexedge', 'init', name, '--starter', starter)
  const cwd = join(folder, name)
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  return cwd
}

async function start(cwd) {
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)
  return server
}

it.each(readdirSync('starters'))(
  'makes a site of the %s starter that is typed, sound, accessible and light',
  SLOW,
  async (starter) => {
    const cwd = init(starter, starter)
    run(cwd, 'npm', 'run', 'typecheck')
    const server = await start(cwd)
    expect(server.output()).not.toMatch(/could not|warning:|\[WARNING\]/i)
    expect(run(cwd, 'npx', 'flexedge', 'check', '--url', server.origin)).toContain('Problems: 0')

    const searches =
      starter === 'minimal' ? [] : ['/search/?q=the', '/search/?q=zzzz', '/robots.txt']
    const { pages, findings } = await crawl(server.origin, searches)
    expect(pages.length).toBeGreaterThan(starter === 'minimal' ? 4 : 12)
    expect([...findings, ...(await browse(browser, server.origin, pages))]).toEqual([])
    const { css, script } = await weigh(browser, server.origin)
    console.log(`${starter}: ${pages.length} pages; ${css} bytes of CSS and ${script} of script`)
    expect(css).toBeGreaterThan(4_000)
    expect(css).toBeLessThanOrEqual(30_000)
    expect(script).toBeLessThanOrEqual(10_000)

    const eager = (await split(`starters/${starter}/site/index.ts`)).chunks.filter(
      ({ isEager }) => isEager,
    )
    expect(gzipSync(eager.map(({ text }) => text).join('')).length / 1024).toBeLessThanOrEqual(150)

    // Where wrangler builds by itself, it finds the hashed names too.
    run(cwd, 'npx', 'wrangler', 'deploy', '--dry-run', '--outdir', 'dist/plain')
    expect(readFileSync(join(cwd, 'dist/plain/index.js'), 'utf8')).toContain('/assets/hashed/site-')
  },
)

it('takes Tailwind by the recipe in the manual, and reloads with a new class', SLOW, async () => {
  const cwd = init('tailwind', 'minimal')
  const [install, entry, command, styles] = [
    blocksOf('guides/design', 'sh').at(-1),
    blocksOf('guides/design', 'css').at(-2),
    blocksOf('guides/design', 'toml').at(-1),
    blocksOf('guides/design', 'css').at(-1),
  ].map((code) => code.trim())
  run(cwd, ...install.split(' '))
  writeFileSync(join(cwd, 'site/tailwind.css'), entry)
  editFile(join(cwd, 'wrangler.toml'), (toml) => toml.replace(/^command = .*/m, command))
  editFile(join(cwd, 'site/assets/site.css'), (css) => `${styles}\n${css}`)
  const giveClass = (name) =>
    editFile(join(cwd, 'site/layout.ts'), (code) =>
      code.replace(/<h1[^>]*>/, `<h1 class="${name}">`),
    )
  giveClass('mb-10')

  const { tab } = await openTab(browser, (await start(cwd)).origin)
  await tab.goto('/')
  const heading = () =>
    tab.locator('h1').evaluate((h1) => {
      const { marginBottom, fontWeight } = getComputedStyle(h1)
      return [marginBottom, fontWeight]
    })
  // The utility wins over the library, and that over Tailwind's reset.
  expect(await heading()).toEqual(['40px', '650'])
  giveClass('mb-20')
  await expect.poll(() => heading().catch(() => []), { timeout: 60_000 }).toEqual(['80px', '650'])
})

it('has npm create make a site that depends on the registry', () => {
  run(folder, 'npm', 'create', 'flexedge', '--', 'created', '--no-install')
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
  expect(JSON.parse(readFileSync(join(folder, 'created/package.json'), 'utf8'))).toMatchObject({
    name: 'created',
    dependencies: { flexedge: `^${version}` },
  })
  expect(existsSync(join(folder, 'created/site/samples.json'))).toBe(true)
})

it('runs a site on the oldest Node that gets none of its own', SLOW, async () => {
  const prefix = join(folder, 'node-22')
  run(
    folder,
    'npm',
    'install',
    '--prefix',
    prefix,
    `node-${process.platform}-${process.arch}@22.19`,
  )
  const bin = join(prefix, `node_modules/node-${process.platform}-${process.arch}/bin`)
  vi.stubEnv('PATH', `${bin}:${process.env.PATH}`)
  onTestFinished(vi.unstubAllEnvs)
  expect(execFileSync('node', ['--version'], { encoding: 'utf8' })).toMatch(/^v22\.19/)

  const cwd = init('old', 'studio')
  expect(existsSync(join(cwd, 'node_modules/node'))).toBe(false)
  const server = await start(cwd)
  const flexedge = (...words) => run(cwd, 'npx', 'flexedge', ...words, '--url', server.origin)
  expect(flexedge('check')).toContain('Problems: 0')
  // A backup is not gzipped, whatever its name.
  flexedge('export', 'backup.jsonl.gz')
  expect(flexedge('import', 'backup.jsonl.gz')).toMatch(/unchanged/)
  expect(run(cwd, 'npm', 'run', 'deploy', '--', '--dry-run')).toContain('exiting now')
})
