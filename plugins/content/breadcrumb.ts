import { html } from 'flexedge'
import { breadcrumbDefinition } from '../../blocks/definitions/breadcrumb.ts'
import { crumbs } from '../../blocks/parts/links.ts'

/**
 * Links from the home page down to the current page, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [breadcrumb] })
 */
export const breadcrumb = breadcrumbDefinition.with({
  render(_block, ctx) {
    const { page, settings } = ctx
    if (page.parents.length === 0) return null
    const tag = ctx.tag('nav').setAttribute('aria-label', settings.label)
    return html`${tag.open()}<ul class="uk-breadcrumb">${crumbs(ctx, settings.home)}</ul>${tag.close()}`
  },
})
