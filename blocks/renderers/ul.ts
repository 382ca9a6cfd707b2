import { defineRenderer } from 'flexedge'
import { depthRenderer } from './depth.ts'

/**
 * Renders blocks as nested `<ul>` lists. Each block goes in an `<li>`, with its children in a list
 * inside that.
 *
 * @example
 * const step = defineBlock({ name: 'step', fields: { text: field.text() }, render: ({ text }) => text })
 * field.blocks({ renderer: ulRenderer, blocks: [step] })
 */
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
