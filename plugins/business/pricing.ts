import { html } from 'flexedge'
import { linesOf, planDefinition, pricingDefinition } from '../../blocks/definitions/pricing.ts'
import { entryHeading } from '../../blocks/parts/intro.ts'
import { section } from './section.ts'

/**
 * A pricing table of `plan` blocks, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [pricing, plan, button] })
 */
export const pricing = pricingDefinition.with({
  render: (block, ctx) =>
    section(ctx.tag('section'), 'uk-grid-match uk-child-width-expand@m', block, ctx.children),
})

/**
 * One plan in `pricing`, with its buttons under it, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [plan, pricing, button] })
 */
export const plan = planDefinition.with({
  render({ title, badge, price, period, text, includes }, ctx) {
    const [tag, heading] = [ctx.tag('div'), entryHeading(ctx).addClass('uk-card-title')]
    const lines = linesOf(includes).map((line) => html`<li>${line}</li>`)
    return html`${tag.open()}<div class="uk-card uk-card-default uk-card-body">${[
      title && html`${heading.open()}${title}${heading.close()}`,
      badge && html`<span class="uk-card-badge uk-label">${badge}</span>`,
      (price || period) && html`<p><strong class="uk-h2">${price}</strong> ${period}</p>`,
      text && html`<p>${text}</p>`,
      lines.length > 0 && html`<ul class="uk-list uk-list-divider">${lines}</ul>`,
      ctx.children,
    ]}</div>${tag.close()}`
  },
})
