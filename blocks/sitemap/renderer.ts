import {
  type Branch,
  defineRenderer,
  html,
  type ListedPage,
  type Listing,
  type Printable,
} from 'flexedge'
import { nestedList } from './list.ts'
import { sitemapIndex, urlSet } from './xml.ts'

/** The protocol allows a file 50,000 URLs and 50 MB, and each URL has a link for each language. */
const urlsPerFile = (languages: number): number =>
  Math.min(50, Math.floor(200 / (languages + 1))) * 1_000

export interface Format {
  open: Printable
  print(pages: readonly ListedPage[]): Printable
  close(): Printable
}

async function* printRest(
  rest: AsyncIterable<ListedPage[]>,
  format: Format,
): AsyncGenerator<Printable> {
  for await (const pages of rest) yield format.print(pages)
  yield format.close()
}

const print = ({ first, rest }: Listing, format: Format): Printable =>
  html`${format.open}${format.print(first)}${rest ? printRest(rest, format) : format.close()}`

/**
 * Renders an XML sitemap. With `render({ human: true })`, it prints the same pages as nested lists
 * for people, and `partsLabel` is the text before the links to a long sitemap's parts.
 *
 * Its blocks name their pages in a `branches` method and print nothing themselves, so that each
 * page is listed once.
 *
 * @example
 * defineTemplate({
 *   name: 'sitemap',
 *   fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
 *   render({ fields }, ctx) {
 *     ctx.setContentType('application/xml; charset=utf-8')
 *     return fields.entries.render()
 *   },
 * })
 */
export const sitemapRenderer = /* @__PURE__ */ defineRenderer({
  name: 'sitemap',
  nested: false,
  strict: true,
  query: ['part'],

  async load(blocks, ctx) {
    const part = ctx.query.get('part')
    if (part !== null && !/^[1-9]\d{0,5}$/.test(part)) ctx.notFound()
    const limit = urlsPerFile(ctx.languages.length)

    const start = (Number(part ?? 1) - 1) * limit
    const branches = blocks.invoke('branches', [] as Branch[])
    const listing = await ctx.listBranches(branches, { start, limit })
    if (part !== null && listing.first.length === 0) ctx.notFound()
    return {
      ...listing,
      fileCount: start / limit + 1 + Math.ceil(listing.beyond / limit),
    }
  },

  setup(
    ctx,
    {
      human = false,
      partsLabel = ctx.translate({ en: 'Parts:', de: 'Teile:' }),
    }: { human?: boolean; partsLabel?: string },
    listing,
  ) {
    const count = listing.fileCount > 1 ? listing.fileCount : 0
    const parts = Array.from({ length: count }, (_, index) => index + 1)
    const asList = (): Printable => {
      const links = parts.map(
        (part) => html` <a href="${ctx.page.url}?human&amp;part=${part}">${part}</a>`,
      )
      return html`${print(listing, nestedList())}${count > 0 && html`<p>${partsLabel}${links}</p>`}`
    }
    const asXml = (): Printable =>
      count > 0 && !ctx.query.has('part')
        ? sitemapIndex(parts.map((part) => `${ctx.absolute(ctx.page.url)}?part=${part}`))
        : print(listing, urlSet(ctx.absolute(''), listing.hasLanguages))
    // The protocol has no empty sitemap.
    if (!human && listing.first.length === 0) ctx.notFound()
    return { prefix: human ? asList : asXml }
  },
})
