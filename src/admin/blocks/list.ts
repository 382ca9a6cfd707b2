import { signal } from '@preact/signals'
import type { FieldDescription, ItemDescription } from '../../schema/describe.ts'
import { type StoredItem, storedItems } from '../../schema/stored-items.ts'
import { headOf, pluginFor } from '../editing/describe.ts'
import type { Editing } from '../editing/editing.ts'
import {
  branchAt,
  duplicate,
  endOf,
  type Items,
  insert,
  levelled,
  newId,
  parentOf,
  remove,
  withNewIds,
} from '../editing/outline.ts'
import { sharedValues } from '../fields/shared-values.ts'
import { announcement, tell } from '../state/notices.ts'
import { titleOf } from '../state/site.ts'
import { plural } from '../ui/screen.tsx'
import { chooseType } from './palette.tsx'

/** In local storage, so that it reaches other pages and tabs without asking for the clipboard. */
const CLIPBOARD = 'flexedge clipboard'

export type Where = 'inside' | 'after'

const copiedItems = (): Items => storedItems(JSON.parse(localStorage.getItem(CLIPBOARD) ?? '[]'))

const blank = ({ name, version }: ItemDescription): StoredItem => ({
  id: newId(),
  type: name,
  depth: 0,
  version,
  fields: {},
})

/** What can be done to the items of one flex field. */
export class BlockList {
  readonly editing: Editing
  readonly field: FieldDescription
  readonly folded = signal<ReadonlySet<string>>(new Set())
  /** The one row that Tab stops at. */
  readonly current = signal<string | undefined>(undefined)
  /** Where the focus goes once the list has rendered. */
  readonly focus = signal<{ id: string | undefined; inForm: boolean } | undefined>(undefined)

  constructor(editing: Editing, field: FieldDescription) {
    this.editing = editing
    this.field = field
  }

  get items(): Items {
    return levelled(storedItems(this.editing.content.value.fields[this.field.name]))
  }

  indexOf(id: string | undefined): number {
    return this.items.findIndex((item) => item.id === id)
  }

  /** Applies an operation of the outline, and keeps the focus on the item. */
  apply(id: string, operation: (items: Items, index: number) => Items): void {
    this.#set(operation(this.items, this.indexOf(id)))
    const index = this.indexOf(id)
    const item = this.items[index] as StoredItem
    announcement.value = `${headOf(this.field, item).text}: position ${index + 1}, level ${item.depth + 1}`
    this.show(id)
  }

  update(id: string, change: (item: StoredItem) => StoredItem, group?: string): void {
    this.editing.setField(
      this.field.name,
      (stored) => storedItems(stored).map((item) => (item.id === id ? change(item) : item)),
      group,
    )
  }

  /** Unfolds an item's ancestors. */
  reveal(id: string | undefined): void {
    const { items } = this
    const folded = new Set(this.folded.peek())
    for (let at = parentOf(items, this.indexOf(id)); at >= 0; at = parentOf(items, at))
      folded.delete(items[at]?.id ?? '')
    if (folded.size < this.folded.peek().size) this.folded.value = folded
  }

  show(id: string | undefined, inForm = false): void {
    this.reveal(id)
    this.focus.value = { id, inForm }
  }

  toggleFold(id: string): void {
    this.folded.value = this.folded.value.symmetricDifference(new Set([id]))
  }

  toggleForm(id: string): void {
    const isOpen =
      this.editing.selected.value?.id === id &&
      this.editing.selected.value.field === this.field.name
    this.editing.selected.value = isOpen ? undefined : { field: this.field.name, id }
  }

  toggleHidden(id: string): void {
    this.update(id, ({ hidden, ...item }) => (hidden ? item : { ...item, hidden: true }))
  }

  /** Without an id, at the end. */
  async add(id?: string, where: Where = 'after'): Promise<void> {
    const plugin = await chooseType('Add a block', this.field)
    if (!plugin) return
    const item = blank(plugin)
    this.#insert(id, where, [item], plugin.within)
    this.editing.selected.value = { field: this.field.name, id: item.id }
    this.show(item.id, true)
  }

  async changeType(id: string): Promise<void> {
    const plugin = await chooseType('Change the type', this.field)
    if (!plugin) return
    this.update(id, (item) => {
      const fields = sharedValues(pluginFor(this.field, item)?.fields, plugin.fields, item.fields)
      return item.type === plugin.name
        ? item
        : { ...item, type: plugin.name, version: plugin.version, fields }
    })
    announcement.value = `Changed to ${titleOf(plugin)}`
  }

  duplicate(id: string): void {
    const end = endOf(this.items, this.indexOf(id))
    this.#set(duplicate(this.items, this.indexOf(id)))
    this.show(this.items[end]?.id)
  }

  remove(id: string): void {
    const index = this.indexOf(id)
    tell(`Removed ${plural(branchAt(this.items, index).length, 'block')}. You can undo that.`)
    this.#set(remove(this.items, index))
    this.show((this.items[index] ?? this.items.at(-1))?.id)
  }

  copy(id: string): void {
    const branch = branchAt(this.items, this.indexOf(id))
    localStorage.setItem(CLIPBOARD, JSON.stringify(branch))
    tell(`${plural(branch.length, 'block')} copied`)
  }

  paste(id?: string): void {
    const branch = withNewIds(copiedItems())
    const foreign = branch.find((item) => !pluginFor(this.field, item))
    if (foreign)
      return void tell(`This field does not take blocks of the type "${foreign.type}".`, true)
    if (branch.length === 0) return
    this.#insert(id, 'after', branch)
    this.show(branch[0]?.id)
  }

  /** With `within`, it goes into a block of that type, if one ends just there. */
  #insert(id: string | undefined, where: Where, branch: Items, within?: string): void {
    const { items } = this
    const index = this.indexOf(id)
    const at = index < 0 ? items.length : endOf(items, index)
    const depth = (items[index]?.depth ?? 0) + Number(where === 'inside')
    let owner = within ? at - 1 : -1
    while (owner >= 0 && items[owner]?.type !== within) owner = parentOf(items, owner)
    this.#set(insert(items, at, Math.max(depth, (items[owner]?.depth ?? -1) + 1), branch))
  }

  #set(items: Items): void {
    const before = this.items
    const isSame =
      items.length === before.length &&
      items.every(
        ({ id, depth }, index) => before[index]?.id === id && before[index].depth === depth,
      )
    if (!isSame) this.editing.setField(this.field.name, () => items)
  }
}
