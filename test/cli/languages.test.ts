import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { cli, compiled, emptySite, folderWith } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'

/** Each page's path, with that of its original. */
async function linksOf(site) {
  const { pages } = await site.json('GET', '/export')
  const pathOf = (id) => pages.find((page) => page.id === id).path
  return pages.map(({ path, translationOf }) =>
    translationOf ? `${path} < ${pathOf(translationOf)}` : path,
  )
}

it('imports `name.de.md` as a translation, in batches of any size', async () => {
  const site = await emptySite()
  const folder = folderWith({
    'index.md': '# Notes',
    'index.DE.md': '# Notizen\n\n[A](guide/a.md) [B](b) [English](index.en.md)',
    'guide/a.en.md': '---\ntemplate: product\nprice: 5\n---\n[B](../b.md) [German](a.de.md)',
    'guide/a.de.md': '---\nprice: 7\n---\nText',
    'b.md': 'B',
    'only.de.md': 'Nur deutsch',
    'node.js.md': 'No language',
    'c.fr.md': 'Not declared',
  })
  const { notes } = await site.result('import', folder, '--at', '/notes/', '--batch', '1')
  expect(notes).toEqual([
    expect.stringContaining('c.fr.md: The site does not have the language "fr"'),
    expect.stringContaining('a.de.md: "price" is shared, so the value of /notes/guide/a/ counts'),
  ])
  expect(await linksOf(site)).toEqual([
    '/',
    '/de/ < /',
    '/de/notes/ < /notes/',
    '/de/notes/guide/ < /notes/guide/',
    '/de/notes/guide/a/ < /notes/guide/a/',
    '/de/notes/only/',
    '/notes/',
    '/notes/b/',
    '/notes/c.fr',
    '/notes/guide/',
    '/notes/guide/a/',
    '/notes/node.js',
  ])
  expect(await site.text('/de/notes/')).toContain(
    '<a href="/de/notes/guide/a/">A</a> <a href="/notes/b/">B</a> <a href="/notes/">English</a>',
  )
  expect(await site.text('/notes/guide/a/')).toContain('<a href="/de/notes/guide/a/">German</a>')
  expect(await site.page('/de/notes/guide/a/')).toMatchObject({ title: 'A', fields: { price: 5 } })
  expect(await site.result('import', folder, '--at', '/notes/')).toMatchObject({
    created: 0,
    updated: 0,
  })
})

it("puts translated files below the folder's translation, keeps an older name, and refuses two files for one page", async () => {
  const site = await emptySite()
  await site.result('import', 'site/content.json')
  await site.json('PUT', '/pages/about/i\u0307zmir/', { template: 'page', title: 'Old' })
  await site.result(
    'import',
    folderWith({ 'İzmir.md': 'A', 'İzmir.de.md': 'B' }),
    '--at',
    '/about/',
  )
  expect((await linksOf(site)).filter((line) => line.includes('zmir'))).toEqual([
    '/about/i\u0307zmir/',
    '/de/wer-wir-sind/izmir/ < /about/i\u0307zmir/',
  ])
  await site.result(
    'import',
    folderWith({ 'contact.md': '# A', 'contact.de.md': '# B', 'about/new.de.md': '' }),
  )
  expect([
    (await site.page('/de/kontakt/')).title,
    (await site.page('/de/wer-wir-sind/new/')).title,
  ]).toEqual(['B', 'New'])
  const { code, errors } = await site.run('import', folderWith({ 'x.de.md': '', 'de/x.md': '' }))
  expect([code, errors]).toEqual([
    1,
    expect.stringContaining('x.de.md would be the page /de/x/, as de/x.md is'),
  ])
})

it('backs up links and what is outdated, also in the trash, and restores them on either site', async () => {
  const site = await emptySite()
  await site.result('import', 'site/content.json')
  await site.json('PATCH', '/pages/about/', { title: 'New' })
  await site.json('PATCH', '/pages/contact/', { title: 'New' })
  const { id } = await site.page('/de/kontakt/')
  await site.api('DELETE', '/pages/de/kontakt/?trash=true')
  const file = join(folderWith(), 'site.jsonl')
  await site.result('export', file, '--all')
  const before = await site.json('GET', '/export')
  expect(before.pages.filter(({ outdatedSince }) => outdatedSince).map(({ path }) => path)).toEqual(
    ['/de/wer-wir-sind/'],
  )

  const other = await emptySite()
  await other.result('import', file, '--batch', '7')
  expect(await other.json('GET', '/export')).toEqual(before)
  await other.json('POST', `/trash/${id}/restore`, {})
  expect(await other.page('/de/kontakt/')).toMatchObject({
    translationOf: (await other.page('/contact/')).id,
    outdatedSince: 1,
  })

  const links = await linksOf(site)
  await site.json('PATCH', '/pages/de/blog/', { translationOf: null })
  await site.json('PATCH', '/pages/guides/', { translationOf: '/de/blog/' })
  await site.json('PATCH', '/pages/catalogue/', { title: 'New' })
  await site.result('import', file)
  expect([await linksOf(site), (await site.page('/de/katalog/')).outdatedSince]).toEqual([
    links,
    undefined,
  ])
})

it("imports ProcessWire's other languages, under their names and with their references", async () => {
  const exported = (name) =>
    JSON.parse(readFileSync(`test/fixtures/processwire/export-${name}.json`, 'utf8'))
  const [fields, all] = [exported('fields'), exported('pages')]
  fields.title.type = 'FieldtypePageTitleLanguage'
  fields.headline.type = 'FieldtypeTextLanguage'
  const GERMAN = {
    '/': ['Start', 'de'],
    '/products/': ['Produkte', 'produkte'],
    '/products/red-lamp/': ['Rote Lampe', 'lampe'],
    '/products/free-sample/': ['Muster', 'lampe', 0],
    '/categories/lighting/': ['', ''],
  }
  for (const page of all.pages) {
    const [deutsch = '', name = '', status = GERMAN[page.path] ? 1 : 0] = GERMAN[page.path] ?? []
    page.data.title = {
      default: page.data.title,
      deutsch,
      lang2: page.path === '/' ? 'Accueil' : '',
    }
    Object.assign(page.settings, { name_deutsch: name, status_deutsch: status })
  }
  const files = folderWith({
    'fields.json': JSON.stringify(fields),
    'pages.json': JSON.stringify(all),
  })
  const { out } = await cli(
    'generate',
    join(files, 'fields.json'),
    'test/fixtures/processwire/export-templates.json',
  )
  const folder = compiled({
    'templates.ts': out,
    'index.ts': `import { createWorker } from 'flexedge'
      import { templates } from './templates.ts'
      export default createWorker({ templates, languages: { en: '/', de: '/de/', fr: '/fr/' } })`,
  })
  const site = await emptySite(bundle(join(folder, 'index.ts')))
  const { notes } = await site.result('import', join(files, 'pages.json'), '--batch', '5')
  expect(notes.filter((note) => !note.includes('The image'))).toEqual([
    expect.stringContaining('The language "lang2" is left out'),
    expect.stringMatching(
      / is \/de\/produkte\/lampe-1\/ in "de", since a sibling has its name there/,
    ),
  ])
  expect((await linksOf(site)).filter((line) => line.includes('<'))).toEqual([
    '/de/ < /',
    '/de/categories/ < /categories/',
    '/de/categories/lighting/ < /categories/lighting/',
    '/de/produkte/ < /products/',
    '/de/produkte/lampe-1/ < /products/free-sample/',
    '/de/produkte/lampe/ < /products/red-lamp/',
  ])
  const lighting = await site.page('/de/categories/lighting/')
  expect([
    lighting.title,
    lighting.status,
    (await site.page('/de/produkte/lampe-1/')).status,
  ]).toEqual(['Indoor Lighting', 'published', 'unpublished'])
  expect(await site.page('/de/produkte/lampe/')).toMatchObject({
    title: 'Rote Lampe',
    fields: { price: 49.99, categories: expect.arrayContaining([lighting.id]) },
  })
  await site.json('PATCH', '/pages/products/red-lamp/', { fields: { price: 60 } })
  expect((await site.page('/de/produkte/lampe/')).fields.price).toBe(60)

  expect(
    (await site.run('import', join(files, 'pages.json'), '--languages', 'lang2:it')).errors,
  ).toContain('after the colon, expected one of "de", "fr"')
  await site.result('import', join(files, 'pages.json'), '--languages', 'lang2:fr')
  expect((await site.page('/fr/')).title).toBe('Accueil')
})
