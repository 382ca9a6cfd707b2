import type { Html, Page } from 'flexedge'
import { defineTemplate, headFields, html, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { directory, link, portrait } from '../parts.ts'
import { author } from './author.ts'

function tile(page: Page): Html | false {
  if (!page.is(author)) return false
  const { fields } = page
  return html`<li class="entry entry-card">
${portrait(fields.portrait) || html`<span class="portrait initial" aria-hidden="true">${[...page.title][0]}</span>`}
<div><h2>${link(page)}</h2>${fields.summary && html`<p class="summary">${fields.summary}</p>`}</div>
</li>`
}

export const authors = defineTemplate({
  name: 'authors',
  title: 'List of authors',
  fields: { summary, ...headFields },
  regions,
  children: { templates: ['author'] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(selector`parent=${page.path}, limit=24`),
  render: ({ fields }, ctx, found) =>
    layout(ctx, directory(ctx, found, tile), { description: fields.summary, isWide: true }),
})
