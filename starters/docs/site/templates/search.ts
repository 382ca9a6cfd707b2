import type { Context, Html, Printable, SearchHit, SearchResult } from 'flexedge'
import { defineTemplate, field, html, raw } from 'flexedge'
import { SUGGESTIONS, searchIcon } from '../parts/search-form.ts'
import { shell, shellRegions } from '../shell.ts'

const hit = ({ url, title, excerpt }: SearchHit): Html =>
  html`<li><h2><a href="${url}">${title}</a></h2><small>${decodeURI(url)}</small><p>${excerpt}</p></li>`

function tally(typed: string, { total, isCapped, correction }: SearchResult): Html {
  if (total > 0)
    return html`${total}${isCapped && '+'} ${total === 1 ? 'page' : 'pages'} for “${typed}”`
  return html`Nothing was found for “${typed}”.${correction && html` Did you mean <a href="?q=${encodeURIComponent(correction)}">${correction}</a>?`}`
}

function pager(ctx: Context, pageCount: number): Printable {
  const link = (number: number, rel: string, label: string): Printable =>
    number >= 1 &&
    number <= pageCount &&
    html`<a href="${ctx.pageUrl(number)}" rel="${rel}"><small>${label}</small> Page ${number} of ${pageCount}</a>`
  return (
    pageCount > 1 &&
    html`<nav class="neighbours" aria-label="More results">${link(ctx.pageNumber - 1, 'prev', 'Previous')}${link(ctx.pageNumber + 1, 'next', 'Next')}</nav>`
  )
}

/** Takes `?q=tide`, and `suggestions.json?q=ti` from the search dialog. */
export const search = defineTemplate({
  name: 'search',
  title: 'Search',
  fields: { help: field.richText('Shown while there are no results') },
  regions: shellRegions,
  query: ['q'],
  segments: [SUGGESTIONS],
  paginated: true,

  async load(_page, ctx) {
    const typed = ctx.query.get('q')?.trim() ?? ''
    if (ctx.segments.length > 0)
      return ctx.pageNumber > 1 ? ctx.notFound() : { typed, suggestions: await ctx.suggest(typed) }
    return { typed, found: typed ? await ctx.search(typed, { maxTotal: 500 }) : null }
  },

  render(page, ctx, { typed, found, suggestions }) {
    if (suggestions) {
      ctx.setContentType('application/json')
      return raw(JSON.stringify(suggestions))
    }
    const main = html`<div class="narrow"><h1>${page.title}</h1>
<search><form class="search-form" action="${page.url}">${searchIcon}
<input class="fx-input" type="search" name="q" value="${typed}" aria-label="Search for">
<button class="fx-button fx-button-primary" type="submit">Search</button>
</form></search>
${found && html`<p class="tally">${tally(typed, found)}</p>`}
${found?.total ? html`<ol class="hits">${found.hits.map(hit)}</ol>` : html`<div class="help">${page.fields.help}</div>`}${found && pager(ctx, found.pageCount)}</div>`
    return shell(ctx, main, { noindex: true })
  },
})
