import {
  type Context,
  type Html,
  html,
  type Page,
  type PageList,
  type Pagination,
  StoreError,
} from 'flexedge'
import { productFields } from './fields.ts'

const euros = new Intl.NumberFormat('en', {
  style: 'currency',
  currency: 'EUR',
  maximumFractionDigits: 0,
})

export const price = (amount: number | null): string =>
  amount === null ? 'Price on request' : euros.format(amount)

const card = (page: Page): Html =>
  html`<li><div class="uk-card uk-card-default uk-card-small uk-card-body teaser">
<a class="teaser-title" href="${page.url}">${page.title}</a>${
    page.is({ name: 'product', fields: productFields }) &&
    html`<p>${page.fields.summary}</p><p class="teaser-price">${price(page.fields.price)}</p>`
  }
</div></li>`

export const cards = (pages: PageList): Html =>
  html`<ul class="uk-grid uk-grid-medium uk-grid-match uk-child-width-1-2@s uk-child-width-1-3@m" data-uk-grid>${pages.each(card)}</ul>`

export function pager(ctx: Context, { pageCount }: Pagination): Html | false {
  const link = (number: number, rel: string, label: string): Html | false =>
    number >= 1 &&
    number <= pageCount &&
    html`<a class="pill" rel="${rel}" href="${ctx.pageUrl(number)}">${label}</a>`
  return (
    pageCount > 1 &&
    html`<nav class="pills pager" aria-label="Pages">${link(ctx.pageNumber - 1, 'prev', 'Previous')}
<span>Page ${ctx.pageNumber} of ${pageCount}</span>${link(ctx.pageNumber + 1, 'next', 'Next')}</nav>`
  )
}

export const membersOnly = ({ visitor }: Context): Html =>
  visitor.name === null
    ? html`<p>This page is restricted. <a href="/admin/">Sign in</a> to read it.</p>`
    : html`<p>Your account does not have access to this page.</p>`

export const unavailable = html`<p>This list cannot be shown right now. Please try again in a minute.</p>`

/** Queries need D1. While it is down, the rest of a page is still worth showing. */
export function orNothing(error: unknown): undefined {
  if (!(error instanceof StoreError)) throw error
}
