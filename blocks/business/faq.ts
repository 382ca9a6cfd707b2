import { faqDefinition } from '../definitions/faq.ts'
import { section } from './section.ts'

/**
 * A section of questions. Each question is an `accordion` with its answer inside.
 *
 * @example
 * ```json
 * [
 *   { "type": "faq", "fields": { "title": "Questions" } },
 *   { "type": "accordion", "depth": 1, "fields": { "title": "Do you deliver?" } },
 *   { "type": "text", "depth": 2, "fields": { "html": "<p>Yes.</p>" } }
 * ]
 * ```
 */
export const faq = faqDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-faq', block, ctx.children),
})
