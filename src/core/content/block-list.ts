import { methodOf } from '../deprecated.ts'
import type { Html } from '../html/html.ts'
import type { TextIndex } from '../markup/text-index.ts'
import { meets, STAFF } from '../schema/access.ts'
import { type BoundBlockType, currentBlock, isOutdated } from '../schema/bind-block-type.ts'
import type { BlockType } from '../schema/block-type.ts'
import { firstLanguage } from '../schema/field.ts'
import { type Renderer, renderers } from '../schema/renderer.ts'
import type { StoredBlock } from '../schema/stored-blocks.ts'
import { formatSummary, type Summary } from '../schema/summary.ts'
import { isKnown } from '../schema/visitor.ts'
import type { Stored } from '../utils/json.ts'
import type { Collector, ListedBlock, MethodName } from './block-list-types.ts'
import { Context } from './context.ts'
import type { Scope } from './graph.ts'
import type { RenderState } from './render-state.ts'
import { textAt } from './value-text.ts'
import { isGuestsAnswer, isWithheld, Walk, type WalkBlock } from './walk.ts'

/** @hidden What a `BlockList` needs of its field. */
export interface BoundBlockTypes {
  /** @hidden Only the core reads it. */
  readonly renderer: Renderer
  /** @hidden Only the core reads it. */
  readonly boundTypes: ReadonlyMap<string, BoundBlockType>
  /** Also for a type that is gone, if it was. @hidden Only the core calls it. */
  isProtected(type: string): boolean
}

type UsableBlock = WalkBlock & { boundType: BoundBlockType }

const isUsable = (block: WalkBlock): block is UsableBlock =>
  block.boundType !== undefined && !block.failed && !isWithheld(block)

function admits({ boundType: { type }, values, data }: UsableBlock, ctx: Context): boolean {
  if (meets(ctx.visitor, [STAFF])) return true
  // Only `true` admits, and not the promise of an async method.
  return type.showsChildren
    ? type.showsChildren(values as never, ctx, data) === true
    : isKnown(ctx.visitor)
}

/**
 * The value of a blocks field. Iterate over it to get each block's `id`, `type`, `depth`, `fields`
 * and `summary`. Checking `type` narrows `fields`.
 *
 * Hidden blocks and their descendants are always left out. The blocks under a protected block are
 * left out unless it shows them to this visitor.
 *
 * @example
 * for (const block of page.fields.content) {
 *   if (block.type === 'heading') console.log(block.fields.text)
 * }
 */
export class BlockList<Options = never, Block extends BlockType = BlockType>
  implements Iterable<ListedBlock<Block>>
{
  readonly #field: BoundBlockTypes
  readonly #scope: Scope
  readonly #blocks: WalkBlock[] = []
  /** Those that do more than render. Most pages have none. */
  readonly #notable: WalkBlock[] = []
  readonly #rendererData: unknown[] = []

  /** @internal */
  constructor(field: BoundBlockTypes, stored: readonly StoredBlock[], scope: Scope) {
    this.#field = field
    this.#scope = scope
    const marks = scope.state?.request.preview?.marks
    const { isGuest } = scope
    let hiddenDepth = Number.POSITIVE_INFINITY
    let owner: WalkBlock | undefined
    for (const block of stored) {
      if (block.depth > hiddenDepth) continue
      // Nobody has been asked who is looking at the other page.
      const isHidden = block.hidden || (isGuest && field.isProtected(block.type))
      hiddenDepth = isHidden ? block.depth : Number.POSITIVE_INFINITY
      if (isHidden) continue
      while (owner && owner.depth >= block.depth) owner = owner.owner
      const read = this.#read(block, marks?.get(block), owner)
      this.#blocks.push(read)
      if (read.boundType?.isNotable) this.#notable.push(read)
      if (read.boundType ? read.boundType.isProtected : field.isProtected(block.type)) owner = read
    }
  }

  #read(stored: StoredBlock, mark: string | undefined, owner: WalkBlock | undefined): WalkBlock {
    const { id, type, depth } = stored
    const boundType = this.#field.boundTypes.get(type)
    const block: WalkBlock = {
      id,
      type,
      depth,
      boundType,
      mark,
      values: {},
      data: undefined,
      failed: false,
      owner,
      admits: false,
    }
    if (!boundType) return block
    try {
      const current = currentBlock(boundType, stored)
      if (isOutdated(boundType, current)) throw new Error('It could not be upgraded')
      const { values } = block
      const { fields } = current
      for (const { name, read } of boundType.slots) values[name] = read(fields, this.#scope)
    } catch (error) {
      block.failed = true
      this.#scope.state?.survive(block, error)
    }
    return block
  }

  get #usable(): UsableBlock[] {
    return this.#blocks.filter(isUsable)
  }

  /** @internal The block types that it shows, of those that do more than render. */
  get notableTypes(): BoundBlockType[] {
    return this.#notable.filter(isUsable).map(({ boundType }) => boundType)
  }

  /**
   * The number of blocks, at any depth.
   *
   * @example
   * const isEmpty = page.fields.content.length === 0
   */
  get length(): number {
    return this.#usable.length
  }

  *[Symbol.iterator](): Iterator<ListedBlock<Block>> {
    for (const { id, type, depth, boundType, values } of this.#usable) {
      const { summary: pattern, title = type } = boundType.type
      const summary = (): Summary =>
        formatSummary(pattern, firstLanguage(title), (path) => textAt(values, path))
      yield {
        id,
        type,
        depth,
        fields: values,
        get summary() {
          return summary()
        },
        get head() {
          return summary()
        },
      } as ListedBlock<Block>
    }
  }

  /**
   * Returns the blocks' markup. The options go to the field's renderer, for this render only. If
   * you print the field without calling `render()`, you get a warning and no output.
   *
   * @example
   * html`<main>${page.fields.content.render()}</main>`
   */
  render(options?: Options): Html {
    const { renderer } = this.#field
    return new Walk(
      this.#state,
      this.#scope,
      renderer,
      this.#blocks,
      options ?? {},
      this.#rendererData,
    ).run()
  }

  /**
   * Printing the field itself is a mistake, since only `render` returns its markup. @hidden It only
   * warns.
   */
  toString(): string {
    this.#scope.state?.warn('A blocks field is printed without .render(), and so prints nothing')
    return ''
  }

  /** @internal So that JSX asks for its text too, and does not pass over it. */
  get isEscaped(): true {
    return true
  }

  /** @internal The blocks that everyone sees. */
  get publicBlocks(): { type: BlockType; values: Stored }[] {
    return this.#usable.flatMap(({ owner, boundType, values }) =>
      owner || boundType.isProtected ? [] : { type: boundType.type, values },
    )
  }

  /**
   * Calls a method on each block whose block type has it. With a collector, it passes the collector
   * to each call and returns it. Without one, it joins the strings that the calls return.
   *
   * @example
   * page.fields.content.invoke('searchText', new TextIndex()).text()
   *
   * @example
   * const photo = defineBlock({
   *   name: 'photo',
   *   fields: { title: field.text() },
   *   caption: (block) => `${block.title}. `,
   * })
   * const captions = (photos: BlockList<never, typeof photo>) => photos.invoke('caption')
   */
  invoke(method: MethodName<Block>): string
  invoke<Method extends MethodName<Block>, C extends Collector<Block, Method>>(
    method: Method,
    collector: C,
  ): C
  invoke(method: string, collector?: unknown): unknown {
    let joined = ''
    for (const { boundType, values } of this.#usable) {
      const member = methodOf(boundType.type, method)
      if (typeof member !== 'function') continue
      const result = member.call(boundType.type, values, collector)
      if (collector === undefined) joined += result ?? ''
    }
    return collector === undefined ? joined : collector
  }

  /** @internal Like `invoke('searchText')`, but without protected blocks and their children, and one that fails does not stop a save. */
  index(index: TextIndex): void {
    for (const { id, type, boundType, values } of this.#usable) {
      try {
        if (!boundType.isProtected) boundType.type.searchText?.(values as never, index)
      } catch (error) {
        console.error(`Block ${id} (${type}) is left out of the search index:`, error)
      }
    }
  }

  /** @internal Starts the `load` of the renderer and of each block, all at once. */
  load(): Promise<unknown>[] {
    const state = this.#state
    const { renderer } = this.#field
    const loads = renderers(renderer).map(async (each, index) => {
      try {
        this.#rendererData[index] = await each.load?.(this as unknown as BlockList, state.context)
      } catch (error) {
        if (!isGuestsAnswer(this.#scope, error)) throw error
        for (const block of this.#blocks) block.failed = true
      }
    })
    return [...loads, ...this.#loadUnder(undefined, state)]
  }

  /** Blocks under a protected one load only after it has admitted the visitor. */
  #loadUnder(owner: WalkBlock | undefined, state: RenderState): Promise<void>[] {
    return this.#notable
      .filter(isUsable)
      .filter(
        (block) =>
          block.owner === owner && (block.boundType.isProtected || block.boundType.type.load),
      )
      .map((block) => this.#loadBlock(block, state))
  }

  async #loadBlock(block: UsableBlock, state: RenderState): Promise<void> {
    const { type, settings, isProtected } = block.boundType
    try {
      const ctx = Object.assign(new Context(state, this.#scope), {
        settings: settings[state.language.code],
      })
      block.data = await type.load?.(block.values as never, ctx)
      block.admits = isProtected && admits(block, ctx)
    } catch (error) {
      block.failed = true
      if (isGuestsAnswer(this.#scope, error)) return
      if (this.#field.renderer.strict || state.endsRender(error)) throw error
      state.survive(block, error)
    }
    if (block.admits) await Promise.all(this.#loadUnder(block, state))
  }

  get #state(): RenderState {
    if (!this.#scope.state) throw new Error('A blocks field renders only during a page request')
    return this.#scope.state
  }
}
