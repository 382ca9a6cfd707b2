import { defineRenderer } from 'flexedge'
import { menuLink as plainLink } from '../blocks/menu/link.ts'
import { type MenuOptions, setUpMenu } from '../blocks/menu/renderer.ts'

/** Nested lists of links, with the current page marked by `aria-current`. */
export const menuRenderer = defineRenderer({
  name: 'menu',
  setup: (ctx, { activeClass = 'uk-active', ...options }: MenuOptions) =>
    setUpMenu(ctx, { activeClass, ...options }),
})

export const menuLink = plainLink.with({ renderer: menuRenderer })
