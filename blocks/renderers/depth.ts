import { defineRenderer } from 'flexedge'

/** Nests items by depth. They shape the markup with `setCloseTag`, `setEmbed` and `setGroup`. */
export const depthRenderer = /* @__PURE__ */ defineRenderer({ name: 'depth' })
