import { defineTemplate, headFields, selector } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { postList } from '../parts.ts'
import { post, summary } from '../schema.ts'

export const posts = defineTemplate({
  name: 'posts',
  title: 'List of posts',
  fields: { summary, ...headFields },
  regions,
  children: { templates: [post], sort: '-date' },
  paginated: true,
  load: (page, ctx) => ctx.paginate(post, selector`parent=${page.path}, sort=-date, limit=12`),
  render: ({ fields }, ctx, found) =>
    layout(ctx, postList(ctx, found), { description: fields.summary, isWide: true }),
})
