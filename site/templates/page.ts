import { defineTemplate } from 'flexedge'
import { content, summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { membersOnly } from '../parts.ts'

export const page = defineTemplate({
  name: 'page',
  fields: { summary, content },
  regions,
  teaser: ({ fields }, ctx) => layout(ctx, fields.summary, membersOnly(ctx)),
  render: ({ fields }, ctx) => layout(ctx, fields.summary, fields.content.render()),
})
