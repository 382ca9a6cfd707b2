import { defineTemplate } from 'flexedge'
import { paywall, productFields as saleFields } from 'flexedge/modules/members'
import { pageFields } from '../fields.ts'
import { layout, regions } from '../layout.ts'

export const course = defineTemplate({
  name: 'course',
  title: 'Course, or another product',
  fields: { ...pageFields, ...saleFields },
  regions,
  paywall: async ({ fields }, ctx) => layout(ctx, fields.summary, await paywall(ctx)),
  render: ({ fields }, ctx) => layout(ctx, fields.summary, fields.content.render()),
})
