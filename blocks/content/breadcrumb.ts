import { html } from 'flexedge'
import { breadcrumbDefinition } from '../definitions/breadcrumb.ts'
import { crumbs } from '../parts/links.ts'

/**
 * Links from the home page down to the current page. It prints nothing on the home page.
 *
 * @example
 * ```json
 * { "type": "breadcrumb" }
 * ```
 */
export const breadcrumb = breadcrumbDefinition.with({
  render(_block, ctx) {
    if (ctx.page.parents.length === 0) return null
    const tag = ctx
      .tag('nav')
      .addClass('fx-breadcrumb')
      .setAttribute('aria-label', ctx.settings.label)
    return html`${tag.open()}<ol>${crumbs(ctx, ctx.settings.home)}</ol>${tag.close()}`
  },
})
