import { type Attributes, type Classes, defineRenderer, type Tag, tag } from 'flexedge'
import { depthRenderer } from './depth.ts'

export interface ContentContext {
  /** Starts a tag. The first one of a block carries what its parent hands down. */
  tag(name: string): Tag
  /** Whether the parent hands down classes or attributes that no tag has taken yet. */
  isDecorated(): boolean
  /** Hands attributes down to the first tag of each direct child. */
  setEmbedAttributes(attributes: Attributes): void
  /** Hands classes down to the first tag of each direct child. */
  setEmbedClasses(...classes: Classes[]): void
}

type Decoration = (tag: Tag) => void

const NONE: readonly Decoration[] = []

/** The depth renderer with a tag builder, through which a block can decorate its children. */
export const contentRenderer = /* @__PURE__ */ defineRenderer({
  name: 'content',
  extends: depthRenderer,
  setup(ctx) {
    const byDepth: (readonly Decoration[])[] = []
    let received = NONE
    let given = NONE

    const context: ContentContext = {
      tag(name) {
        const started = tag(name)
        for (const decorate of received) decorate(started)
        received = NONE
        return started
      },
      isDecorated: () => received.length > 0,
      setEmbedAttributes(attributes) {
        // Tried at once, so that a bad name fails this block and not its children.
        tag('div').setAttributes(attributes)
        given = [...given, (child) => child.setAttributes(attributes)]
      },
      setEmbedClasses(...classes) {
        given = [...given, (child) => child.addClass(classes)]
      },
    }

    return {
      context,
      beforeBlock() {
        received = byDepth[ctx.depth] ?? NONE
        given = NONE
      },
      afterBlock(outcome) {
        const own = outcome === 'failed' ? NONE : given
        byDepth[ctx.depth + 1] =
          outcome === 'printed' ? own : [...(byDepth[ctx.depth] ?? NONE), ...own]
      },
    }
  },
})
