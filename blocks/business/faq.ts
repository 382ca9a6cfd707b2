import { faqDefinition } from '../definitions/faq.ts'
import { section } from './section.ts'

export const faq = faqDefinition.with({
  render: (item, ctx) => section(ctx.tag('section'), 'fx-faq', item, ctx.children),
})
