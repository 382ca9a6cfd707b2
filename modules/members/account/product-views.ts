/** A member's products, as cards or as a table. */

import { type Html, html, type Printable, type Tag, tag } from 'flexedge'
import type { View } from './forms.ts'
import type { AccountProduct } from './load.ts'

export const statusText = ({ ctx, say }: View, { status, date }: AccountProduct): string =>
  say(status, { date: ctx.formatDate(date) })

function linksOf({ say, classes }: View, { isOwned, pages, url }: AccountProduct): Printable {
  const links = isOwned && pages.length > 0 ? pages : url ? [{ title: say('learnMore'), url }] : []
  return (
    links.length > 0 &&
    html`<ul class="${classes.links}">${links.map((link) => html`<li><a href="${link.url}">${link.title}</a></li>`)}</ul>`
  )
}

/** `data-standing` is for a site's own styles. */
const start = (name: string, { status, isOwned }: AccountProduct): Tag =>
  tag(name)
    .addClass(isOwned ? 'product-owned' : 'product-lacking')
    .setAttribute('data-standing', status)

export const cards = (view: View, products: readonly AccountProduct[]): Html =>
  html`<div class="${view.classes.cards}">${products.map(
    (
      product,
    ) => html`<div class="${view.classes.cell}">${start('div', product).addClass(view.classes.card).open()}
<h3 class="${view.classes.cardTitle}">${product.title}</h3><p class="${view.classes.status}">${statusText(view, product)}</p>${linksOf(view, product)}</div></div>`,
  )}</div>`

export const table = (view: View, products: readonly AccountProduct[]): Html =>
  html`<table class="${view.classes.table}"><thead><tr>${(['product', 'access', 'content'] as const).map((key) => html`<th scope="col">${view.say(key)}</th>`)}</tr></thead>
<tbody>${products.map(
    (product) =>
      html`${start('tr', product).open()}<td>${product.title}</td><td>${statusText(view, product)}</td><td>${linksOf(view, product)}</td></tr>`,
  )}</tbody></table>`
