import { defineTemplate, headFields } from 'flexedge'
import { content } from '../content.ts'
import { layout, regions } from '../layout.ts'

/** A page of the manual. Its description is also its opening line. */
export const page = defineTemplate({
  name: 'page',
  title: 'Page',
  fields: { content, ...headFields },
  regions,
  render: ({ fields }, ctx) => layout(ctx, fields.content.render()),
})
