import { html } from 'flexedge'
import { linesOf, planDefinition, pricingDefinition } from '../definitions/pricing.ts'
import { entryHeading } from '../parts/intro.ts'
import { section } from './section.ts'

/**
 * A pricing table of `plan` blocks.
 *
 * @example
 * ```json
 * [
 *   { "type": "pricing", "fields": { "title": "Courses" } },
 *   { "type": "plan", "depth": 1, "fields": { "title": "Weekend", "price": "£180" } }
 * ]
 * ```
 */
export const pricing = pricingDefinition.with({
  render: (block, ctx) => section(ctx.tag('section'), 'fx-pricing', block, ctx.children),
})

/**
 * One plan in `pricing`, with its buttons under it. Each line of `includes` becomes a list entry. A
 * plan with a `badge` stands out.
 *
 * @example
 * ```json
 * [
 *   { "type": "pricing" },
 *   { "type": "plan", "depth": 1, "fields": { "price": "£180", "includes": "Tools\nWood" } },
 *   { "type": "button", "depth": 2, "fields": { "text": "Book", "url": "/contact/" } }
 * ]
 * ```
 */
export const plan = planDefinition.with({
  render({ title, badge, price, period, text, includes }, ctx) {
    const tag = ctx.tag('div').addClass('fx-plan', badge && 'fx-plan-featured')
    const heading = entryHeading(ctx)
    const lines = linesOf(includes).map((line) => html`<li>${line}</li>`)
    return html`${tag.open()}${[
      title && html`${heading.open()}${title}${heading.close()}`,
      badge && html`<p class="fx-badge">${badge}</p>`,
      (price || period) && html`<p class="fx-price"><strong>${price}</strong> ${period}</p>`,
      text && html`<p>${text}</p>`,
      lines.length > 0 && html`<ul>${lines}</ul>`,
    ]}<div class="fx-actions">${ctx.children}</div>${tag.close()}`
  },
})
