import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { cli, compiled, emptySite, folderWith } from '../support/cli.ts'
import { bundle } from '../support/runtime.ts'

const sample = (name) => `test/fixtures/processwire/export-${name}`

it('imports the sample into generated templates, with its tree, statuses, references, options and depths', async () => {
  const { out, errors } = await cli('generate', sample('fields.json'), sample('templates.json'))
  expect(errors).toBe('')
  const folder = compiled({
    'templates.ts': out,
    'index.ts': `import { createWorker } from 'flexedge'
      import { templates } from './templates.ts'
      export default createWorker({ templates })`,
  })
  const site = await emptySite(bundle(join(folder, 'index.ts')))
  const { notes, images } = await site.result('import', sample('pages.zip'), '--batch', '10')
  expect([images, notes]).toEqual([
    1,
    [
      expect.stringMatching(
        /^\/showcase\/ blocks\.1\.images: .*swatch-blue\.png is not in the export/,
      ),
    ],
  ])

  const { pages } = await site.json('GET', '/export')
  const byPath = Object.fromEntries(pages.map((page) => [page.path, page]))
  const pathsOf = (ids) => [ids ?? []].flat().map((id) => pages.find((page) => page.id === id).path)
  const exported = JSON.parse(readFileSync(sample('pages.json'), 'utf8')).pages
  expect(pages).toHaveLength(exported.length)
  for (const { path, template, settings, data } of exported) {
    const status = { 1: 'published', 9: 'published', 1025: 'hidden', 2049: 'unpublished' }[
      settings.status
    ]
    expect(byPath[path]).toMatchObject({ template, status, title: data.title, sort: settings.sort })
    for (const name of [
      'categories',
      'related',
      'featured',
      'owner',
      'see_also',
      'picks',
      'mentions',
    ]) {
      expect(pathsOf(byPath[path].fields[name]), `${path} ${name}`).toEqual(
        [data[name] ?? []].flat(),
      )
    }
  }
  expect(
    ['red-lamp', 'free-sample', 'custom-shelf'].map(
      (name) => byPath[`/products/${name}/`].fields.price,
    ),
  ).toEqual([49.99, 0, null])

  const { blocks, ...fields } = byPath['/showcase/'].fields
  expect(fields).toMatchObject({
    header_type: '2',
    badges: ['3', '1'],
    highlight: true,
    images: [{ alt: 'A red swatch' }],
  })
  expect(
    blocks.map(({ depth, hidden, fields }) => `${depth} ${fields.headline}${hidden ? '!' : ''}`),
  ).toEqual([
    '0 Rooms & ideas',
    '1 Kitchen',
    '2 Lamps',
    '3 Bulbs',
    '1 Garden',
    '2 Switched off item!',
    '0 Closing words',
  ])
  expect(await site.text('/showcase/sort-name/')).toContain(
    '<a href="/products/red-lamp/">Red Lamp</a>',
  )

  const files = folderWith({
    '1060/swatch-red.png': await (
      await fetch(`${site.origin}/media/${fields.images[0].id}`)
    ).bytes(),
    '1063/swatch-blue.png': readFileSync('site/media/dome-pendant.jpg'),
  })
  expect(await site.result('import', sample('pages.json'), '--files', files)).toMatchObject({
    created: 0,
    updated: 1,
    notes: [],
  })
})

it('reports what a site cannot take', async () => {
  const site = await emptySite()
  await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
  await site.api('PUT', '/pages/products/', { template: 'page', title: 'Products' })
  const { pages, ...rest } = JSON.parse(readFileSync(sample('pages.json'), 'utf8'))
  const some = pages.filter(({ path }) => ['/about/', '/products/red-lamp/'].includes(path))
  const { notes } = await site.result(
    'import',
    join(folderWith({ 'some.json': JSON.stringify({ ...rest, pages: some }) }), 'some.json'),
  )
  expect(notes.join('\n')).toMatch(
    /\/about\/ is left out. The site has no template.*stock: The site has no such field.*blue-lamp\/ is left out/s,
  )
})
