import { faqDefinition } from '../../blocks/definitions/faq.ts'
import { section } from './section.ts'

export const faq = faqDefinition.with({
  render: (item, ctx) => section(ctx.tag('section'), null, item, ctx.children),
})
