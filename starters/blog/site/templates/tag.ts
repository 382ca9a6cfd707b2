import { selector } from 'flexedge'
import { layout, pageHeader, regions } from '../layout.ts'
import { kicker, postList } from '../parts.ts'
import { post, tag } from '../schema.ts'

export const tagPage = tag.with({
  regions,
  parents: ['tags'],
  children: { templates: [] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(post, selector`tags=${page.id}, sort=-date, limit=12`),
  render: ({ title, fields, parent }, ctx, found) =>
    layout(ctx, postList(ctx, found), {
      header: pageHeader(title, fields.summary, kicker(parent)),
      description: fields.summary,
      image: fields.cover,
      isWide: true,
    }),
})
