import { html } from 'flexedge'
import { pageListDefinition } from '../definitions/page-list.ts'
import { pageEntries } from '../parts/links.ts'

export const pageList = pageListDefinition.with({
  render(_block, ctx, pages) {
    if (pages.length === 0) return null
    const tag = ctx.tag('ul').addClass('fx-list fx-list-divider')
    return html`${tag.open()}${pageEntries(pages)}${tag.close()}`
  },
})
