import { Html } from '../html/html.ts'
import type { Stored } from '../utils/json.ts'
import { Context } from './context.ts'
import type { Scope } from './graph.ts'
import { CHILDREN, type Nesting } from './nesting.ts'
import type { RenderState } from './render-state.ts'

export interface ParentBlock {
  id: string
  type: string
  fields: Readonly<Stored>
}

/** The block that is being rendered. */
interface Place {
  readonly id: string
  readonly parents: ParentBlock[]
}

/** A tag, such as `'</ul>'` or `tag.close()`. A string here is markup: keep users' text out. */
type Fragment = Html | string

/** `String()` would take the long way to the same method. */
const markupOf = (fragment: Fragment): string =>
  fragment instanceof Html ? fragment.toString() : String(fragment)

/**
 * The `ctx` of blocks and renderers. In a renderer's `setup`, the setters act on the whole field,
 * as if it were the parent of the blocks at depth 0.
 */
export class BlockContext extends Context {
  /** @internal Of the block that is being rendered. `defineBlock` gives it its type. */
  settings: object = {}

  readonly #nesting: Nesting
  readonly #place: Place

  /** @internal */
  constructor(state: RenderState, scope: Scope, nesting: Nesting, place: Place) {
    super(state, scope)
    this.#nesting = nesting
    this.#place = place
  }

  /** Of the block that is being rendered. It is unique within its blocks field, and stays as the block moves. */
  get id(): string {
    return this.#place.id
  }

  /** How many blocks this one is inside of. */
  get depth(): number {
    return this.#nesting.depth
  }

  /** The blocks that this one is indented under, the outermost first. */
  get parents(): ParentBlock[] {
    return this.#place.parents
  }

  /**
   * Stands for the blocks that are indented under this one. Print it once, in `html` or JSX. Where it is not
   * printed, they follow the block.
   *
   * @example
   * render: (item, ctx) => html`<aside><h2>${item.title}</h2>${ctx.children}</aside>`
   */
  get children(): Html {
    this.#nesting.current.placesChildren = true
    return new Html(CHILDREN)
  }

  /** Printed after the block's last descendant, or after the block if it has none. */
  setCloseTag(close: Fragment): void {
    this.#nesting.current.closeTag = markupOf(close)
  }

  /** Wraps each direct child, with its descendants, if they print anything. A function is called for each that does. */
  setEmbed(open: Fragment | (() => Fragment), close: Fragment): void {
    this.#nesting.current.embed = {
      open: typeof open === 'function' ? () => markupOf(open()) : markupOf(open),
      close: markupOf(close),
    }
  }

  /** Wraps all children together, if they print anything. */
  setGroup(open: Fragment, close: Fragment): void {
    this.#nesting.current.group = { open: markupOf(open), close: markupOf(close) }
  }
}
