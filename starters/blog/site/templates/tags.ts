import type { Html, PageOf } from 'flexedge'
import { defineTemplate, headFields, html } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { layout, regions } from '../layout.ts'
import { directory, link } from '../parts.ts'
import { summary, tag } from '../schema.ts'

/** A tag that was added from a post's form has only a title, and shows its initial. */
function tile(page: PageOf<typeof tag>): Html {
  const { cover, summary } = page.fields
  return html`<li class="entry entry-card">
${cover ? picture(cover, '(min-width: 44rem) 380px, 100vw', 3 / 2) : html`<span class="initial" aria-hidden="true">${[...page.title][0]}</span>`}
<div><h2>${link(page)}</h2>${summary && html`<p class="summary">${summary}</p>`}</div>
</li>`
}

export const tags = defineTemplate({
  name: 'tags',
  title: 'List of tags',
  fields: { summary, ...headFields },
  regions,
  children: { templates: [tag], sort: 'title' },
  paginated: true,
  load: (_page, ctx) => ctx.paginate(tag, 'sort=title, limit=24'),
  render: ({ fields }, ctx, found) =>
    layout(ctx, directory(ctx, found, tile), { description: fields.summary, isWide: true }),
})
