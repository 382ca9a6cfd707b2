import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { emptySite, folderWith, generatedSite } from '../support/cli.ts'
import { LFS_POINTER, pdf } from '../support/files.ts'
import { png } from '../support/images.ts'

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
      expect.stringContaining('2.md: Its front matter says that it is not public'),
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

it('maps tags all at once, keeping their attributes, and makes blocks of files', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'First Steps.md': '# One\n## Two\n**b**\n\n<blockquote class="tip">q</blockquote>',
    'Zwölf.md': 'x',
  })
  const files = ['Zwölf.md', 'First Steps.md'].map((file) => join(folder, file))
  await site.result(
    'import',
    ...files,
    '--blocks',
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
  expect(notes.flatMap((note) => /(\w\.md).*neither/.exec(note)?.[1] ?? [])).toEqual([
    'a.md',
    'b.md',
    'c.md',
  ])
  expect(JSON.stringify(notes)).toContain('is neither a date nor true or false')
})

it('gives a post its date, tags and redirects, schedules one that is to come, and undoes all that', async () => {
  const site = await emptySite()
  const blog = [
    ['/', 'page'],
    ['/blog/', 'blog'],
  ].map(([path, template]) => ({ path, template, title: 'Mine' }))
  await site.api('POST', '/import', { pages: blog })
  const folder = folderWith({
    '2019-06-01-fair.md':
      '---\nslug: fair\naliases: [/cups/, /blog/soon]\ntags: [Oak wood]\n---\n[Plan](plan.pdf)',
    'soon.md': '---\ndate: 2999-01-01 12:00 +0200\naliases: [/cups]\n---\nSoon',
    'plan.pdf': pdf(),
  })
  const { notes } = await site.result('import', folder, '--at', '/blog/')
  expect(notes).toEqual([
    expect.stringContaining('soon.md: Its date is 2999'),
    '/blog/fair/: Its old address /blog/soon leads to /blog/soon/ instead',
    '/blog/soon/: Its old address /cups leads to /blog/fair/ instead',
    '/blog/soon/: It is scheduled for 2999-01-01T10:00:00Z',
  ])
  const page = await site.text('/cups/')
  expect(page).toMatch(/<h1>Fair<.*June 1, 2019.*>Oak wood</s)
  expect(
    (await fetch(site.origin + /href="(\/media\/.*?)"/.exec(page)[1])).headers.get('Content-Type'),
  ).toBe('application/pdf')
  expect((await fetch(`${site.origin}/blog/soon/`)).status).toBe(404)
  expect(await site.result('import', folder, '--at', '/blog/')).toMatchObject({
    changes: [],
    images: 0,
  })
  expect(await site.result('undo', '1')).toMatchObject({ deleted: 4, kept: [] })
  expect([
    (await site.json('GET', '/redirects')).records,
    (await site.json('GET', '/export')).pages.length,
  ]).toEqual([[], 2])
})

it('leaves out files by a pattern, and bad ones on request, and reports by kind', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'Templates/daily.md': '---\ncreated: {{date}} x\n---\n',
    'refused.md': '---\ntemplate: product\nprice: dear\n---\n',
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [`${name}.md`, '---\nlayout: x\n---\n[Gone](refused.md)']),
    ),
  })
  expect((await site.run('import', folder)).errors).toMatch(
    /daily.md has bad front matter in line 2.*--skip-bad/s,
  )
  expect((await site.run('import', folder, '--exclude', 'templates/')).errors).toMatch(
    /^(?!.*daily).*refused.md fields.price/s,
  )
  expect((await site.run('import', folder, '--skip-bad')).out.replaceAll(`${folder}/`, '')).toMatch(
    /^\nLeft out \(2\)\n {2}Templates\/daily.md: It has bad.*refused.md: It is refused.*\n\nKeys and columns without a field \(3\)\n {2}"layout".*\(3 times\)\n {4}a.md:2; b.md:2; c.md:2\n\nLinks \(3\).*Pages: 4 created/s,
  )
  expect((await site.run('import', folder, '--download')).code).toBe(2)
})

it("reads the pages of a generator's project with the static files beside them, and no other file of this machine", async () => {
  const site = await generatedSite(folderWith({ 'a.md': '' }))
  const folder = folderWith({
    'hugo.toml': '',
    'README.md': 'Ours',
    'secret.txt': 'Secret',
    'static/dot.png': await png(2, 2),
    'content/b.md':
      '+++\nweight = 1\ntags = ["Clay"]\n+++\n![](/dot.png) [A](../secret.txt) [B](/../secret.txt)',
    'content/a.md': 'A',
  })
  const { images, notes } = await site.result('import', folder, '--files', join(folder, 'static'))
  expect([images, notes]).toEqual([
    1,
    [
      /README.md: It is outside content/,
      /secret.txt leads to no page/,
      /secret.txt leads to no page/,
    ].map((note) => expect.stringMatching(note)),
  ])
  expect(await site.text('/')).toMatch(/href="\/b\/".*href="\/a\/"/s)
  expect(await site.text('/tags/clay/')).toContain('href="/b/"')
})

it('keeps the names of pages from an earlier import', async () => {
  const site = await emptySite()
  await site.api('POST', '/import', {
    pages: ['/', '/content/', '/content/post-17/'].map((path) => ({
      path,
      template: 'page',
      title: 'Old',
    })),
  })
  const folder = folderWith({
    'hugo.toml': '',
    'content/post-17.md': '---\nslug: mugs\n---\nA',
    'content/post-18.md': '---\nslug: cups\n---\n[A](mugs)',
  })
  expect((await site.result('import', folder)).changes).toEqual([
    { path: '/content/post-17/', change: 'update' },
    { path: '/content/cups/', change: 'create' },
  ])
  expect(await site.text('/content/cups/')).toContain('href="/content/post-17/"')
})

it('names the line of an error in JSON, and knows a backup whatever the order of its keys', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'pages.json': '{ "pages": [\n  { "path": "/a/",\n    "fields": { "price": NaN\n  } }\n] }',
    'backup.jsonl':
      '{"version":1,"format":"flexedge"}\n{"end":{"redirects":0,"schedules":0,"drafts":0,"revisions":0,"pages":0,"media":0}}\n',
  })
  expect((await site.run('import', join(folder, 'pages.json'))).errors).toMatch(
    /^\S+ is not JSON in line 3: Unexpected token 'N'\n$/,
  )
  expect((await site.run('import', join(folder, 'backup.jsonl'))).code).toBe(0)
})

it('calls a schedule off when its file becomes a draft, and when its import is undone', async () => {
  const site = await emptySite()
  const importWith = (line) =>
    site.result('import', folderWith({ 'a.md': `---\ndate: 2999-01-01\n${line}\n---\nA` }))
  const scheduled = async () =>
    (await site.json('GET', '/drafts')).pages.map(({ scheduled }) => scheduled)
  await importWith('')
  expect(await scheduled()).toEqual(['2999-01-01T00:00:00Z'])
  await importWith('draft: true')
  expect(await scheduled()).toEqual([])
  const { import: id } = await importWith('')
  expect([(await site.run('undo', String(id))).out, await scheduled()]).toEqual([
    expect.stringContaining('/a/: It is no longer scheduled'),
    [],
  ])
})

it('uploads no file that is excluded, heeds its word on drafts, and hides the blocks of drafts', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'a.md': '[Pay](private/pay.pdf) [Key](.hidden/key.pdf)',
    'private/pay.pdf': pdf(),
    '.hidden/key.pdf': pdf(),
    's/s.json': '{"draft":true}',
    's/b.md': 'Secret',
    'c.md': '---\nstatus: draft\n---\nSecret',
  })
  const excluding = ['--exclude', 'private/', '--exclude', '*.json']
  expect((await site.result('import', folder, ...excluding)).images).toBe(0)
  expect((await site.page('/s/b/')).status).toBe('unpublished')
  await site.result('import', folder, ...excluding, '--blocks', '--at', '/all/')
  expect(await site.text('/all/')).toMatch(/^(?!.*Secret).*Pay/s)
})

it('says when it publishes a page that was taken down, and has templates of which the site finds nothing to warn', async () => {
  const folder = folderWith({ 'a.md': 'A' })
  const site = await generatedSite(folder)
  await site.result('import', folder)
  await site.api('PUT', '/pages/a/', { ...(await site.page('/a/')), status: 'unpublished' })
  expect((await site.result('import', folder)).notes).toEqual([
    expect.stringContaining('a.md: It was unpublished, and is public now'),
  ])
  expect((await site.run('check')).out).not.toContain('importFrom')
})

it('names the pointers in a folder that was cloned without Git LFS', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'a.md': '![](b.png) [C](c.txt)',
    ...Object.fromEntries(['b.png', 'c.txt', 'd.md', 'e.csv'].map((file) => [file, LFS_POINTER])),
  })
  for (const [source, file] of [
    [folder, 'd.md'],
    [join(folder, 'e.csv'), 'e.csv'],
  ])
    expect(await site.run('import', source, '--template', 'page')).toMatchObject({
      code: 1,
      errors: expect.stringContaining(`${file} is a Git LFS pointer`),
    })
  const { images, notes } = await site.result('import', folder, '--skip-bad')
  expect([images, notes.filter((note) => note.includes('git lfs pull')).length]).toEqual([0, 3])
})
