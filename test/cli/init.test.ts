import { spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { Client } from '../../src/cli/client.ts'
import { needsOwnNode } from '../../src/cli/init/packages.ts'
import { seed } from '../../src/cli/seed.ts'
import { COMMAND } from '../support/build-command.ts'
import { emptySite, folderWith } from '../support/cli.ts'
import { TOKEN } from '../support/runtime.ts'

const STARTERS = readdirSync('starters')
const read = (...path) => readFileSync(join(...path), 'utf8')
const json = (...path) => JSON.parse(read(...path))

/** With `typed`, it takes its input for a terminal. */
function init(words, { typed, env, files } = {}) {
  const cwd = folderWith(files)
  const terminal = '--import=data:text/javascript,process.stdin.isTTY=process.stderr.isTTY=true'
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [
      ...(typed === undefined ? [] : [terminal]),
      COMMAND,
      'init',
      '--no-install',
      '--from=^1',
      ...words,
    ],
    { cwd, input: typed, encoding: 'utf8', env: { ...process.env, ...env } },
  )
  return { cwd, status, stdout, stderr }
}

it.each([
  [['a'], undefined, 'a', 'studio'],
  [['a', '--yes'], '', 'a', 'studio'],
  [['a', '--starter', 'docs'], '', 'a', 'docs'],
  [['a'], '\n', 'a', 'studio'],
  [['a'], 'shop\n9\n2\n', 'a', 'blog'],
  [[], '\n Minimal \n', 'my-site', 'minimal'],
])('given %j and the answers %j, makes %s from %s', (words, typed, folder, starter) => {
  const { cwd, status, stdout } = init(words, { typed })
  expect([status, stdout]).toEqual([0, expect.stringContaining(`the ${starter} starter`)])
  expect(read(cwd, folder, 'site/index.ts')).toBe(read('starters', starter, 'site/index.ts'))
  expect(read(cwd, folder, '.gitignore')).toBe(read('starters', starter, '.gitignore'))
  expect(read(cwd, folder, 'wrangler.toml')).toContain(`name = "${folder}"`)
  expect(json(cwd, folder, 'package.json')).toMatchObject({
    name: folder,
    dependencies: { flexedge: '^1' },
  })
})

it.each([
  [['a', '--starter', 'shop'], undefined, 2, 'Unknown starter "shop": expected one of "studio", '],
  [[], undefined, 2, 'Expected: flexedge init DIR'],
  [['a'], '', 1, 'the questions were not answered'],
])('given %j and the answers %j, makes nothing', (words, typed, code, message) => {
  const { cwd, status, stderr } = init(words, { typed })
  expect([status, stderr, readdirSync(cwd)]).toEqual([code, expect.stringContaining(message), []])
})

it('adds the node package only where the Node that runs npm is too old', () => {
  expect(['v20.20.2', 'v22.9.0', 'v22.19.0', 'v24.0.0', 'v100.0.0'].map(needsOwnNode)).toEqual([
    ...[true, true, false, false, false],
  ])
  const old = join(folderWith({ node: '#!/bin/sh\necho v20.0.0' }), 'node')
  chmodSync(old, 0o755)
  const hasNode = (npm_lifecycle_script) => {
    const { cwd } = init(['a'], { env: { npm_lifecycle_script, npm_node_execpath: old } })
    return 'node' in json(cwd, 'a/package.json').devDependencies
  }
  expect([hasNode('"flexedge"'), hasNode('')]).toEqual([true, false])
})

it.each(['minimal', 'docs'])("puts content of one's own in place of the pages of %s", (starter) => {
  const words = [
    'a',
    '--content',
    'notes',
    ...(starter === 'minimal' ? [] : ['--starter', starter]),
  ]
  const { cwd, stdout } = init(words, { files: { 'notes/index.md': '# Notes' } })
  const site = join(cwd, 'a/site')
  expect(stdout).toContain(`the ${starter} starter`)
  expect(read(site, 'imported.ts')).toMatch(/^(?!.*uk-).*'flexedge\/blocks'.*'\.\/layout\.ts'/s)
  expect(read(site, 'index.ts')).toMatch(/imported\.ts.*\w, \.\.\.imported\]/s)
  const paths = json(site, 'content.json').pages.map(({ path }) => path)
  expect([paths.includes('/sitemap.xml'), paths.includes('/')]).toEqual([true, false])
  expect(existsSync(join(site, 'samples.json'))).toBe(false)
})

it("adds a starter's own pages to that content only where it has none", async () => {
  const site = await emptySite()
  const pages = ['/search/', '/404/'].map((path) => ({ path, template: 'page', title: 'Starter' }))
  const folder = folderWith({
    'notes/index.md': '# Notes',
    'notes/search.md': '# Mine',
    'site/import.json': JSON.stringify({ words: ['notes'], options: { template: 'page' } }),
    'site/content.json': JSON.stringify({ pages }),
  })
  const project = process.cwd()
  process.chdir(folder)
  await seed(new Client(site.origin, TOKEN)).finally(() => process.chdir(project))
  expect([await site.page('/search/'), await site.page('/404/')]).toMatchObject([
    { title: 'Mine' },
    { title: 'Starter' },
  ])
})

describe.each(STARTERS)('the folder of the %s starter', (starter) => {
  it('stands alone, with the versions that the project is tested with', () => {
    const project = json('package.json')
    const { dependencies, devDependencies, scripts } = json('starters', starter, 'package.json')
    expect({
      ...project.dependencies,
      ...project.devDependencies,
      flexedge: `^${project.version}`,
    }).toMatchObject({ ...dependencies, ...devDependencies })
    expect(Object.keys(scripts)).toEqual(['start', 'build', 'deploy', 'typecheck'])
    expect(json('create/package.json').dependencies.flexedge).toBe(dependencies.flexedge)
  })

  it("has the configuration that the others have, and asks Cloudflare's button for one secret", () => {
    for (const file of ['wrangler.toml', 'tsconfig.json', '.dev.vars.example'])
      expect(read('starters', starter, file)).toBe(read('starters/minimal', file))
    expect(read('starters', starter, '.dev.vars.example').match(/^\w+/gm)).toEqual(['ADMIN_TOKEN'])
  })
})
