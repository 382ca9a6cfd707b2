import type { Html } from '../html/html.ts'
import type { TextIndex } from '../markup/text-index.ts'
import { meets, STAFF } from '../schema/access.ts'
import { firstLanguage } from '../schema/field.ts'
import { formatHead } from '../schema/head.ts'
import type { ItemType } from '../schema/item.ts'
import { currentItem, isOutdated, type Plugin } from '../schema/plugin.ts'
import { type Renderer, renderers } from '../schema/renderer.ts'
import type { StoredItem } from '../schema/stored-items.ts'
import { isKnown } from '../schema/visitor.ts'
import { own, type Stored } from '../utils/json.ts'
import { Context } from './context.ts'
import type { Collector, FlexItem, MethodName } from './flex-types.ts'
import type { Scope } from './graph.ts'
import type { RenderState } from './render-state.ts'
import { textAt } from './value-text.ts'
import { isGuestsAnswer, isWithheld, Walk, type WalkItem } from './walk.ts'

export interface Plugins {
  readonly renderer: Renderer
  readonly plugins: ReadonlyMap<string, Plugin>
  /** Also for a type that is gone, if it was. */
  isPrivate(type: string): boolean
}

type UsableItem = WalkItem & { plugin: Plugin }

const isUsable = (item: WalkItem): item is UsableItem =>
  item.plugin !== undefined && !item.failed && !isWithheld(item)

function admits({ plugin: { type }, values, data }: UsableItem, ctx: Context): boolean {
  if (meets(ctx.visitor, [STAFF])) return true
  // Only `true` admits, and not the promise of an async method.
  return type.showsChildren
    ? type.showsChildren(values as never, ctx, data) === true
    : isKnown(ctx.visitor)
}

/**
 * The value of a flex field. Hidden items and their descendants are left out of everything,
 * and so are the items under a private one until it has admitted the visitor.
 */
export class Flex<Options = never, Item extends ItemType = ItemType>
  implements Iterable<FlexItem<Item>>
{
  readonly #field: Plugins
  readonly #scope: Scope
  readonly #items: WalkItem[] = []
  /** Those that do more than render. Most pages have none. */
  readonly #notable: WalkItem[] = []
  readonly #rendererData: unknown[] = []

  /** @internal */
  constructor(field: Plugins, stored: readonly StoredItem[], scope: Scope) {
    this.#field = field
    this.#scope = scope
    const marks = scope.state?.request.preview?.marks
    const { isGuest } = scope
    let hiddenDepth = Number.POSITIVE_INFINITY
    let owner: WalkItem | undefined
    for (const item of stored) {
      if (item.depth > hiddenDepth) continue
      // Nobody has been asked who is looking at the other page.
      const isHidden = item.hidden || (isGuest && field.isPrivate(item.type))
      hiddenDepth = isHidden ? item.depth : Number.POSITIVE_INFINITY
      if (isHidden) continue
      while (owner && owner.depth >= item.depth) owner = owner.owner
      const read = this.#read(item, marks?.get(item), owner)
      this.#items.push(read)
      if (read.plugin?.isNotable) this.#notable.push(read)
      if (read.plugin ? read.plugin.isPrivate : field.isPrivate(item.type)) owner = read
    }
  }

  #read(stored: StoredItem, mark: string | undefined, owner: WalkItem | undefined): WalkItem {
    const { id, type, depth } = stored
    const plugin = this.#field.plugins.get(type)
    const item: WalkItem = {
      id,
      type,
      depth,
      plugin,
      mark,
      values: {},
      data: undefined,
      failed: false,
      owner,
      admits: false,
    }
    if (!plugin) return item
    try {
      const current = currentItem(plugin, stored)
      if (isOutdated(plugin, current)) throw new Error('It could not be upgraded')
      const { values } = item
      const { fields } = current
      for (const { name, read } of plugin.slots) values[name] = read(fields, this.#scope)
    } catch (error) {
      item.failed = true
      this.#scope.state?.survive(item, error)
    }
    return item
  }

  get #usable(): UsableItem[] {
    return this.#items.filter(isUsable)
  }

  /** @internal The plugins that it shows, of those that do more than render. */
  get notablePlugins(): Plugin[] {
    return this.#notable.filter(isUsable).map(({ plugin }) => plugin)
  }

  get length(): number {
    return this.#usable.length
  }

  *[Symbol.iterator](): Iterator<FlexItem<Item>> {
    for (const { id, type, depth, plugin, values } of this.#usable) {
      const { head, title = type } = plugin.type
      yield {
        id,
        type,
        depth,
        fields: values,
        get head() {
          return formatHead(head, firstLanguage(title), (path) => textAt(values, path))
        },
      } as FlexItem<Item>
    }
  }

  /** The items as markup. The options go to the renderer, for this render only. */
  render(options?: Options): Html {
    const { renderer } = this.#field
    return new Walk(
      this.#state,
      this.#scope,
      renderer,
      this.#items,
      options ?? {},
      this.#rendererData,
    ).run()
  }

  /** Printing the field itself is a slip, since only `render` gives its markup. */
  toString(): string {
    this.#scope.state?.warn('A flex field is printed without .render(), and so prints nothing')
    return ''
  }

  /** @internal So that JSX asks for its text too, and does not pass over it. */
  get isEscaped(): true {
    return true
  }

  /** @internal The items that everyone sees. */
  get publicItems(): { type: ItemType; values: Stored }[] {
    return this.#usable.flatMap(({ owner, plugin, values }) =>
      owner || plugin.isPrivate ? [] : { type: plugin.type, values },
    )
  }

  /**
   * Calls a method on each item whose plugin has it. With a collector, that is handed to each and
   * returned; without, the strings that they return are joined.
   *
   * @example
   * flex.invoke('textindex', new TextIndex()).text()
   */
  invoke(method: MethodName<Item>): string
  invoke<Method extends MethodName<Item>, C extends Collector<Item, Method>>(
    method: Method,
    collector: C,
  ): C
  invoke(method: string, collector?: unknown): unknown {
    let joined = ''
    for (const { plugin, values } of this.#usable) {
      const member = own(plugin.type as unknown as Stored, method)
      if (typeof member !== 'function') continue
      const result = member.call(plugin.type, values, collector)
      if (collector === undefined) joined += result ?? ''
    }
    return collector === undefined ? joined : collector
  }

  /** @internal Like `invoke('textindex')`, but without private items and their children, and one that fails does not stop a save. */
  index(index: TextIndex): void {
    for (const { id, type, plugin, values } of this.#usable) {
      try {
        if (!plugin.isPrivate) plugin.type.textindex?.(values as never, index)
      } catch (error) {
        console.error(`Item ${id} (${type}) is left out of the search index:`, error)
      }
    }
  }

  /** @internal Starts the `load` of the renderer and of each item, all at once. */
  load(): Promise<unknown>[] {
    const state = this.#state
    const { renderer } = this.#field
    const loads = renderers(renderer).map(async (each, index) => {
      try {
        this.#rendererData[index] = await each.load?.(this as unknown as Flex, state.context)
      } catch (error) {
        if (!isGuestsAnswer(this.#scope, error)) throw error
        for (const item of this.#items) item.failed = true
      }
    })
    return [...loads, ...this.#loadUnder(undefined, state)]
  }

  /** Items under a private one load only after it has admitted the visitor. */
  #loadUnder(owner: WalkItem | undefined, state: RenderState): Promise<void>[] {
    return this.#notable
      .filter(isUsable)
      .filter((item) => item.owner === owner && (item.plugin.isPrivate || item.plugin.type.load))
      .map((item) => this.#loadItem(item, state))
  }

  async #loadItem(item: UsableItem, state: RenderState): Promise<void> {
    const { type, settings, isPrivate } = item.plugin
    try {
      const ctx = Object.assign(new Context(state, this.#scope), {
        settings: settings[state.language.code],
      })
      item.data = await type.load?.(item.values as never, ctx)
      item.admits = isPrivate && admits(item, ctx)
    } catch (error) {
      item.failed = true
      if (isGuestsAnswer(this.#scope, error)) return
      if (this.#field.renderer.strict || state.endsRender(error)) throw error
      state.survive(item, error)
    }
    if (item.admits) await Promise.all(this.#loadUnder(item, state))
  }

  get #state(): RenderState {
    if (!this.#scope.state)
      throw new Error('A flex field renders only while a page is being served')
    return this.#scope.state
  }
}
