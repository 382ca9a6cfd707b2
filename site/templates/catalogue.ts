import { type Context, defineTemplate, type FacetValue, type Html, html, selector } from 'flexedge'
import { summary } from '../fields.ts'
import { layout, regions } from '../layout.ts'
import { messages } from '../messages.ts'
import { cards, orNothing, pager, unavailable } from '../parts.ts'

const SORTS = { '': messages.ourOrder, title: messages.name, price: messages.price }

const counted = (label: string, count = 0): Html =>
  html`${label} <span class="count">${count}</span>`

function checkbox(name: string, { value, label, count }: FacetValue, ctx: Context): Html {
  const isChecked = ctx.query.getAll(name).includes(value)
  return html`<label><input class="uk-checkbox" type="checkbox" name="${name}" value="${value}"${isChecked && html` checked`}> ${counted(label, count)}</label>`
}

/** A form and not links, so that crawlers do not try each combination. */
function filters(url: string, woods: FacetValue[], stock: FacetValue[], ctx: Context): Html {
  const inStock = stock.find(({ value }) => value === '1')?.count ?? 0
  return html`<form class="filters" action="${url}">
${woods.length > 0 && html`<fieldset><legend>${ctx.translate(messages.wood)}</legend>${woods.map((wood) => checkbox('wood[]', wood, ctx))}</fieldset>`}
<fieldset><legend>${ctx.translate(messages.delivery)}</legend>${checkbox('stock', { value: '1', label: ctx.translate(messages.inStock), count: inStock }, ctx)}</fieldset>
<button class="uk-button uk-button-primary uk-button-small" type="submit">${ctx.translate(messages.filter)}</button>
${ctx.query.size > 0 && html`<a class="clear" href="${url}">${ctx.translate(messages.clear)}</a>`}
</form>`
}

/** Takes `/sort-title/`, `/category/lighting/`, both together, `page2` after any of them, and `?wood[]=oak&stock=1`. */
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
  query: ['wood[]', 'stock'],
  paginated: true,

  async load(page, ctx) {
    const category = ctx.segments.at(1, 'category=')
    const sort = ctx.segments.at(category ? 3 : 1, 'sort-(*)')
    const woods = ctx.query.getAll('wood[]').slice(0, 10)
    let chosen = selector`parent=${page.path}`
    if (category) chosen = selector`${chosen}, categories.name=${category}`
    if (woods.length > 0) chosen = selector`${chosen}, woods=${woods}`
    if (ctx.query.has('stock')) chosen = selector`${chosen}, inStock=1`
    // First, since they also tell how many products there are.
    const facets = await ctx.facets(chosen, ['categories', 'woods', 'inStock']).catch(orNothing)
    const found = await Promise.all([
      ctx.find(selector`template=category, language=${ctx.language}, sort=title`),
      ctx.paginate(selector`${chosen}, sort=${sort || 'sort'}, limit=6`),
    ]).catch(orNothing)
    if (!facets || !found) return undefined
    const [categories, products] = found
    if (category && ![...categories].some(({ name }) => name === category)) ctx.notFound()
    return { category, sort, categories, products, facets }
  },

  render(page, ctx, data) {
    if (!data) return layout(ctx, page.fields.summary, unavailable(ctx))
    const { products, facets } = data
    const urlOf = (category: string, sort: string): string =>
      page.url + encodeURI((category && `category/${category}/`) + (sort && `sort-${sort}/`))
    const query = ctx.query.size > 0 ? `?${ctx.query}` : ''
    const link = (label: Html | string, category: string, sort: string): Html => {
      const isCurrent = category === data.category && sort === data.sort
      return html`<a class="pill" href="${urlOf(category, sort) + query}"${isCurrent && html` aria-current="true"`}>${label}</a>`
    }
    const categories = data.categories.map(({ id, title, name }) => {
      const facet = facets.categories.find(({ value }) => value === String(id))
      return link(counted(title, facet?.count), name, data.sort)
    })
    const sorts = Object.entries(SORTS).map(([sort, label]) =>
      link(ctx.translate(label), data.category, sort),
    )
    const main = html`<div class="catalogue">
<aside aria-label="${ctx.translate(messages.filter)}">${filters(urlOf(data.category, data.sort), facets.woods, facets.inStock, ctx)}</aside>
<div>
<nav class="pills" aria-label="${ctx.translate(messages.categories)}"><span>${ctx.translate(messages.show)}</span>${link(ctx.translate(messages.all), '', data.sort)}${categories}</nav>
<nav class="pills uk-margin-medium-bottom" aria-label="${ctx.translate(messages.order)}"><span>${ctx.translate(messages.sort)}</span>${sorts}</nav>
${products.total > 0 ? cards(products.pages, ctx) : html`<p>${ctx.translate(messages.noProducts)}</p>`}${pager(ctx, products)}
</div></div>`
    return layout(ctx, page.fields.summary, main)
  },
})
