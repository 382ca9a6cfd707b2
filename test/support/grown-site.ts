import { env } from 'cloudflare:workers'
import { block } from './site.ts'

const TAGS = ['light', 'repairs', 'wood']
const CATEGORIES = ['lighting', 'seating', 'tables']
const run = (...statements) => env.DB.batch(statements.map((sql) => env.DB.prepare(sql)))
const numbers = (count) =>
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`

/** Three to a day, back from 2025. Each has the word "dovetails". */
const post = (n) => ({
  path: `/blog/p${n}/`,
  template: 'post',
  title: `Notes ${n}`,
  fields: {
    date: new Date(Date.UTC(2025, 0, 1, n * -8)).toISOString().slice(0, 10),
    tags: [`/tags/${TAGS[n % 3]}/`],
    content: [block('text', 0, { html: '<p>On dovetails.</p>' })],
  },
})

const product = (n) => ({
  path: `/catalogue/p${n}/`,
  template: 'product',
  title: `Piece ${n}`,
  fields: {
    price: n,
    categories: [`/categories/${CATEGORIES[n % 3]}/`],
    woods: [['ash'], ['oak', 'elm']][n % 2],
    inStock: n % 5 === 0,
  },
})

/** Gives the example this many more posts, a third as many products, and 10 redirects for every 3 posts. */
export async function grow(site, posts) {
  const pages = [
    ...Array.from({ length: posts }, (_, n) => post(n)),
    ...Array.from({ length: posts / 3 }, (_, n) => product(n)),
  ]
  await run(`${numbers((posts / 3) * 10)} INSERT INTO redirect_rules (path, query, source, address, status)
    SELECT '/old' || i, '', '/old' || i, 'https://elsewhere.test/', 301 FROM n`)
  for (let at = 0; at < pages.length; at += 1000) await site.import(pages.slice(at, at + 1000))
}

/** Imports a post, and copies it with all its derived rows in SQL, since the API would take half a minute. */
export async function addPosts(site, count) {
  const calls = await site.calls(() => site.import([post(0)]))
  const { id } = await site.read('/blog/p0/')
  const entries = calls
    .flatMap(({ statements }) => statements)
    .find(({ sql }) => sql.includes('INSERT INTO search')).values[0]
  const copies = numbers(count - 1)
  const from = (table, column = 'page_id') => `FROM n CROSS JOIN ${table} WHERE ${column} = ${id}`
  await run(
    `${copies} INSERT INTO pages (id, parent_id, key, template, title, status, sort, rev, created, modified, listed, bytes, fields, blocks)
      SELECT id + i, parent_id, '/blog/p' || i || '/', template, title, status, sort + i, rev, created, modified, listed, bytes, fields, blocks ${from('pages', 'id')}`,
    `${copies} INSERT INTO terms SELECT page_id + i, field, template, is_indexed, value - i / 3 * 86400000, words ${from('terms')} AND field = 'date'`,
    `${copies} INSERT INTO refs SELECT page_id + i, field, place, target_id ${from('refs')}`,
    `${copies} INSERT INTO texts (page_id, title, body, teaser) SELECT page_id + i, title, body, teaser ${from('texts')}`,
    `${copies} INSERT INTO indexed SELECT page_id + i, shape, digest ${from('indexed')}`,
    `${copies} INSERT INTO search (rowid, title, body) SELECT (value ->> 0) + i, value ->> 1, value ->> 2
      FROM n CROSS JOIN json_each('${entries}') WHERE value ->> 0 = ${id}`,
    `UPDATE counters SET value = value + ${count} WHERE name = 'page_id'`,
  )
}

/** The answer to a request, with the rows that it has read. */
export async function cost(site, path, init) {
  const from = site.d1.calls.length
  const response = await site.fetch(path, init)
  const text = await response.text()
  // A crawl would otherwise hold on to each statement.
  const calls = site.d1.calls.splice(from)
  const rows = calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)
  return { status: response.status, headers: response.headers, text, rows, calls }
}
