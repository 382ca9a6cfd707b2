import { defineTemplate } from 'flexedge'
import { paywall } from 'flexedge/modules/members'
import { pageFields } from '../fields.ts'
import { layout, regions } from '../layout.ts'

export const page = defineTemplate({
  name: 'page',
  fields: pageFields,
  regions,
  paywall: async ({ fields }, ctx) => layout(ctx, fields.summary, await paywall(ctx)),
  render: ({ fields }, ctx) => layout(ctx, fields.summary, fields.content.render()),
})
