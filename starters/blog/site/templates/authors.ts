import type { Html, PageOf } from 'flexedge'
import { defineTemplate, headFields, html, selector } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { directory, link, portrait } from '../parts.ts'
import { author, summary } from '../schema.ts'

function tile(page: PageOf<typeof author>): Html {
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
  children: { templates: [author] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(author, selector`parent=${page.path}, limit=24`),
  render: ({ fields }, ctx, found) =>
    layout(ctx, directory(ctx, found, tile), { description: fields.summary, isWide: true }),
})
