import { faqDefinition } from '../definitions/faq.ts'
import { section } from './section.ts'

export const faq = faqDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-faq', block, ctx.children),
})
