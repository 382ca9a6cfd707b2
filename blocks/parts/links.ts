import { type Context, type Html, html, type Page, type PageList } from 'flexedge'

/** Where a block with the fields `page` and `url` leads. A page that answers 404 is passed over. */
export const hrefOf = ({ page, url }: { page: Page | null; url: string }): string =>
  page?.hasUrl ? page.url : url

/** The entries of a list of pages. */
export const pageEntries = (pages: PageList): Html =>
  html`${pages.each(({ url, title, name, hasUrl }) =>
    hasUrl ? html`<li><a href="${url}">${title || name}</a></li>` : html`<li>${title || name}</li>`,
  )}`

/** The entries of a breadcrumb, from the home page to the one being served. */
export function crumbs({ page, homeUrl }: Context, home: string): Html {
  const links = page.parents.each(({ url, title, hasUrl }) => {
    const label = url === homeUrl ? home : title
    return hasUrl
      ? html`<li><a href="${url}">${label}</a></li>`
      : html`<li><span>${label}</span></li>`
  })
  return html`${links}<li><span aria-current="page">${page.title}</span></li>`
}
