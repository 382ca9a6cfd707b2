import { faqDefinition } from '../../blocks/definitions/faq.ts'
import { section } from './section.ts'

export const faq = faqDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), null, block, ctx.children),
})
