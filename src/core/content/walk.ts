import { withCurrentHooks } from '../deprecated.ts'
import { type Html, html, pieces, raw, toHtml } from '../html/html.ts'
import type { BoundBlockType } from '../schema/bind-block-type.ts'
import { type BlockResult, type Renderer, type RenderHooks, renderers } from '../schema/renderer.ts'
import type { Stored } from '../utils/json.ts'
import type { ParentBlock } from './block-context.ts'
import { BlockContext } from './block-context.ts'
import { EarlyAnswer } from './context.ts'
import type { Scope } from './graph.ts'
import { CHILDREN, Nesting } from './nesting.ts'
import type { RenderState } from './render-state.ts'

export interface WalkBlock {
  readonly id: string
  readonly type: string
  readonly depth: number
  /** Undefined when the type is no longer registered. */
  readonly boundType: BoundBlockType | undefined
  /** In the editor's preview, a comment that precedes its output. */
  readonly mark: string | undefined
  readonly values: Stored
  /** What its `load` gave, or whether that failed. */
  data: unknown
  failed: boolean
  /** The nearest protected block that it is indented under. */
  readonly owner: WalkBlock | undefined
  /** For a protected block: whether this visitor gets the blocks under it. */
  admits: boolean
}

/** A block that redirects, or answers 404, has no say over a page that only shows it. */
export const isGuestsAnswer = (scope: Scope, error: unknown): boolean =>
  error instanceof EarlyAnswer && scope.isGuest === true

export const isWithheld = ({ owner }: WalkBlock): boolean =>
  owner !== undefined && (!owner.admits || isWithheld(owner))

/** A renderer's own names win over those that `ctx` has. */
function extend(ctx: BlockContext, added: unknown): void {
  const values: Stored = ctx as never
  for (const [key, value] of Object.entries(added ?? {})) {
    if (key in ctx) Object.defineProperty(ctx, key, { value, writable: true, configurable: true })
    else values[key] = value
  }
}

const PRINTED_TWICE = 'ctx.children can be printed only once'

function aroundChildren(text: string): [head: string, tail?: string] {
  const parts = text.split(CHILDREN)
  if (parts.length > 2) throw new Error(PRINTED_TWICE)
  return parts as [string, string?]
}

async function* afterChildren(rest: AsyncIterable<string>): AsyncGenerator<Html> {
  for await (const text of rest) {
    if (text.includes(CHILDREN)) throw new Error(PRINTED_TWICE)
    yield raw(text)
  }
}

/** One render of a blocks field: synchronous until a block makes it wait, and lazy from there. */
export class Walk {
  readonly #state: RenderState
  readonly #renderer: Renderer
  readonly #blocks: readonly WalkBlock[]
  readonly #nesting = new Nesting()
  readonly #context: BlockContext
  readonly #hooks: RenderHooks<unknown>[]
  /** Those that are called for each block. */
  readonly #blockHooks: RenderHooks<unknown>[]
  /** The render during which this one was begun. */
  readonly #outer: Walk | undefined
  /** The output of blocks that have stopped at their children, the outermost first. */
  readonly #paused: AsyncGenerator<string, void>[] = []
  #index = 0

  constructor(
    state: RenderState,
    scope: Scope,
    renderer: Renderer,
    blocks: readonly WalkBlock[],
    options: unknown,
    data: readonly unknown[],
  ) {
    this.#state = state
    this.#renderer = renderer
    this.#blocks = blocks
    this.#outer = state.walk
    for (let outer = this.#outer; outer; outer = outer.#outer) {
      if (outer.#blocks === blocks) throw new Error('These blocks include themselves')
    }
    this.#context = new BlockContext(state, scope, this.#nesting, this)
    this.#hooks = renderers(renderer).map((each, index) => {
      const hooks = each.setup?.(this.#context, options as never, data[index]) ?? {}
      extend(this.#context, hooks.context)
      return withCurrentHooks(hooks)
    })
    this.#blockHooks = this.#hooks.filter((hooks) => hooks.beforeBlock || hooks.afterBlock)
  }

  run(): Html {
    const prefix = this.#hooks.toReversed().map((hooks) => hooks.prefix?.())
    this.#nesting.settle()
    const waiting = this.#advance()
    return html`${prefix}${this.#nesting.take()}${waiting ? this.#stream(waiting) : this.#finish()}`
  }

  get id(): string {
    return this.#blocks[this.#index]?.id ?? ''
  }

  get parents(): ParentBlock[] {
    const parents: ParentBlock[] = []
    let depth = this.#blocks[this.#index]?.depth ?? 0
    for (let index = this.#index - 1; index >= 0 && depth > 0; index--) {
      const { id, type, depth: own, values } = this.#blocks[index] as WalkBlock
      if (own < depth) parents.unshift({ id, type, fields: values })
      depth = Math.min(depth, own)
    }
    return parents
  }

  /** Renders blocks up to the first whose output must be waited for, and returns that output. */
  #advance(): Html | undefined {
    const { nested } = this.#renderer
    for (let block = this.#blocks[this.#index]; block; block = this.#blocks[++this.#index]) {
      if (block.owner && isWithheld(block)) continue
      this.#nesting.enter(nested ? block.depth : 0)
      for (const hooks of this.#blockHooks) hooks.beforeBlock?.()
      const output = this.#renderBlock(block)
      const isPrinted = output?.text || output?.pending || this.#nesting.current.tail
      if (block.mark && isPrinted) this.#nesting.print(block.mark)
      if (output?.pending) return output
      if (output) this.#nesting.print(output.text)
      this.#leave(output ? (isPrinted ? 'printed' : 'empty') : 'failed')
    }
    return undefined
  }

  #renderBlock(block: WalkBlock): Html | undefined {
    if (block.failed) return undefined
    if (!block.boundType) {
      console.warn(
        `Block ${block.id} on ${this.#context.page.path} prints nothing: no block type is named "${block.type}"`,
      )
      return undefined
    }
    const { walk } = this.#state
    try {
      this.#state.walk = this
      this.#context.settings = block.boundType.settings[this.#state.language.code] as Stored
      const output = toHtml(
        block.boundType.render?.(block.values as never, this.#context, block.data),
      )
      const { current } = this.#nesting
      if (!current.placesChildren || output.pending) return output
      const [head, tail = ''] = aroundChildren(output.text)
      current.tail = tail
      return raw(head)
    } catch (error) {
      if (isGuestsAnswer(this.#context['~scope'], error)) return undefined
      if (this.#renderer.strict || this.#state.endsRender(error)) throw error
      this.#state.survive(block, error)
      return undefined
    } finally {
      this.#state.walk = walk
    }
  }

  async *#stream(first: Html): AsyncGenerator<Html> {
    try {
      yield* this.#resume(first)
    } finally {
      // A response that is cancelled, or fails, never gets to their ends.
      for (const rest of this.#paused.toReversed()) await rest.return()
    }
  }

  async *#resume(first: Html): AsyncGenerator<Html> {
    for (let waiting: Html | undefined = first; waiting; waiting = this.#advance()) {
      let outcome: BlockResult = 'empty'
      yield this.#nesting.take()
      try {
        for await (const text of this.#untilChildren(waiting)) {
          if (text) outcome = 'printed'
          this.#nesting.print(text)
          yield this.#nesting.take()
        }
        if (this.#nesting.current.tail) outcome = 'printed'
      } catch (error) {
        // Half a block cannot be taken back, so the whole response has to fail.
        if (this.#renderer.strict || outcome === 'printed') throw error
        this.#state.survive(this.#blocks[this.#index] as WalkBlock, error)
        outcome = 'failed'
      }
      this.#leave(outcome)
      this.#index++
    }
    yield this.#finish()
  }

  /** The pieces of a block's output up to its children. The rest is not asked for until they are sent. */
  async *#untilChildren(output: Html): AsyncGenerator<string> {
    const { current } = this.#nesting
    const rest = pieces(output)
    try {
      for (let step = await rest.next(); !step.done; step = await rest.next()) {
        const [head, tail] = aroundChildren(step.value)
        yield head
        if (tail === undefined) continue
        current.tail = html`${raw(tail)}${afterChildren(rest)}`
        this.#paused.push(rest)
        return
      }
    } finally {
      if (!current.tail) await rest.return()
    }
  }

  #leave(outcome: BlockResult): void {
    if (outcome === 'failed') {
      const block = this.#blocks[this.#index] as WalkBlock
      block.admits = false
      this.#nesting.abandon()
    }
    for (const hooks of this.#blockHooks) hooks.afterBlock?.(outcome)
    this.#nesting.settle()
  }

  #finish(): Html {
    this.#nesting.closeAll()
    if (this.#blocks[0]?.mark) this.#nesting.print('<!--fx-->')
    return html`${this.#nesting.take()}${this.#hooks.map((hooks) => hooks.suffix?.())}`
  }
}
