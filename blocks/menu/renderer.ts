import {
  type BlockContext,
  type Classes,
  defineRenderer,
  type Html,
  html,
  type Page,
  tag,
} from 'flexedge'

/**
 * The options of `render()` for a blocks field with `menuRenderer`.
 *
 * @example
 * const menu = defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] }))
 * const options: MenuOptions = { class: 'menu' }
 * defineTemplate({ name: 'home', regions: { menu }, render: (_, ctx) => ctx.regions.menu.render(options) })
 */
export interface MenuOptions {
  /**
   * The classes of the outer list.
   *
   * @example
   * const options: MenuOptions = { class: 'menu menu-wide' }
   */
  class?: Classes
  /**
   * The class of the entries for the current page and its ancestors. The default is `fx-active`, or
   * `uk-active` with UIkit.
   *
   * @example
   * const options: MenuOptions = { activeClass: 'current' }
   */
  activeClass?: string
  /**
   * The opening and closing markup around each nested list. The default is a plain `<ul>`.
   *
   * @example
   * const options: MenuOptions = { submenu: ['<div class="dropdown"><ul>', '</ul></div>'] }
   */
  submenu?: readonly [open: string, close: string]
}

/**
 * What `menuRenderer` adds to the `ctx` of its blocks.
 *
 * @example
 * const homeEntry = (ctx: MenuContext) => ctx.entry('/', 'Home')
 */
export interface MenuContext {
  /**
   * Returns a menu entry that links to a page or a URL. The block's children go in a list inside
   * it. A page that answers 404 gets no `href`, but can still head a submenu.
   *
   * @example
   * defineBlock({ name: 'home-link', renderer: menuRenderer, render: (_, ctx) => ctx.entry('/', 'Home') })
   */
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

/**
 * Renders a menu as nested lists of links. The link to the current page gets `aria-current`. Its
 * `render()` accepts `MenuOptions`.
 *
 * @example
 * defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] }))
 */
export const menuRenderer = /* @__PURE__ */ defineRenderer({ name: 'menu', setup: setUpMenu })
