import {
  type BlockContext,
  type Classes,
  defineRenderer,
  type Html,
  html,
  type Page,
  tag,
} from 'flexedge'

export interface MenuOptions {
  /** Classes of the outer list. */
  class?: Classes
  /** Class of the entries for the current page and its ancestors. */
  activeClass?: string
  /** The tags around each nested list. */
  submenu?: readonly [open: string, close: string]
}

export interface MenuContext {
  /** An entry of the menu, with the block's children in a list inside it. */
  entry(target: Page | string, label: string): Html
}

export function setUpMenu(
  ctx: BlockContext,
  { class: classes, activeClass = 'fx-active', submenu = ['<ul>', '</ul>'] }: MenuOptions,
): { context: MenuContext } {
  const list = tag('ul').addClass(classes)
  ctx.setGroup(list.open(), list.close())
  const here = ctx.page.url

  const context: MenuContext = {
    entry(target, label) {
      const url = typeof target === 'string' ? target : target.url
      const isAncestor =
        url !== '/' && url !== ctx.homeUrl && url.endsWith('/') && here.startsWith(url)
      const entry = tag('li').addClass((url === here || isAncestor) && activeClass)
      // A page that answers 404 can still head its submenu.
      const href = (typeof target === 'string' || target.hasUrl) && url
      const link = tag('a').setAttributes({ href, 'aria-current': url === here && 'page' })
      ctx.setGroup(...submenu)
      ctx.setCloseTag(entry.close())
      return html`${entry.open()}${link.open()}${label}${link.close()}`
    },
  }
  return { context }
}

/** Nested lists of links, with the current page marked by `aria-current`. */
export const menuRenderer = /* @__PURE__ */ defineRenderer({ name: 'menu', setup: setUpMenu })
