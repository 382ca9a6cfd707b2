import type { BlockContext } from '../content/block-context.ts'
import type { BlockList } from '../content/block-list.ts'
import type { Context } from '../content/context.ts'
import type { DeprecatedRenderHooks } from '../deprecated.ts'
import type { Printable } from '../html/html.ts'
import { checkNames } from './names.ts'

export type BlockResult = 'printed' | 'empty' | 'failed'

/** A renderer's part in one render. */
export interface RenderHooks<Extra = object> extends DeprecatedRenderHooks {
  /** Added to the `ctx` that blocks get. */
  context?: Extra
  prefix?(): Printable
  beforeBlock?(): void
  afterBlock?(outcome: BlockResult): void
  suffix?(): Printable
}

export interface RendererDefinition<Options, Extra, Inherited, Data> {
  name: string
  /** Another renderer, whose blocks, context and hooks this one takes over. */
  extends?: Renderer<never, Inherited>
  /** Whether depth nests the blocks. True by default. */
  nested?: boolean
  /** Whether one failing block fails the page, for output that must not silently lack a part. */
  strict?: boolean
  /** Query parameters that it reads. */
  query?: readonly string[]
  /** Fetches what the render needs, before the first byte. */
  load?(blocks: BlockList, ctx: Context): Data | Promise<Data>
  /** Runs at the start of each render, so whatever it declares belongs to that render alone. */
  setup?(
    ctx: BlockContext & Inherited,
    options: Options,
    data: Data,
  ): RenderHooks<Extra> | undefined
}

export interface Renderer<Options = never, Extra = unknown>
  extends RendererDefinition<Options, Extra, unknown, unknown> {}

/**
 * Defines how a blocks field's blocks are put together.
 *
 * @example
 * const numbered = defineRenderer({
 *   name: 'numbered',
 *   setup(ctx, { start = 1 }: { start?: number }) {
 *     ctx.setGroup('<div>', '</div>')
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

export interface Affixes {
  prefix?: Printable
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
