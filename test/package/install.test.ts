import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { startDevServer } from '../support/dev-server.ts'
import { WORDPRESS } from '../support/wordpress.ts'

// As in a newcomer's shell: without this project's tools, its Node among them.
process.env.PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules/.bin'))
  .join(':')
for (const name of Object.keys(process.env))
  if (/^npm_(package|lifecycle|config_(local_prefix|allow))/.test(name)) delete process.env[name]

const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, encoding: 'utf8', stdio: 'pipe' })

const SOURCES = {
  'a tarball': (folder) =>
    `./${run('.', 'npm', 'pack', '--silent', '--pack-destination', folder).trim()}`,
  // It takes the last commit, not the working tree.
  'a git URL': () => `git+${pathToFileURL('.')}`,
}

it.each(Object.keys(SOURCES))(
  'makes a working site when it is installed from %s',
  { timeout: 600_000 },
  async (source) => {
    const folder = folderWith({ 'package.json': '{}' })
    run(folder, 'npm', 'install', SOURCES[source](folder))
    run(folder, 'npx', 'flexedge', 'init', 'My Site')
    const cwd = join(folder, 'My Site')
    expect(JSON.parse(readFileSync(join(cwd, 'package.json'))).dependencies.flexedge).toMatch(
      source === 'a tarball' ? /^file:flexedge-[\d.]+\.tgz$/ : /^git\+file:/,
    )
    expect(readFileSync(join(cwd, 'package-lock.json'), 'utf8')).not.toContain(
      source === 'a tarball' ? 'file:..' : folder,
    )
    run(cwd, 'npm', 'run', 'typecheck')
    const unitTest = `
      import { ruler } from 'flexedge/plugins'
      import { renderBlocks } from 'flexedge/testing'
      console.log(await renderBlocks([{ type: ruler }]))`
    expect(run(cwd, 'npx', 'node', '--input-type=module', '--eval', unitTest)).toContain('<hr>')

    const server = await startDevServer({ cwd })
    onTestFinished(server.stop)
    const text = async (path) => (await server.fetch(path)).text()
    expect(await text('/')).toContain('A block of your own')
    expect(await text('/sitemap.xml')).toContain(`<loc>${server.origin}/about/</loc>`)
    expect(await text('/blog/feed.xml')).toContain('This is the first post.')
    expect(await text('/contact/')).toContain('<form')
    expect(await text('/admin/')).toContain('/admin/main.js')
    expect(await text('/admin/main.js')).toContain('Add a block')
    expect(run(cwd, 'npx', 'flexedge', 'check', '--url', server.origin)).toContain('Problems: 0')

    expect(run(cwd, 'npm', 'run', 'deploy', '--', '--dry-run')).toMatch(
      /env\.DB.*env\.ADMIN_TOKEN.*--dry-run: exiting now/s,
    )
    expect(existsSync(join(cwd, '.deploy.vars'))).toBe(false)
  },
)

it('makes a running site of a source from a tarball, or else leaves no site behind', {
  timeout: 600_000,
}, async () => {
  const folder = folderWith({ 'package.json': '{}', 'days.csv': 'name,day\nFair,03/04/2026\n' })
  run(folder, 'npm', 'install', SOURCES['a tarball'](folder))
  const init = (source) => run(folder, 'npx', 'flexedge', 'init', 'site', '--content', source)
  expect(() => init('days.csv')).toThrow('--dates dmy')
  init(resolve(WORDPRESS))
  const cwd = join(folder, 'site')
  run(cwd, 'npm', 'run', 'typecheck')
  const server = await startDevServer({ cwd })
  onTestFinished(server.stop)
  expect(server.output()).toMatch(/Not published.*Pages: \d+ created/s)
  expect(await (await server.fetch('/2023/05/harbour-walk/')).text()).toMatch(
    /<title>A Walk Round the Harbour · Tide &amp; Thimble.*By boat.*<img/s,
  )
  expect(await (await server.fetch('/sitemap.xml')).text()).toMatch(
    /^(?!.*mushrooms).*\/blog\/harbour-walk\//s,
  )
})
