import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { blocksOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

const wholeFiles = (page) =>
  blocksOf(page, 'tsx?').flatMap((code) => {
    const name = /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1]
    return name ? [[name, code]] : []
  })

/** The site of "Link and find pages", to which the reader has added the templates of "Add search". */
function siteFiles() {
  const files = Object.fromEntries(['guides/queries', 'guides/search'].flatMap(wholeFiles))
  const index = files['site/index.ts'].replace(
    'templates: [',
    `languages: { en: '/' },
    templates: [search, shop, suggestions, product, `,
  )
  const imports = ['search', 'shop', 'suggestions', 'product'].map(
    (name) => `import { ${name} } from './${name}.ts'`,
  )
  return {
    ...files,
    'site/index.ts': [...imports, index].join('\n'),
  }
}

/** The selectors in the tables' columns with this heading. */
const selectorsIn = (page, heading) =>
  readFileSync(`docs/${page}.md`, 'utf8')
    .match(/^(?:\|.*\n)+/gm)
    .flatMap((table) => {
      const [head, , ...rows] = table
        .trim()
        .split('\n')
        .map((row) => row.split(/(?<!\\)\|/).map((cell) => cell.trim()))
      const column = head.indexOf(heading)
      return column < 0 ? [] : rows.map((row) => row[column].slice(1, -1).replaceAll('\\|', '|'))
    })

const page = (path, template, title, fields = {}, status = 'published') => ({
  path,
  template,
  title,
  fields,
  status,
})
const saying = (words) => [{ type: 'text', fields: { html: `<p>${words}</p>` } }]

const pages = [
  page('/', 'digest', 'Home'),
  page('/blog/', 'blog', 'Blog'),
  page('/archive/', 'archive', 'Archive'),
  page('/ada/', 'author', 'Ada', { bio: 'A joiner' }),
  page('/bob/', 'author', 'Bob', {}, 'unpublished'),
  page('/wood/', 'topic', 'Wood'),
  page('/metal/', 'topic', 'Metal'),
  page('/blog/oil/', 'post', 'Oil, then wax', {
    date: '2026-03-01',
    author: '/ada/',
    topics: ['/wood/', '/metal/'],
    content: saying('Use linseed.'),
  }),
  page('/blog/glue/', 'post', 'Glue', { date: '2026-02-01', author: '/bob/' }),
  page('/blog/today/', 'post', 'Draft', { date: '2999-01-01' }, 'unpublished'),
  ...Array.from({ length: 9 }, (_, index) =>
    page(`/blog/old-${index}/`, 'post', `Old ${index}`, { date: `2025-01-0${index + 1}` }),
  ),
  page('/eve/', 'teacher', 'Eve', { room: '12', favourite: '/carving/' }),
  page('/carving/', 'course', 'Carving', { teacher: '/eve/', next: '/turning/' }),
  page('/turning/', 'course', 'Turning', { teacher: '/eve/' }),
  page('/search/', 'search', 'Search'),
  page('/suggestions.json', 'suggestions', 'Suggestions', {}, 'hidden'),
  page('/shop/', 'shop', 'Shop'),
  page('/shop/oak-table/', 'product', 'Oak table', {
    description: 'Oiled to last for years.',
    price: 450,
    material: 'oak',
    featured: true,
  }),
  page('/shop/stool/', 'product', 'Stool, small', { price: 40, material: 'ash' }),
]

it('runs the templates of "Link and find pages" and "Add search"', async () => {
  const site = await startWorker(bundle(join(folderWith(siteFiles(), 'dist'), 'site/index.ts')))
  onTestFinished(site.stop)
  const imported = await site.api('POST', '/import', { pages })
  expect(imported.status, await imported.text()).toBe(200)
  const linksOn = async (path) =>
    Array.from((await site.text(path)).matchAll(/<a href="([^"]*)"/g), ([, href]) => href)

  // References.
  expect(await site.text('/blog/oil/')).toMatch(/Topics: Wood, Metal.*linseed.*Ada: A joiner/s)
  expect(await site.text('/blog/glue/')).toMatch(/<h1>Glue<\/h1>(?!.*Bob)/s)
  expect((await fetch(`${site.origin}/ada/`)).status).toBe(404)

  // Ten posts at a time, without the unpublished one.
  const firstTen = await linksOn('/blog/')
  expect([firstTen.length, firstTen[0], firstTen[10]]).toEqual([11, '/blog/oil/', '/blog/page2'])
  expect(await linksOn('/blog/page2')).toEqual(['/blog/old-0/'])

  // A visitor's comma is part of the value.
  expect(await linksOn('/archive/')).toHaveLength(11)
  expect(await linksOn('/archive/?title=oil, then')).toEqual(['/blog/oil/'])
  expect(await linksOn('/archive/?title=oil, limit=1')).toEqual([])

  // Other pages' blocks, and templates that refer to each other.
  expect(await site.text('/')).toMatch(/<h2>Oil, then wax<\/h2>.*Use linseed.*<h2>Glue/s)
  expect(await site.text('/carving/')).toMatch(/Room 12.*Next: Turning/s)
  expect(await site.text('/eve/')).toContain('Teaches Carving, Turning')

  // Search finds blocks, searchable fields and other forms of a word, and corrects typos.
  expect(await site.text('/search/?q=linseed')).toMatch(/1 found.*<mark>linseed<\/mark>/s)
  expect(await linksOn('/search/?q=years')).toEqual(['/shop/oak-table/'])
  expect(await linksOn('/search/?q=tables')).toEqual(['/shop/oak-table/'])
  expect(await linksOn('/search/?q=joiner')).toEqual([])
  expect(await linksOn('/search/?q=linsead')).toEqual(['?q=linseed'])
  expect(JSON.parse(await site.text('/suggestions.json?q=oa'))).toEqual([
    { url: '/shop/oak-table/', title: 'Oak table' },
  ])

  // A facet ignores the filter on its own field.
  expect(await site.text('/shop/?material=oak')).toMatch(/Ash \(1\).*"oak" checked>\s*Oak \(1\)/s)
  expect(await linksOn('/shop/?material=oak')).toEqual(['/shop/oak-table/'])
  expect(await linksOn('/shop/')).toHaveLength(2)

  // A listing refreshes when a matching page changes.
  await site.api('PATCH', '/pages/blog/today/', { status: 'published' })
  await expect.poll(async () => (await linksOn('/blog/'))[0]).toBe('/blog/today/')

  // Each selector in the tables finds something.
  const selectors = [
    ...selectorsIn('guides/queries', 'Selector'),
    ...selectorsIn('reference/selectors', 'Example'),
  ]
  expect(selectors.length).toBeGreaterThan(50)
  for (const selector of selectors) {
    const response = await site.api('GET', `/pages?${new URLSearchParams({ selector })}`)
    expect((await response.json()).pages?.length, selector).toBeGreaterThan(0)
  }
})
