import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'

const bodyOf = (page) => page.fields.content[0].fields.html
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

it('makes a tree of a folder, with front matter, links and images', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'README.md':
      '# The *manual*\n\n[Ten](Guide%20Book/10.md#top), [folder](<Guide Book>), [out](https://a.test), [gone](no.md)',
    'Guide Book/10.md':
      '---\ntitle: 1984\ntemplate: product\nstatus: hidden\nprice: 5\nfields:\n  summary: Short\nlayout: x\n---\n![A lamp](../Img/LAMP.jpg)',
    'Guide Book/2.md':
      '---\ndraft: true\n---\n| a |\n|---|\n| ~~b~~ |\n\n- [x] done\n\n<script>alert(1)</script>',
    'img/lamp.jpg': readFileSync('site/media/dome-pendant.jpg'),
    '.git/x.md': '',
  })
  const { created, images, notes } = await site.result('import', folder, '--at', '/docs/')
  expect([created, images, notes]).toEqual([
    5,
    1,
    [
      expect.stringContaining('no.md leads to no page'),
      expect.stringContaining('cannot hold <script>'),
      expect.stringContaining('"layout"'),
    ],
  ])

  expect(await site.text('/docs/')).toMatch(
    /<h1>The manual<\/h1>.*<a href="\/docs\/guide-book\/10\/#h-top">Ten<\/a>, <a href="\/docs\/guide-book\/">/s,
  )
  const { pages } = await site.json('GET', '/pages?selector=parent=/docs/guide-book/,include=all')
  expect(pages).toMatchObject([
    { title: '2', status: 'unpublished' },
    { title: '1984', status: 'hidden', fields: { price: 5, summary: 'Short' } },
  ])
  expect(bodyOf(pages[0]).replaceAll('\n', '')).toBe(
    '<table><thead><tr><th>a</th></tr></thead><tbody><tr><td><del>b</del></td></tr></tbody></table><ul><li>☑ done</li></ul>',
  )
  expect((await fetch(site.origin + /src="(.*?)"/.exec(bodyOf(pages[1]))[1])).status).toBe(200)
  expect(await site.result('import', folder, '--at', '/docs/')).toMatchObject({
    created: 0,
    updated: 0,
    unchanged: 3,
  })
})

it('maps tags all at once, keeping their attributes, and makes items of files', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'First Steps.md': '# One\n## Two\n**b**\n\n<blockquote class="tip">q</blockquote>',
    'Zwölf.md': 'x',
  })
  const files = ['Zwölf.md', 'First Steps.md'].map((file) => join(folder, file))
  await site.result(
    'import',
    ...files,
    '--items',
    '--at',
    '/all/',
    '--tags',
    'h1:h2,h2:h3',
    '--tags',
    'strong:b blockquote:aside',
  )
  expect(
    (await site.page('/all/')).fields.content.map(
      ({ fields }) => fields.text ?? fields.html.replaceAll('\n', ''),
    ),
  ).toEqual([
    'Zwölf',
    '<p>x</p>',
    'First Steps',
    '<h2>One</h2><h3>Two</h3><p><b>b</b></p><aside class="tip">q</aside>',
  ])
  expect((await site.run('import', folder, '--tags', 'p:script')).code).toBe(2)
})

it('gives the same pages however the files were saved, or names the file and the cause', async () => {
  const site = await emptySite()
  const markdown = '---\ntitle: Café\n---\nÜber – “x”\n\n```\na\nb\n```\n'
  const json = JSON.stringify({ title: 'Größe', fields: { summary: 'é' } }, null, 2)
  const saved = (save, name = 'Café Menü') =>
    folderWith({ [`${name}.md`]: save(markdown), [`${name} 2.json`]: save(json) })
  const windows1252 = (text) =>
    Buffer.from(text.replace('–', '\x96').replace('“', '\x93').replace('”', '\x94'), 'latin1')
  await site.result('import', saved(String))
  expect((await site.page('/café-menü/')).title).toBe('Café')

  for (const words of [
    [saved((text) => `\ufeff${text}`)],
    [saved((text) => text.replaceAll('\n', '\r\n'))],
    [saved(utf16)],
    [saved((text) => utf16(text).swap16())],
    [saved(String, 'CAFÉ  menü'.normalize('NFD'))],
    [saved(windows1252), '--encoding', 'windows-1252'],
  ]) {
    expect(await site.result('import', ...words, '--dry-run'), words[0]).toMatchObject({
      unchanged: 2,
      changes: [],
    })
  }
  expect((await site.run('import', saved(windows1252))).errors).toMatch(
    /2\.json is not valid UTF-8 in line 2.*Menü\.md is not valid UTF-8 in line 2.*--encoding/s,
  )
  expect(
    (
      await site.run(
        'import',
        saved((text) => Buffer.from(text, 'utf16le')),
      )
    ).errors,
  ).toMatch(/Menü\.md has NUL bytes: it looks like UTF-16/)
})

it('takes access and the first publishing from front matter', async () => {
  const site = await emptySite()
  await site.result(
    'import',
    folderWith({ 'a.md': '---\naccess: member\npublished: 2020-01-02\n---\nswordfish' }),
  )
  expect(await site.page('/a/')).toMatchObject({
    access: ['member'],
    published: '2020-01-02T00:00:00Z',
  })
})

it('reports a "published" that is neither a date nor true or false', async () => {
  const site = await emptySite()
  const values = { a: 'last May', b: '2020', c: '2020-02-30', d: 'true', e: 'false', f: '' }
  const files = Object.entries(values).map(([name, value]) => [
    `${name}.md`,
    `---\npublished: ${value}\n---\nText`,
  ])
  const { notes } = await site.result('import', folderWith(Object.fromEntries(files)))
  expect(JSON.stringify(notes).match(/\w\.md/g)).toEqual(['a.md', 'b.md', 'c.md'])
  expect(JSON.stringify(notes)).toContain('is neither a date nor true or false')
})
