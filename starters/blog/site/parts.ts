import type { Context, Html, Image, Page, PageList, PaginatedList, Printable } from 'flexedge'
import { html } from 'flexedge'
import { picture } from 'flexedge/blocks'
import type { Post } from './schema.ts'

/** Decides how dates are written. */
export const LOCALE = 'en-GB'

export const link = (page: Page): Printable =>
  page.hasUrl ? html`<a href="${page.url}">${page.title}</a>` : page.title

export const time = (
  ctx: Context,
  date: string | null,
  format: Intl.DateTimeFormatOptions = { dateStyle: 'long' },
): Printable =>
  date && html`<time datetime="${date}">${ctx.formatDate(date, LOCALE, format)}</time>`

export const kicker = (page: Page | null): Printable =>
  page && html`<p class="kicker label">${link(page)}</p>`

export const portrait = (image: Image | null): Printable =>
  image && html`<div class="portrait">${picture(image, '176px', 1)}</div>`

export const tagLinks = (tags: PageList): Printable =>
  tags.length > 0 && html`<ul class="tags">${tags.each((tag) => html`<li>${link(tag)}</li>`)}</ul>`

export const empty = (text: string = 'Nothing has been published here yet.'): Html =>
  html`<p class="empty">${text}</p>`

const SIZES = {
  lead: '(min-width: 56rem) 780px, 100vw',
  card: '(min-width: 44rem) 380px, 100vw',
  row: '(min-width: 44rem) 260px, 30vw',
}

/** A post as lists show it. */
export function entry(
  ctx: Context,
  page: Post,
  shape: keyof typeof SIZES,
  level: 2 | 3,
): Printable {
  const { cover, tags, summary, author, date } = page.fields
  return html`<article class="entry entry-${shape}"><div>
<h${level}>${link(page)}</h${level}>${kicker(tags.first())}${summary && html`<p class="summary">${summary}</p>`}
<p class="byline">${author && html`<span>${link(author)}</span> `}${time(ctx, date)}</p>
</div>${cover && picture(cover, SIZES[shape], 3 / 2, { priority: shape === 'lead' })}</article>`
}

export const cards = (ctx: Context, title: string, posts: Post[]): Printable =>
  posts.length > 0 &&
  html`<section class="shelf"><h2 class="rule label">${title}</h2><div class="cards">${posts.map((post) => entry(ctx, post, 'card', 3))}</div></section>`

export function pager(
  ctx: Context,
  pageCount: number,
  [back, on]: [string, string] = ['Newer', 'Older'],
): Printable {
  const { pageNumber } = ctx
  if (pageCount < 2) return null
  return html`<nav class="pager label" aria-label="Pages">
${pageNumber > 1 && html`<a rel="prev" href="${ctx.pageUrl(pageNumber - 1)}">${back}</a>`}<span>Page ${pageNumber}</span>${pageNumber < pageCount && html`<a rel="next" href="${ctx.pageUrl(pageNumber + 1)}">${on}</a>`}
</nav>`
}

export const postList = (ctx: Context, { pages, pageCount }: PaginatedList<Post>): Html =>
  pages.length === 0
    ? empty()
    : html`<div class="listing">${pages.each((post) => entry(ctx, post, 'row', 2))}${pager(ctx, pageCount)}</div>`

/** Tags or authors, in a grid. */
export const directory = <Listed extends Page>(
  ctx: Context,
  { pages, pageCount }: PaginatedList<Listed>,
  tile: (page: Listed) => Printable,
): Html =>
  pages.length === 0
    ? empty()
    : html`<ul class="directory">${pages.each(tile)}</ul>${pager(ctx, pageCount, ['Previous', 'Next'])}`

export const searchForm = (url: string, typed: string = ''): Html =>
  html`<search><form class="search-form" action="${url}">
<input class="fx-input" type="search" name="q" value="${typed}" aria-label="Words to search for" placeholder="A word, a title or a place">
<button class="fx-button fx-button-primary" type="submit">Search</button>
</form></search>`
