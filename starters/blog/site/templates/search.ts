import type { Html, SearchResult } from 'flexedge'
import { defineTemplate, html } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { pager, searchForm } from '../parts.ts'
import { summary } from '../schema.ts'

function tally(typed: string, { total, isCapped, correction }: SearchResult): Html {
  if (total > 0)
    return html`${total}${isCapped && '+'} ${total === 1 ? 'result' : 'results'} for “${typed}”`
  const advice = correction
    ? html`Did you mean <a href="?q=${encodeURIComponent(correction)}">${correction}</a>?`
    : 'Try fewer words, or different ones.'
  return html`Nothing was found for “${typed}”. ${advice}`
}

export const search = defineTemplate({
  name: 'search',
  title: 'Search',
  fields: { summary },
  regions,
  query: ['q'],
  paginated: true,
  async load(_page, ctx) {
    const typed = ctx.query.get('q')?.trim()
    if (!typed) return null
    return {
      typed,
      ...(await ctx.search(typed, { within: 'template=post|page|tag|author', maxTotal: 500 })),
    }
  },
  render(page, ctx, found) {
    const options = { description: page.fields.summary, noindex: true }
    if (!found) return layout(ctx, searchForm(page.url), options)
    const { typed } = found
    const hits = found.hits.map(
      ({ url, title, excerpt }) =>
        html`<li><h2><a href="${url}">${title}</a></h2><p>${excerpt}</p></li>`,
    )
    const main = html`${searchForm(page.url, typed)}<p class="tally">${tally(typed, found)}</p>
${hits.length > 0 && html`<ol class="hits">${hits}</ol>`}${pager(ctx, found.pageCount, ['Previous', 'Next'])}`
    return layout(ctx, main, options)
  },
})
