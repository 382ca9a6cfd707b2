import { defineTemplate, type Html, html, type SearchResult } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { pager } from '../pager.ts'

function outcome(typed: string, { total, isCapped, correction }: SearchResult): Html {
  if (total > 0)
    return html`<p class="tally">${total}${isCapped && '+'} ${total === 1 ? 'page' : 'pages'} found</p>`
  const advice = correction
    ? html`Did you mean <a href="?q=${encodeURIComponent(correction)}">${correction}</a>?`
    : 'Try fewer words, or other ones.'
  return html`<p class="empty">Nothing was found for “${typed}”. ${advice}</p>`
}

export const search = defineTemplate({
  name: 'search',
  title: 'Search',
  regions,
  query: ['q'],
  paginated: true,
  load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? '', { maxTotal: 200 }),
  render(page, ctx, found) {
    const typed = ctx.query.get('q')?.trim() ?? ''
    const hits = found.hits.map(
      ({ url, title, excerpt }) =>
        html`<li><h2><a href="${url}">${title}</a></h2><p>${excerpt}</p></li>`,
    )
    const main = [
      html`<search><form class="search" action="${page.url}">
<input class="fx-input" type="search" name="q" value="${typed}" aria-label="Words to find">
<button class="fx-button fx-button-primary" type="submit">Search</button>
</form></search>`,
      typed && outcome(typed, found),
      hits.length > 0 && html`<ol class="hits">${hits}</ol>`,
      pager(ctx, found.pageCount),
    ]
    return layout(ctx, main, { noindex: true })
  },
})
