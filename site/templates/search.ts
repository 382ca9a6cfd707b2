import { defineTemplate, html } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { pager } from '../parts.ts'
import { words } from '../words.ts'

export const search = defineTemplate({
  name: 'search',
  regions,
  query: ['q'],
  paginated: true,
  load: (_page, ctx) => ctx.search(ctx.query.get('q') ?? ''),
  render(page, ctx, found) {
    const typed = ctx.query.get('q') ?? ''
    const hits = found.hits.map(
      ({ url, title, excerpt }) =>
        html`<li><a class="teaser-title" href="${url}">${title}</a><p>${excerpt}</p></li>`,
    )
    const main = html`<search><form class="search" action="${page.url}">
<input class="uk-input" type="search" name="q" value="${typed}" aria-label="${ctx.translate(words.searchFor)}">
<button class="uk-button uk-button-primary" type="submit">${ctx.translate(words.search)}</button>
</form></search>
${typed && html`<p>${ctx.translate(found.total === 1 ? words.foundOne : words.found, { count: found.total })}</p>`}
${hits.length > 0 && html`<ol class="hits">${hits}</ol>`}${pager(ctx, found)}`
    return layout(ctx, '', main)
  },
})
