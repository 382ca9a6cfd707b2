import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { asset } from 'flexedge'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'
import { emptySite, folderWith, spawnCli } from '../support/cli.ts'
import { split } from '../support/runtime.ts'

const FILES = {
  'site.css': `@import "flexedge/blocks.css"; @import "./styles/type.css";
    body { background: url(/media/own.png), url(images/IMG_1.JPG) }`,
  'styles/type.css': '@font-face { font-family: A; src: url(../fonts/a.woff2) }',
  'fonts/a.woff2': 'a font',
  'main.ts': `import { greet } from './lib/greet.ts'; import './lib/widget.css'
    greet('main' as string); onclick = () => import('./lib/late.ts')`,
  'lib/greet.ts': "export const greet = (name: string) => console.log('Hello', name)",
  'lib/late.ts': "console.log('Later')",
  'lib/widget.css': '.widget { color: red }',
  'images/über uns.svg': '<svg/>',
  'images/IMG_1.JPG': 'a photo',
  LICENSE: 'Without an extension',
  'tsconfig.json': '{}',
  '.env': 'SECRET=1',
}

/** Inside the project, so that its imports find the package. */
const siteWith = (files) =>
  folderWith(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`site/assets/${name}`, text])),
    'dist',
  )

async function built(folder) {
  const { code, errors } = await spawnCli(['assets'], '', folder).done
  expect([code, errors]).toEqual([0, ''])
  return JSON.parse(readFileSync(join(folder, 'dist/manifest.json'), 'utf8')).assets
}

it('serves what asset() names bundled, hashed and immutable, with all that it imports', async () => {
  const folder = siteWith({
    ...FILES,
    '../public/_headers': '/assets/*\n  Cache-Control: max-age=60\n',
  })
  const urls = await built(folder)
  expect(Object.keys(urls).sort()).toEqual([
    'LICENSE',
    'fonts/a.woff2',
    'images/IMG_1.JPG',
    'images/über uns.svg',
    'main.css',
    'main.ts',
    'site.css',
  ])
  const contents = `
    import { asset } from 'flexedge'
    export default { fetch({ url }) {
      try { return new Response(asset(new URL(url).searchParams.get('name'))) }
      catch (error) { return new Response(error.message) }
    } }`
  const alias = { 'flexedge/manifest': `./${folder}/dist/manifest.json` }
  const site = await emptySite(await split({ contents }, { alias, mode: 'development' }), {
    assets: { directory: join(folder, 'dist/public'), routerConfig: { has_user_worker: true } },
  })
  const urlOf = (name) => site.text(`/?${new URLSearchParams({ name })}`)
  async function immutable(url) {
    const response = await fetch(site.origin + url)
    expect([url, response.headers.get('Cache-Control')]).toEqual([
      expect.stringMatching(/^\/assets\/hashed\/.*-[A-Z\d]{8}\b/),
      'public, max-age=31536000, immutable',
    ])
    return response.text()
  }

  const css = await immutable(await urlOf('site.css'))
  expect(css).toMatch(/^@layer flexedge\{.*url\(\/media\/own\.png\)/s)
  expect(await immutable(/src:url\("?([^")]+)/.exec(css)[1])).toBe('a font')
  const script = await immutable(await urlOf('main.ts'))
  expect(script).toMatch(/^(?!.*Later).*Hello/s)
  expect(await immutable(/import\("(.*?)"/.exec(script)[1])).toContain('Later')
  expect(await immutable(await urlOf('main.css'))).toContain('.widget')
  expect(await immutable(await urlOf('images/über uns.svg'))).toBe('<svg/>')
  expect(await urlOf('constructor')).toMatch(
    /^Unknown asset "constructor": expected one of .*"main.ts"/,
  )

  // Where the worker is built without the manifest, as here.
  expect([
    await site.text(asset('main.ts')),
    await site.text(asset('images/über uns.svg')),
  ]).toEqual([script, '<svg/>'])
})

it('changes the URL of a file with what that imports, and drops the old one', async () => {
  const folder = siteWith(FILES)
  const before = await built(folder)
  writeFileSync(join(folder, 'site/assets/fonts/a.woff2'), 'another font')
  const after = await built(folder)
  expect(Object.keys(after).filter((name) => after[name] !== before[name])).toEqual([
    'fonts/a.woff2',
    'site.css',
  ])
  expect(filesIn(join(folder, 'dist/public'))).not.toContain(before['site.css'].slice(1))
})

it('publishes nothing of the folder in a site whose code never calls asset()', async () => {
  const folder = siteWith({ 'prices.csv': 'secret', '../index.ts': "import './assets/prices.csv'" })
  expect((await spawnCli(['assets'], '', folder).done).errors).toContain('is not published')
  expect(filesIn(join(folder, 'dist/public')).join()).not.toContain('prices')
})

it.each([
  [{ 'main.ts': 'let = 1 2' }, /could not be built.*site\/assets\/main\.ts:1/s],
  [{ 'site.css': 'a { background: url(gone.png) }' }, /Could not resolve "gone\.png"/],
  [{ 'main.ts': '', 'main.js': '' }, /main\.js and main\.ts would both be served as/],
  [
    { 'main.ts': "import './a/b.css'", 'a/b.css': 'b{top:0}', 'main.css': '' },
    /main\.ts imports styles, which would be asset\('main\.css'\)/,
  ],
])('fails for %o, and says why', async (files, message) => {
  const { code, errors } = await spawnCli(['assets'], '', siteWith(files)).done
  expect([code, errors]).toEqual([1, expect.stringMatching(message)])
})
