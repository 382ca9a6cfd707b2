/** The benchmark's site: 5,000 listed pages, among them the reference page and one ten times as long. */

export interface Page {
  path: string
  template: string
  title: string
  status?: string
  fields: Record<string, unknown>
}

export const PAGES = 5_000

const item = (type: string, depth: number, fields: object = {}): object => ({ type, depth, fields })
const SENTENCE =
  'Each piece is put together with joints &amp; screws that can be undone, so that it can be <em>repaired</em> for years. '
const prose = (sentences: number): object => ({
  html: `<p>${SENTENCE.repeat(sentences).trim()}</p>`,
})
export const target = (index: number): string => `/s${index % 20}/p${index % 20}/`

/** Twenty items with four references. */
const part = (index: number, targetAt: typeof target): object[] => [
  item('heading', 0, { text: `Tables & chairs, part ${index + 1}`, level: 'h2' }),
  item('text', 0, prose(13)),
  item('grid', 0, { options: ['match', 'medium'], classes: 'uk-child-width-1-3@m' }),
  ...[0, 1, 2].flatMap((card) => [
    item('card', 1, { link: targetAt(index * 4 + card) }),
    item('heading', 2, { text: 'In short', level: 'h4' }),
    item('text', 2, prose(4)),
  ]),
  item('list', 0, { style: 'bullet' }),
  ...[0, 1, 2].map(() => item('text', 1, prose(2))),
  item('quote', 0, {
    text: 'Whatever can be taken apart can be repaired.',
    source: 'The <em>workshop</em>',
  }),
  item('text', 0, prose(7)),
  item('button', 0, { page: targetAt(index * 4 + 3), text: 'Read on', style: 'primary' }),
  item('ruler', 0),
]

export const longPage = (path: string, items: number, targetAt = target): Page => ({
  path,
  template: 'page',
  title: 'Reference',
  fields: {
    summary: 'A long page.',
    content: Array.from({ length: items / 20 }, (_, index) => part(index, targetAt)).flat(),
  },
})

const plain = (path: string): Page => ({
  path,
  template: 'page',
  title: `Page ${path}`,
  fields: { summary: 'One of many.', content: [item('text', 0, prose(2))] },
})

const hidden = (path: string, template: string, fields: Page['fields'] = {}): Page => ({
  path,
  template,
  title: path,
  status: 'hidden',
  fields,
})

const regions = (): Page[] => [
  hidden('/_menu/', '_menu', {
    content: [0, 1, 2, 3, 4, 5].map((index) => item('menu-link', 0, { page: `/s${index}/` })),
  }),
  hidden('/_footer/', '_footer', {
    content: [item('heading', 0, { text: 'Northlight' }), item('text', 0, prose(2))],
  }),
]

export function sitePages(): Page[] {
  const sections = Array.from({ length: 50 }, (_, index) => plain(`/s${index}/`))
  const leaves = Array.from({ length: PAGES - 53 }, (_, index) =>
    plain(`/s${index % 50}/p${Math.floor(index / 50)}/`),
  )
  return [
    plain('/'),
    ...sections,
    ...leaves,
    longPage('/reference/', 100),
    longPage('/long/', 1_000),
    hidden('/sitemap.xml', 'sitemap', {
      entries: [item('sitemap-entry', 0, { page: '/', descendants: true })],
    }),
    ...regions(),
  ]
}

const listOf = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index))

/** The reference page with only what it shows. */
export const smallSite = (): Page[] => [
  plain('/'),
  ...listOf(20, (index) => plain(`/s${index}/`)),
  ...listOf(20, (index) => plain(target(index))),
  longPage('/reference/', 100),
  ...regions(),
]

/** A copy of the reference page whose 20 targets each have 100 items, a long summary and five targets of their own. */
export function linkedPages(): Page[] {
  const product = (index: number): string => `/shop/p${index}/`
  const products = listOf(120, (index) => ({
    ...longPage(product(index), 100),
    template: 'product',
  })).map((page, index) => ({
    ...page,
    fields: {
      ...page.fields,
      summary: SENTENCE.repeat(10),
      related: listOf(5, (offset) => product(index < 20 ? 20 + index * 5 + offset : offset)),
    },
  }))
  return [hidden('/shop/', 'catalogue'), ...products, longPage('/linked/', 100, product)]
}

/** A site of posts alone, three to a day. Fifty of them mention larch, and one in a hundred walnut. */
export function blogPages(count: number): Page[] {
  const post = (index: number): Page => ({
    path: `/blog/p${index}/`,
    template: 'post',
    title: `Notes from the workshop, ${index + 1}`,
    fields: {
      date: new Date(Date.UTC(2026, 0, 1, index * -8)).toISOString().slice(0, 10),
      tags: [`/tags/t${index % 10}/`],
      content: [
        item('text', 0, prose(3)),
        item('heading', 0, {
          text: `In ${index % (count / 50) === 1 ? 'larch' : index % 100 === 2 ? 'walnut' : 'oak'}`,
        }),
        item('text', 0, prose(5)),
      ],
    },
  })
  return [
    ...smallSite(),
    hidden('/tags/', 'tags'),
    ...listOf(10, (index) => ({ ...hidden(`/tags/t${index}/`, 'tag'), status: 'published' })),
    ...['blog', 'latest', 'found'].map((name) => hidden(`/${name}/`, name)),
    ...listOf(count, post),
  ]
}

/** Ten times the pages, with their selector terms. In SQL, since the API would take a minute. */
export const GROW = [
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${PAGES * 9})
    INSERT INTO pages (id, parent_id, key, template, title, status, sort, rev, created, modified, listed, bytes, fields, blocks)
    SELECT 100000 + i, id, key || 'q' || i || '/', template, title, status, 1000 + i, rev, created, modified, listed, bytes, fields, blocks
    FROM n CROSS JOIN pages ON key = '/s' || (i % 50) || '/'`,
  `INSERT INTO terms SELECT id, field, terms.template, is_indexed, value, words FROM pages CROSS JOIN terms ON page_id = parent_id WHERE id > 100000`,
]
