import type { Html } from '../render/html.ts'
import { Walk, type WalkItem } from '../render/walk.ts'
import { type Field, readField, type Values } from '../schema/field.ts'
import type { ItemType } from '../schema/item.ts'
import { type Renderer, renderers } from '../schema/renderer.ts'
import { isRecord, own, type Stored } from '../schema/values.ts'
import type { Scope } from './graph.ts'
import type { TextIndex } from './text-index.ts'
import type { Visit } from './visit.ts'

export interface StoredItem {
  id: string
  type: string
  depth: number
  hidden?: true
  fields: Stored
}

export interface Plugins {
  readonly renderer: Renderer
  readonly itemTypes: ReadonlyMap<string, ItemType>
}

/** An item met while iterating. Its `type` narrows its `fields`. */
export type FlexItem<Item> =
  Item extends ItemType<infer Name, infer F>
    ? {
        readonly id: string
        readonly type: Name
        readonly depth: number
        readonly fields: Values<F>
      }
    : never

type CollectorsOf<Item> = Item extends { '~collectors'?: infer C }
  ? C & { textindex: TextIndex }
  : never
type MethodName<Item> = ItemType extends Item
  ? string
  : CollectorsOf<Item> extends infer C
    ? C extends unknown
      ? keyof C & string
      : never
    : never
/** What satisfies the method in every item that has it. */
type Collector<Item, Method> = (
  CollectorsOf<Item> extends infer C
    ? C extends unknown
      ? Method extends keyof C
        ? (collector: C[Method]) => void
        : never
      : never
    : never
) extends (collector: infer Needed) => void
  ? Needed
  : unknown

/** The items of a stored value, which may be from a time when the field had another type. */
export const storedItems = (stored: unknown): StoredItem[] =>
  Array.isArray(stored) && isRecord(stored[0]) && isRecord(stored[0].fields) ? stored : []

/** The value of a flex field. Hidden items and their descendants are left out of everything. */
export class Flex<Options = never, Item extends ItemType = ItemType>
  implements Iterable<FlexItem<Item>>
{
  readonly #field: Plugins
  readonly #scope: Scope
  readonly #items: WalkItem[] = []
  readonly #rendererData: unknown[] = []

  /** @internal */
  constructor(field: Plugins, stored: readonly StoredItem[], scope: Scope) {
    this.#field = field
    this.#scope = scope
    let hiddenDepth = Number.POSITIVE_INFINITY
    for (const { id, type, depth, hidden, fields } of stored) {
      if (depth > hiddenDepth) continue
      hiddenDepth = hidden ? depth : Number.POSITIVE_INFINITY
      if (hidden) continue
      const plugin = field.itemTypes.get(type)
      const values: Stored = {}
      for (const name in plugin?.fields) {
        values[name] = readField(plugin.fields[name] as Field, own(fields, name), scope)
      }
      this.#items.push({ id, type, depth, plugin, values, data: undefined, failed: false })
    }
  }

  get length(): number {
    return this.#items.filter((item) => item.plugin).length
  }

  *[Symbol.iterator](): Iterator<FlexItem<Item>> {
    for (const { id, type, depth, plugin, values } of this.#items) {
      if (plugin) yield { id, type, depth, fields: values } as FlexItem<Item>
    }
  }

  /** The items as markup. The options go to the renderer, for this render only. */
  render(options?: Options): Html {
    const { renderer } = this.#field
    return new Walk(this.#visit, renderer, this.#items, options ?? {}, this.#rendererData).run()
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
    for (const { plugin, values } of this.#items) {
      const member = own(plugin as Stored | undefined, method)
      if (typeof member !== 'function') continue
      const result = member.call(plugin, values, collector)
      if (collector === undefined) joined += result ?? ''
    }
    return collector === undefined ? joined : collector
  }

  /** @internal Like `invoke('textindex')`, but one failing plugin does not stop a page from being saved. */
  index(index: TextIndex): void {
    for (const { id, type, plugin, values } of this.#items) {
      try {
        plugin?.textindex?.(values as never, index)
      } catch (error) {
        console.error(`Item ${id} (${type}) is left out of the search index:`, error)
      }
    }
  }

  /** @internal Starts the `load` of the renderer and of each item, all at once. */
  load(): Promise<unknown>[] {
    const visit = this.#visit
    const { renderer } = this.#field
    const loads = renderers(renderer).map(async (each, index) => {
      this.#rendererData[index] = await each.load?.(this as unknown as Flex, visit.context)
    })
    for (const item of this.#items) if (item.plugin?.load) loads.push(this.#loadItem(item, visit))
    return loads
  }

  async #loadItem(item: WalkItem, visit: Visit): Promise<void> {
    try {
      item.data = await item.plugin?.load?.(item.values as never, visit.context)
    } catch (error) {
      if (this.#field.renderer.strict || visit.isAnswer(error)) throw error
      item.failed = true
      visit.survive(item, error)
    }
  }

  get #visit(): Visit {
    if (!this.#scope.visit)
      throw new Error('A flex field renders only while a page is being served')
    return this.#scope.visit
  }
}
