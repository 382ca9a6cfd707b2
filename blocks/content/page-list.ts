import { html } from 'flexedge'
import { pageListDefinition } from '../definitions/page-list.ts'
import { pageEntries } from '../parts/links.ts'

/**
 * A list of links to the pages that match a selector. Without a selector, it lists the current
 * page's children.
 *
 * @example
 * ```json
 * { "type": "page-list", "fields": { "selector": "sort=-created, limit=5" } }
 * ```
 */
export const pageList = pageListDefinition.with({
  render(_block, ctx, pages) {
    if (pages.length === 0) return null
    const tag = ctx.tag('ul').addClass('fx-list fx-list-divider')
    return html`${tag.open()}${pageEntries(pages)}${tag.close()}`
  },
})
