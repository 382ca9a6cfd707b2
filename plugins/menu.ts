import { defineRenderer } from 'flexedge'
import { menuLink as plainLink } from '../blocks/menu/link.ts'
import { type MenuOptions, setUpMenu } from '../blocks/menu/renderer.ts'

/**
 * Renders a menu as nested lists of links. The current page gets `aria-current`, and `activeClass`
 * defaults to `uk-active`.
 *
 * @example
 * defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] }))
 */
export const menuRenderer = defineRenderer({
  name: 'menu',
  setup: (ctx, { activeClass = 'uk-active', ...options }: MenuOptions) =>
    setUpMenu(ctx, { activeClass, ...options }),
})

/**
 * A link in a menu, for the `menuRenderer` of `flexedge/uikit`.
 *
 * @example
 * field.blocks({ renderer: menuRenderer, blocks: [menuLink] })
 */
export const menuLink = plainLink.with({ renderer: menuRenderer })
