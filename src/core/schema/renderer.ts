import type { BlockContext } from '../content/block-context.ts'
import type { BlockList } from '../content/block-list.ts'
import type { Context } from '../content/context.ts'
import type { DeprecatedRenderHooks } from '../deprecated.ts'
import type { Printable } from '../html/html.ts'
import { checkNames } from './names.ts'

export type BlockResult = 'printed' | 'empty' | 'failed'

/** What a renderer's `setup` returns. Every member is optional. */
export interface RenderHooks<Extra = object> extends DeprecatedRenderHooks {
  /**
   * Properties and methods to add to the `ctx` of blocks that name this renderer.
   *
   * @example
   * defineRenderer({ name: 'priced', setup: () => ({ context: { currency: 'EUR' } }) })
   */
  context?: Extra
  /**
   * Returns markup to print before the first block.
   *
   * @example
   * defineRenderer({ name: 'titled', setup: () => ({ prefix: () => html`<h2>Steps</h2>` }) })
   */
  prefix?(): Printable
  /**
   * Called before each block renders.
   *
   * @example
   * defineRenderer({ name: 'traced', setup: (ctx) => ({ beforeBlock: () => console.log(ctx.depth) }) })
   */
  beforeBlock?(): void
  /**
   * Called after each block has rendered, with `'printed'`, `'empty'` or `'failed'`.
   *
   * @example
   * defineRenderer({ name: 'traced', setup: () => ({ afterBlock: (outcome) => console.log(outcome) }) })
   */
  afterBlock?(outcome: BlockResult): void
  /**
   * Returns markup to print after the last block.
   *
   * @example
   * defineRenderer({ name: 'ruled', setup: () => ({ suffix: () => html`<hr>` }) })
   */
  suffix?(): Printable
}

/** The options of `defineRenderer`. Only `name` is required. */
export interface RendererDefinition<Options, Extra, Inherited, Data> {
  /**
   * The renderer's name, which appears in error messages and in `GET /api/schema`.
   *
   * @example
   * defineRenderer({ name: 'steps' })
   */
  name: string
  /**
   * Another renderer to build on. The new renderer accepts that one's blocks, and inherits its
   * context, its hooks, `nested` and `strict`.
   *
   * @example
   * defineRenderer({ name: 'steps', extends: contentRenderer })
   */
  extends?: Renderer<never, Inherited>
  /**
   * Whether depth nests the blocks. The default is `true`. With `false`, depth is ignored.
   *
   * @example
   * defineRenderer({ name: 'flat', nested: false })
   */
  nested?: boolean
  /**
   * Makes the whole page fail when one block fails. Use it for output that must not silently lack a
   * part, such as a sitemap. The default is `false`.
   *
   * @example
   * defineRenderer({ name: 'price-list', strict: true })
   */
  strict?: boolean
  /**
   * The query parameters that the renderer reads from `ctx.query`.
   *
   * @example
   * defineRenderer({ name: 'tabs', query: ['tab'], load: (_blocks, ctx) => ctx.query.get('tab') })
   */
  query?: readonly string[]
  /**
   * Fetches data for `setup`, before the first byte is sent. It starts together with the blocks'
   * `load` functions.
   *
   * @example
   * defineRenderer({
   *   name: 'counted',
   *   load: (_blocks, ctx) => ctx.count(post),
   *   setup: (_ctx, _options, count) => ({ suffix: () => html`<p>${count} posts</p>` }),
   * })
   */
  load?(blocks: BlockList, ctx: Context): Data | Promise<Data>
  /**
   * Runs at the start of each render and returns the renderer's hooks. Its variables belong to that
   * render alone. `options` is the argument of the field's `render()`, and `data` is what `load`
   * returned. Here `ctx.setGroup` and the other setters act on the whole field.
   *
   * @example
   * defineRenderer({
   *   name: 'wrapped',
   *   setup(ctx, { id }: { id?: string }) {
   *     ctx.setGroup(html`<div id="${id}">`, '</div>')
   *   },
   * })
   */
  setup?(
    ctx: BlockContext & Inherited,
    options: Options,
    data: Data,
  ): RenderHooks<Extra> | undefined
}

/**
 * A renderer as `defineRenderer` returns it. The first type argument is the options of `render()`,
 * and the second is what it adds to `ctx`.
 *
 * @example
 * const menu: Renderer<MenuOptions, MenuContext> = menuRenderer
 */
export interface Renderer<Options = never, Extra = unknown>
  extends RendererDefinition<Options, Extra, unknown, unknown> {}

/**
 * Defines a renderer, which puts a blocks field's blocks together and can add to their `ctx`.
 *
 * @example
 * const numbered = defineRenderer({
 *   name: 'numbered',
 *   setup(_ctx, { start = 1 }: { start?: number }) {
 *     return { context: { nextNumber: () => start++ } }
 *   },
 * })
 */
export function defineRenderer<
  Options = object,
  Extra = unknown,
  Inherited = unknown,
  Data = undefined,
>(
  definition: RendererDefinition<Options, Extra, Inherited, Data>,
): Renderer<Options, Extra & Inherited> {
  checkNames('a renderer', definition.name)
  const { nested = true, strict = false } = definition.extends ?? {}
  return { nested, strict, ...definition } as Renderer<Options, Extra & Inherited>
}

/** A renderer after those that it extends. */
export const renderers = (renderer: Renderer): Renderer[] =>
  renderer.extends ? [...renderers(renderer.extends), renderer] : [renderer]

/**
 * The options of `render()` for a blocks field that has no renderer. Such a field prints the
 * prefix, each block and the suffix, and ignores depth.
 *
 * @example
 * const list: Affixes = { prefix: html`<ul>`, suffix: html`</ul>` }
 */
export interface Affixes {
  /**
   * Markup to print before the blocks.
   *
   * @example
   * defineTemplate({
   *   name: 'notes',
   *   fields: { notes: field.blocks({ blocks: [defineBlock({ name: 'note' })] }) },
   *   render: ({ fields }) => fields.notes.render({ prefix: html`<h2>Notes</h2>` }),
   * })
   */
  prefix?: Printable
  /**
   * Markup to print after the blocks.
   *
   * @example
   * const ruled: Affixes = { suffix: html`<hr>` }
   */
  suffix?: Printable
}

export const defaultRenderer = /* @__PURE__ */ defineRenderer({
  name: 'default',
  nested: false,
  setup: (_ctx, { prefix, suffix }: Affixes) => ({
    prefix: () => prefix,
    suffix: () => suffix,
  }),
})
