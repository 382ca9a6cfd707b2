import { type Context, defineTemplate, type Html, html, raw, type SearchResult } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { messages } from '../messages.ts'
import { pager } from '../parts.ts'

const SUGGESTIONS = 'suggestions.json'

function tally({ total, isCapped }: SearchResult, ctx: Context): string {
  const count = total.toLocaleString(ctx.language) + (isCapped ? '+' : '')
  return ctx.translate(total === 1 ? messages.foundOne : messages.found, { count })
}

const form = (url: string, typed: string, ctx: Context): Html =>
  html`<search><form class="search" action="${url}">
<input class="uk-input" type="search" name="q" value="${typed}" aria-label="${ctx.translate(messages.searchFor)}" data-suggestions="${url + SUGGESTIONS}">
<button class="uk-button uk-button-primary" type="submit">${ctx.translate(messages.search)}</button>
</form></search>`

/** Takes `?q=oak`, and `suggestions.json?q=oa` from the script that suggests pages while one types. */
export const search = defineTemplate({
  name: 'search',
  regions,
  query: ['q'],
  segments: [SUGGESTIONS],
  paginated: true,

  async load(_page, ctx) {
    const typed = ctx.query.get('q') ?? ''
    if (ctx.segments.length > 0)
      return ctx.pageNumber > 1 ? ctx.notFound() : { typed, suggestions: await ctx.suggest(typed) }
    const found = await ctx.search(typed, { maxTotal: 1000 })
    // Without the script, they come for a typo, and for a word that is too short to be found.
    const meant = found.correction ?? (found.total === 0 && typed.length === 2 && typed)
    const suggestions = meant ? await ctx.suggest(meant) : []
    return { typed, found, suggestions }
  },

  render(page, ctx, { typed, found, suggestions }) {
    if (!found) {
      ctx.setContentType('application/json')
      return raw(JSON.stringify(suggestions))
    }
    const { correction } = found
    const [before, after] = ctx.translate(messages.didYouMean).split('{words}')
    const offer =
      correction &&
      html` ${before}<a href="${page.url}?${String(new URLSearchParams({ q: correction }))}">${correction}</a>${after}`
    const hits = found.hits.map(
      ({ url, title, excerpt }) =>
        html`<li><a class="teaser-title" href="${url}">${title}</a><p>${excerpt}</p></li>`,
    )
    const links = suggestions.map(
      ({ url, title }) => html`<a class="pill" href="${url}">${title}</a>`,
    )
    const main = html`${form(page.url, typed, ctx)}
${typed && html`<p>${tally(found, ctx)}${offer}</p>`}
${links.length > 0 && html`<nav class="pills" aria-label="${ctx.translate(messages.suggestions)}"><span>${ctx.translate(messages.suggestions)}</span>${links}</nav>`}
${hits.length > 0 && html`<ol class="hits">${hits}</ol>`}${pager(ctx, found)}`
    return layout(ctx, '', main, { script: '/assets/suggestions.js' })
  },
})
