import { defineTemplate, type Html, html, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { cards, orNothing, pager, unavailable } from '../parts.ts'
import { words } from '../words.ts'

const SORTS = { '': words.ourOrder, title: words.name, price: words.price }

/** Takes `/sort-title/`, `/category/lighting/`, both together, and `page2` after any of them. */
export const catalogue = defineTemplate({
  name: 'catalogue',
  fields: { summary },
  regions,
  segments: [
    'sort-title',
    'sort-price',
    'category=',
    'category=/sort-title',
    'category=/sort-price',
  ],
  paginated: true,

  async load(page, ctx) {
    const category = ctx.segments.at(1, 'category=')
    const sort = ctx.segments.at(category ? 3 : 1, 'sort-(*)')
    const within = category ? selector`categories.name=${category}` : selector``
    const found = await Promise.all([
      ctx.find(selector`template=category, language=${ctx.language}, sort=title`),
      ctx.paginate(selector`parent=${page.path}, ${within}, sort=${sort || 'sort'}, limit=6`),
    ]).catch(orNothing)
    if (!found) return undefined
    const [categories, products] = found
    if (category && ![...categories].some(({ name }) => name === category)) ctx.notFound()
    return { category, sort, categories, products }
  },

  render(page, ctx, data) {
    if (!data) return layout(ctx, page.fields.summary, unavailable(ctx))
    const pill = (label: string, category: string, sort: string): Html => {
      const url =
        page.url + encodeURI((category && `category/${category}/`) + (sort && `sort-${sort}/`))
      const isCurrent = category === data.category && sort === data.sort
      return html`<a class="pill" href="${url}"${isCurrent && html` aria-current="true"`}>${label}</a>`
    }
    const filters = [
      pill(ctx.translate(words.all), '', data.sort),
      data.categories.map(({ title, name }) => pill(title, name, data.sort)),
    ]
    const sorts = Object.entries(SORTS).map(([sort, label]) =>
      pill(ctx.translate(label), data.category, sort),
    )
    const main = html`<nav class="pills" aria-label="${ctx.translate(words.categories)}"><span>${ctx.translate(words.show)}</span>${filters}</nav>
<nav class="pills uk-margin-medium-bottom" aria-label="${ctx.translate(words.order)}"><span>${ctx.translate(words.sort)}</span>${sorts}</nav>
${cards(data.products.pages, ctx)}${pager(ctx, data.products)}`
    return layout(ctx, page.fields.summary, main)
  },
})
