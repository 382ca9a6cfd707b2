import { Html } from '../html/html.ts'
import type { Stored } from '../utils/json.ts'
import { Context } from './context.ts'
import type { Scope } from './graph.ts'
import { CHILDREN, type Nesting } from './nesting.ts'
import type { RenderState } from './render-state.ts'

/**
 * A block in `ctx.parents`.
 *
 * @example
 * const parentTitle = ctx.parents.at(-1)?.fields.title
 */
export interface ParentBlock {
  /** The block's id. */
  id: string
  /** The name of its block type. */
  type: string
  /** The values of its fields. */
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
 * The `ctx` of a block's `render` and a renderer's `setup`. It has all that `Context` has, and the
 * members below. A block's `ctx` also has `settings`, the values of its block type's settings.
 *
 * @example
 * const anchorId = (ctx: BlockContext) => `block-${ctx.id}`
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

  /**
   * The id of the block being rendered. It is unique within its blocks field, and stays the same
   * when the block moves.
   *
   * @example
   * html`<label for="q-${ctx.id}">Search</label><input id="q-${ctx.id}">`
   */
  get id(): string {
    return this.#place.id
  }

  /**
   * The number of blocks that this block is inside of.
   *
   * @example
   * const heading = tag(ctx.depth === 0 ? 'h2' : 'h3')
   */
  get depth(): number {
    return this.#nesting.depth
  }

  /**
   * The blocks that this block is inside of, the outermost first.
   *
   * @example
   * const isInCard = ctx.parents.some(({ type }) => type === 'card')
   */
  get parents(): ParentBlock[] {
    return this.#place.parents
  }

  /**
   * Marks where the blocks indented under this block go. Print it once, in `html` or JSX.
   *
   * It is a placeholder, so the page still streams and you cannot read the children's markup. If
   * you do not print it, the children follow the block. Only a protected block can withhold them.
   *
   * @example
   * html`<details><summary>More</summary>${ctx.children}</details>`
   */
  get children(): Html {
    this.#nesting.current.placesChildren = true
    return new Html(CHILDREN)
  }

  /**
   * Sets markup to print after the block's last descendant, or after the block if it has none. A
   * string is printed unescaped, so use `html` for anything that holds a user's text.
   *
   * @example
   * ctx.setCloseTag('</section>')
   */
  setCloseTag(close: Fragment): void {
    this.#nesting.current.closeTag = markupOf(close)
  }

  /**
   * Wraps each direct child, with its descendants, if they print anything. `open` can be a
   * function, which is called for each such child. Strings are printed unescaped.
   *
   * @example
   * ctx.setEmbed('<li>', '</li>')
   */
  setEmbed(open: Fragment | (() => Fragment), close: Fragment): void {
    this.#nesting.current.embed = {
      open: typeof open === 'function' ? () => markupOf(open()) : markupOf(open),
      close: markupOf(close),
    }
  }

  /**
   * Wraps all the children together, if they print anything. Strings are printed unescaped.
   *
   * @example
   * ctx.setGroup('<ul>', '</ul>')
   */
  setGroup(open: Fragment, close: Fragment): void {
    this.#nesting.current.group = { open: markupOf(open), close: markupOf(close) }
  }
}
