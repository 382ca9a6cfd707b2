import { faqDefinition } from '../../blocks/definitions/faq.ts'
import { section } from './section.ts'

/**
 * A section with an `accordion` for each question, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [faq, accordion, text] })
 */
export const faq = faqDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), null, block, ctx.children),
})
