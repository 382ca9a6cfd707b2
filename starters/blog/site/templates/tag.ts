import { defineTemplate, headFields, selector } from 'flexedge'
import { cover, summary } from '../fields.ts'
import { layout, pageHeader, regions } from '../layout.ts'
import { kicker, newest, postList } from '../parts.ts'

export const tag = defineTemplate({
  name: 'tag',
  title: 'Tag',
  fields: { summary, cover, ...headFields },
  regions,
  parents: ['tags'],
  children: { templates: [] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(selector`${newest}, tags=${page.id}, limit=12`),
  render: ({ title, fields, parent }, ctx, found) =>
    layout(ctx, postList(ctx, found), {
      header: pageHeader(title, fields.summary, kicker(parent)),
      description: fields.summary,
      image: fields.cover,
      isWide: true,
    }),
})
