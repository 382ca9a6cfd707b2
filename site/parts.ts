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
import { messages } from './messages.ts'

export const price = (amount: number | null, ctx: Context): string =>
  amount?.toLocaleString(ctx.language, {
    style: 'currency',
    currency: 'EUR',
    maximumFractionDigits: 0,
  }) ?? ctx.translate(messages.noPrice)

const card = (page: Page, ctx: Context): Html =>
  html`<li><div class="uk-card uk-card-default uk-card-small uk-card-body teaser">
<a class="teaser-title" href="${page.url}">${page.title}</a>${
    page.is({ name: 'product', fields: productFields }) &&
    html`<p>${page.fields.summary}</p><p class="teaser-price">${price(page.fields.price, ctx)}</p>`
  }
</div></li>`

export const cards = (pages: PageList, ctx: Context): Html =>
  html`<ul class="uk-grid uk-grid-medium uk-grid-match uk-child-width-1-2@s uk-child-width-1-3@m" data-uk-grid>${pages.each((page) => card(page, ctx))}</ul>`

export function pager(ctx: Context, { pageCount }: Pagination): Html | false {
  const link = (number: number, rel: string, label: string): Html | false =>
    number >= 1 &&
    number <= pageCount &&
    html`<a class="pill" rel="${rel}" href="${ctx.pageUrl(number)}">${label}</a>`
  return (
    pageCount > 1 &&
    html`<nav class="pills pager" aria-label="${ctx.translate(messages.pages)}">${link(ctx.pageNumber - 1, 'prev', ctx.translate(messages.previous))}
<span>${ctx.translate(messages.pageNumber, { number: ctx.pageNumber, count: pageCount })}</span>${link(ctx.pageNumber + 1, 'next', ctx.translate(messages.next))}</nav>`
  )
}

export const unavailable = (ctx: Context): Html =>
  html`<p>${ctx.translate(messages.unavailable)}</p>`

/** Queries need D1. While it is down, the rest of a page is still worth showing. */
export function orNothing(error: unknown): undefined {
  if (!(error instanceof StoreError)) throw error
}
