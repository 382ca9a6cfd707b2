import type { Context, Html, Image, Page, PageList, Printable } from 'flexedge'
import { html, selector } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { authorFields, postFields } from './fields.ts'

/** Decides how dates are written. */
export const LOCALE = 'en-GB'

/** Every list of posts starts from this. With one template and a limit, it reads an index. */
export const newest = selector`template=post, sort=-date`

// These give a found page's fields their types, as in `page.is(POST)`.
export const POST = { name: 'post', fields: postFields }
export const AUTHOR = { name: 'author', fields: authorFields }

export const link = (page: Page): Printable =>
  page.served ? html`<a href="${page.url}">${page.title}</a>` : page.title

export const time = (
  ctx: Context,
  date: string | null,
  format: Intl.DateTimeFormatOptions = { dateStyle: 'long' },
): Printable =>
  date && html`<time datetime="${date}">${ctx.formatDate(date, LOCALE, format)}</time>`

export const kicker = (page: Page | null): Printable =>
  page && html`<p class="kicker label">${link(page)}</p>`

export const portrait = (image: Image | null): Printable =>
  image && html`<div class="portrait">${picture(image, '128px', 1)}</div>`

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
  page: Page,
  shape: keyof typeof SIZES,
  level: 2 | 3,
): Printable {
  if (!page.is(POST)) return null
  const { cover, tags, summary, author, date } = page.fields
  return html`<article class="entry entry-${shape}"><div>
<h${level}>${link(page)}</h${level}>${kicker(tags.first())}${summary && html`<p class="summary">${summary}</p>`}
<p class="byline">${author && html`<span>${link(author)}</span> `}${time(ctx, date)}</p>
</div>${cover && picture(cover, SIZES[shape], 3 / 2, { priority: shape === 'lead' })}</article>`
}

export const cards = (ctx: Context, title: string, posts: Page[]): Printable =>
  posts.length > 0 &&
  html`<section class="shelf"><h2 class="rule label">${title}</h2><div class="cards">${posts.map((post) => entry(ctx, post, 'card', 3))}</div></section>`

/** Posts in brief, as in a table of contents. */
export const contents = (
  ctx: Context,
  posts: Page[],
  format: Intl.DateTimeFormatOptions,
): Printable =>
  posts.length > 0 &&
  html`<ol class="contents">${posts.map(
    (post) =>
      post.is(POST) &&
      html`<li>${post.fields.cover && picture(post.fields.cover, '84px', 3 / 2)}<div>${link(post)} <span>${post.fields.author?.title}</span></div>${time(ctx, post.fields.date, format)}</li>`,
  )}</ol>`

export function pager(
  ctx: Context,
  pageCount: number,
  [back, on]: [string, string] = ['Newer', 'Older'],
): Printable {
  const { pageNumber } = ctx
  if (pageCount < 2) return null
  return html`<nav class="pager label" aria-label="Pages">
${pageNumber > 1 && html`<a rel="prev" href="${ctx.pageUrl(pageNumber - 1)}">${back}</a>`}<span>Page ${pageNumber} of ${pageCount}</span>${pageNumber < pageCount && html`<a rel="next" href="${ctx.pageUrl(pageNumber + 1)}">${on}</a>`}
</nav>`
}

/** Prints what `ctx.paginate` gives. */
export const postList = (
  ctx: Context,
  { pages, pageCount }: { pages: PageList; pageCount: number },
): Html =>
  pages.length === 0
    ? empty()
    : html`<div class="listing">${pages.each((post) => entry(ctx, post, 'row', 2))}${pager(ctx, pageCount)}</div>`

export const searchForm = (url: string, typed: string = ''): Html =>
  html`<search><form class="search-form" action="${url}">
<input class="fx-input" type="search" name="q" value="${typed}" aria-label="Words to search for" placeholder="A word, a title or a place">
<button class="fx-button fx-button-primary" type="submit">Search</button>
</form></search>`
