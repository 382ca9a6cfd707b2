import { exampleSite, item } from './site.ts'

export const TAGS = ['light', 'repairs', 'wood']
const CATEGORIES = ['lighting', 'seating', 'tables']

/** Three to a day, back from 2025. Each has the word "joints", and one in a hundred "larch". */
const post = (n) => ({
  path: `/blog/p${n}/`,
  template: 'post',
  title: `Notes ${n}`,
  fields: {
    date: new Date(Date.UTC(2025, 0, 1, n * -8)).toISOString().slice(0, 10),
    tags: [`/tags/${TAGS[n % 3]}/`],
    content: [item('text', 0, { html: `<p>On joints in ${n % 100 ? 'oak' : 'larch'}.</p>` })],
  },
})

const product = (n) => ({
  path: `/catalogue/p${n}/`,
  template: 'product',
  title: `Piece ${n}`,
  fields: { summary: 'A piece.', price: n, categories: [`/categories/${CATEGORIES[n % 3]}/`] },
})

/** The example with this many more posts, and a third as many products. */
export async function grownSite(posts) {
  const site = await exampleSite({ DOCUMENTS: undefined })
  const pages = [
    ...Array.from({ length: posts }, (_, n) => post(n)),
    ...Array.from({ length: posts / 3 }, (_, n) => product(n)),
  ]
  for (let at = 0; at < pages.length; at += 1000) await site.import(pages.slice(at, at + 1000))
  return site
}

/** The answer to a request, with the rows that it has read. */
export async function cost(site, path, init) {
  let response
  let text
  const calls = await site.calls(async () => {
    response = await site.fetch(path, init)
    text = await response.text()
  })
  const rows = calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)
  return { status: response.status, text, rows, calls }
}
