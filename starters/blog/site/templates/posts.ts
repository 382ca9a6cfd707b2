import { defineTemplate, headFields, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { newest, postList } from '../parts.ts'

export const posts = defineTemplate({
  name: 'posts',
  title: 'List of posts',
  fields: { summary, ...headFields },
  regions,
  children: { templates: ['post'], sort: '-date' },
  paginated: true,
  load: (page, ctx) => ctx.paginate(selector`${newest}, parent=${page.path}, limit=12`),
  render: ({ fields }, ctx, found) =>
    layout(ctx, postList(ctx, found), { description: fields.summary, isWide: true }),
})
