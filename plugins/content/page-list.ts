import { html } from 'flexedge'
import { pageListDefinition } from '../../blocks/definitions/page-list.ts'
import { pageEntries } from '../../blocks/parts/links.ts'

/**
 * Links to the pages that match a selector, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [pageList] })
 */
export const pageList = pageListDefinition.with({
  render(_block, ctx, pages) {
    if (pages.length === 0) return null
    const tag = ctx.tag('ul').addClass('uk-list uk-list-divider')
    return html`${tag.open()}${pageEntries(pages)}${tag.close()}`
  },
})
