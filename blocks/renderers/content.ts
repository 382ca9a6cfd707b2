import { type Attributes, type Classes, defineRenderer, type Tag, tag } from 'flexedge'
import { depthRenderer } from './depth.ts'

/**
 * What `contentRenderer` adds to the `ctx` of its blocks. Through it, a parent block passes classes
 * and attributes down to its children.
 *
 * @example
 * const rule = (ctx: ContentContext) => ctx.tag('hr').open()
 */
export interface ContentContext {
  /**
   * Starts a tag builder. The first tag that a block starts gets the classes and attributes that
   * its parent passes down.
   *
   * @example
   * const box = ctx.tag('aside').addClass('note')
   * html`${box.open()}${ctx.children}${box.close()}`
   */
  tag(name: string): Tag
  /**
   * Returns whether the parent passes down classes or attributes that no tag has received yet. Use
   * it to add a wrapper only when one is needed.
   *
   * @example
   * const wrapper = ctx.isDecorated() ? ctx.tag('div') : undefined
   * html`${wrapper?.open()}<p>One</p><p>Two</p>${wrapper?.close()}`
   */
  isDecorated(): boolean
  /**
   * Passes attributes down to the first tag of each direct child. A child that prints nothing
   * passes them on to its own children.
   *
   * @example
   * ctx.setEmbedAttributes({ 'data-reveal': 'fade' })
   */
  setEmbedAttributes(attributes: Attributes): void
  /**
   * Passes classes down to the first tag of each direct child. A child that prints nothing passes
   * them on to its own children.
   *
   * @example
   * ctx.setEmbedClasses('tile', 'tile-wide')
   */
  setEmbedClasses(...classes: Classes[]): void
}

type Decoration = (tag: Tag) => void

const NONE: readonly Decoration[] = []

/**
 * The renderer that the library's content blocks need. It nests blocks by depth, and adds
 * `ContentContext` to their `ctx`.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [heading, text, image] })
 */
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
