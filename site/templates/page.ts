import { defineTemplate } from 'flexedge'
import { content, summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'

export const page = defineTemplate({
  name: 'page',
  fields: { summary, content },
  regions,
  render: ({ fields }, ctx) => layout(ctx, fields.summary, fields.content.render()),
})
