import { defineRenderer } from 'flexedge'

/**
 * Nests blocks by depth, and adds nothing to their `ctx`. Use it for a field that has only blocks
 * of your own.
 *
 * @example
 * const box = defineBlock({ name: 'box', render: (_block, ctx) => html`<div>${ctx.children}</div>` })
 * field.blocks({ renderer: depthRenderer, blocks: [box] })
 */
export const depthRenderer = /* @__PURE__ */ defineRenderer({ name: 'depth' })
