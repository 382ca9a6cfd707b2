import { defineTemplate, html } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { pager } from '../parts.ts'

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
<input class="uk-input" type="search" name="q" value="${typed}" aria-label="Words to find">
<button class="uk-button uk-button-primary" type="submit">Search</button>
</form></search>
${typed && html`<p>${found.total} ${found.total === 1 ? 'page' : 'pages'} found.</p>`}
${hits.length > 0 && html`<ol class="hits">${hits}</ol>`}${pager(ctx, found)}`
    return layout(ctx, '', main)
  },
})
