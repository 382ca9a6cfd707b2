import { defineTemplate, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { cards, orNothing, unavailable } from '../parts.ts'
import { product } from './product.ts'

export const category = defineTemplate({
  name: 'category',
  fields: { summary },
  regions,
  load: (page) =>
    page
      .references(product, selector`language=${page.language}, sort=title`, 'categories')
      .catch(orNothing),
  render: (page, ctx, products) =>
    layout(ctx, page.fields.summary, products ? cards(products, ctx) : unavailable(ctx)),
})
