/** A member's products, as cards or as a table. */

import { type Html, html, type Printable, type Tag, tag } from 'flexedge'
import type { View } from './forms.ts'
import type { AccountProduct } from './load.ts'

export const statusText = ({ ctx, say }: View, { standing, date }: AccountProduct): string =>
  say(standing, { date: ctx.formatDate(date) })

function linksOf({ say }: View, { isOwned, pages, url }: AccountProduct): Printable {
  const links = isOwned && pages.length > 0 ? pages : url ? [{ title: say('learnMore'), url }] : []
  return (
    links.length > 0 &&
    html`<ul class="uk-list uk-margin-remove">${links.map((link) => html`<li><a href="${link.url}">${link.title}</a></li>`)}</ul>`
  )
}

/** `data-standing` is for a site's own styles. */
const start = (name: string, { standing, isOwned }: AccountProduct): Tag =>
  tag(name)
    .addClass(isOwned ? 'product-owned' : 'product-lacking')
    .setAttribute('data-standing', standing)

export const cards = (view: View, products: readonly AccountProduct[]): Html =>
  html`<div class="uk-grid uk-grid-small uk-grid-match uk-child-width-1-2@s uk-child-width-1-3@m">${products.map(
    (
      product,
    ) => html`<div class="uk-margin-bottom">${start('div', product).addClass('uk-card uk-card-default uk-card-small uk-card-body').open()}
<h3 class="uk-card-title uk-margin-remove">${product.title}</h3><p class="uk-text-small uk-margin-small">${statusText(view, product)}</p>${linksOf(view, product)}</div></div>`,
  )}</div>`

export const table = (view: View, products: readonly AccountProduct[]): Html =>
  html`<table class="uk-table uk-table-divider"><thead><tr>${(['product', 'access', 'content'] as const).map((key) => html`<th scope="col">${view.say(key)}</th>`)}</tr></thead>
<tbody>${products.map(
    (product) =>
      html`${start('tr', product).open()}<td>${product.title}</td><td>${statusText(view, product)}</td><td>${linksOf(view, product)}</td></tr>`,
  )}</tbody></table>`
