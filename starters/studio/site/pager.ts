import { type Context, html, type Printable } from 'flexedge'

export function pager(ctx: Context, pageCount: number): Printable {
  if (pageCount < 2) return null
  const number = ctx.pageNumber
  return html`<nav class="pager" aria-label="Pages">${[
    number > 1 &&
      html`<a class="fx-button" rel="prev" href="${ctx.pageUrl(number - 1)}">Previous</a>`,
    html`<span>Page ${number} of ${pageCount}</span>`,
    number < pageCount &&
      html`<a class="fx-button" rel="next" href="${ctx.pageUrl(number + 1)}">Next</a>`,
  ]}</nav>`
}
