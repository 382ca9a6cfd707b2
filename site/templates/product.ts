import { defineTemplate, html } from 'flexedge'
import { paywall } from 'flexedge/modules/members'
import { productFields } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { messages } from '../messages.ts'
import { cards, price } from '../parts.ts'

export const product = defineTemplate({
  name: 'product',
  fields: productFields,
  regions,
  paywall: async ({ fields }, ctx) => layout(ctx, fields.summary, await paywall(ctx)),
  render({ fields }, ctx) {
    const main = html`<div class="pills"><span>${price(fields.price, ctx)}</span>${fields.categories.each('<a class="pill" href="{url}">{title}</a>')}</div>
${fields.content.render()}${fields.related.length > 0 && html`<h2>${ctx.translate(messages.related)}</h2>${cards(fields.related, ctx)}`}`
    return layout(ctx, fields.summary, main)
  },
})
