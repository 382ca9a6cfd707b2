import { defineTemplate } from 'flexedge'
import { pageFields } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { membersOnly } from '../parts.ts'

export const page = defineTemplate({
  name: 'page',
  fields: pageFields,
  regions,
  teaser: ({ fields }, ctx) => layout(ctx, fields.summary, membersOnly(ctx)),
  render: ({ fields }, ctx) => layout(ctx, fields.summary, fields.content.render()),
})
