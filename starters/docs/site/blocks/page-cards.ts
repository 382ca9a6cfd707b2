import { type Html, html, type Page } from 'flexedge'
import { pageList } from 'flexedge/blocks'
import { descriptionOf } from '../parts/description.ts'

const entry = (page: Page): Html =>
  html`<li><a href="${page.url}"><strong>${page.title}</strong> <span>${descriptionOf(page)}</span></a></li>`

/** The library's page list, with each page's description. */
export const pageCards = pageList.with({
  render(_block, ctx, pages) {
    const served = pages.filter((page) => page.hasUrl)
    if (served.length === 0) return null
    const list = ctx.tag('ul').addClass('page-cards')
    return html`${list.open()}${served.map(entry)}${list.close()}`
  },
})
