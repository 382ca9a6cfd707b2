import { defineTemplate, field, headFields, html, selector } from 'flexedge'
import { content } from '../content.ts'
import { layout, pageHeader, regions } from '../layout.ts'
import { kicker, newest, portrait, postList } from '../parts.ts'

export const author = defineTemplate({
  name: 'author',
  title: 'Author',
  fields: {
    summary: field.textarea({ label: 'Short biography', searchable: true, public: true }),
    portrait: field.image({ label: 'Portrait', public: true }),
    content,
    ...headFields,
  },
  regions,
  parents: ['authors'],
  children: { templates: [] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(selector`${newest}, author=${page.id}, limit=12`),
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
