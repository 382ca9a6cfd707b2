import { defineRenderer } from 'flexedge'
import { depthRenderer } from './depth.ts'

/** Puts each block in an `<li>`, and its children in a list inside that. */
export const ulRenderer = /* @__PURE__ */ defineRenderer({
  name: 'ul',
  extends: depthRenderer,
  setup(ctx) {
    const listChildren = (): void => {
      ctx.setGroup('<ul>', '</ul>')
      ctx.setEmbed('<li>', '</li>')
    }
    listChildren()
    // After the block, so that nothing it asks for can put anything but entries in a list.
    return { afterBlock: listChildren }
  },
})
