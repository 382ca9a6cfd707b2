import { defineTemplate, headFields } from 'flexedge'
import { content } from '../content.ts'
import { layout, regions } from '../layout.ts'
import { summary } from '../schema.ts'

export const page = defineTemplate({
  name: 'page',
  title: 'Page',
  fields: { summary, content, ...headFields },
  regions,
  render: ({ fields }, ctx) =>
    layout(ctx, fields.content.render(), { description: fields.summary }),
})
