import { html, selector } from 'flexedge'
import { layout, pageHeader, regions } from '../layout.ts'
import { kicker, portrait, postList } from '../parts.ts'
import { author, post } from '../schema.ts'

export const authorPage = author.with({
  regions,
  parents: ['authors'],
  children: { templates: [] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(post, selector`author=${page.id}, sort=-date, limit=12`),
  render({ title, fields, parent }, ctx, found) {
    const about =
      ctx.pageNumber === 1 && html`<div class="fx-content">${fields.content.render()}</div>`
    return layout(ctx, [about, postList(ctx, found)], {
      header: pageHeader(title, fields.summary, [portrait(fields.portrait), kicker(parent)]),
      description: fields.summary,
      isWide: true,
      jsonLd: {
        '@type': 'ProfilePage',
        mainEntity: { '@type': 'Person', name: title, description: fields.summary },
      },
    })
  },
})
