import { signal } from '@preact/signals'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { type StoredItem, storedItems } from '../../core/schema/stored-items.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { headOf } from '../editing/describe.ts'
import type { Editing } from '../editing/editing.ts'
import { firstWritable, textTypeOf } from '../editing/formats.ts'
import { columnsOf, newItem, pluginFor } from '../editing/items.ts'
import {
  branchAt,
  duplicate,
  endOf,
  type Items,
  insert,
  levelled,
  parentOf,
  remove,
  withNewIds,
} from '../editing/outline.ts'
import { announcement, tell } from '../state/notices.ts'
import { plural } from '../ui/screen.tsx'
import { chooseOffer, offersIn } from './palette.tsx'

/** In local storage, so that it reaches other pages and tabs without asking for the clipboard. */
const CLIPBOARD = 'flexedge clipboard'

export type Where = 'inside' | 'after'

const copiedItems = (): Items => storedItems(JSON.parse(localStorage.getItem(CLIPBOARD) ?? '[]'))

const lists = new WeakMap<Editing, Map<FieldDescription, BlockList>>()

/** What can be done to the items of one flex field. */
export class BlockList {
  readonly editing: Editing
  readonly field: FieldDescription
  readonly folded = signal<ReadonlySet<string>>(new Set())
  /** The one row that Tab stops at. */
  readonly current = signal<string | undefined>(undefined)
  /** Where the focus goes once the list has rendered. */
  readonly focus = signal<{ id: string | undefined } | undefined>(undefined)

  /** The form and the preview share it. */
  static of(editing: Editing, field: FieldDescription): BlockList {
    const known = lists.get(editing) ?? new Map<FieldDescription, BlockList>()
    const list = known.get(field) ?? new BlockList(editing, field)
    lists.set(editing, known.set(field, list))
    return list
  }

  private constructor(editing: Editing, field: FieldDescription) {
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

  update(id: string, change: (item: StoredItem) => StoredItem): void {
    this.editing.setField(this.field.name, (stored) =>
      storedItems(stored).map((item) => (item.id === id ? change(item) : item)),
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

  /** Puts the focus on a row. In the preview, it only selects the block. */
  show(id: string | undefined): void {
    this.reveal(id)
    if (this.editing.surface === 'form') this.focus.value = { id }
    else this.editing.selected.value = id ? { field: this.field.name, id } : undefined
  }

  /** Puts the caret in a block: in the preview where it is begun by typing, and else in its form. */
  open({ id, type }: StoredItem, isNew = false): void {
    const { editing, field } = this
    const first = editing.surface === 'preview' && firstWritable(pluginFor(field, { type }))
    if (first) editing.writeAt(`${field.name}.${id}.${first.name}`, isNew)
    else editing.seek(`${field.name}.${id}`)
  }

  toggleFold(id: string): void {
    this.folded.value = this.folded.value.symmetricDifference(new Set([id]))
  }

  toggleForm(id: string): void {
    const isOpen =
      this.editing.selected.value?.id === id &&
      this.editing.selected.value.field === this.field.name
    if (isOpen) this.editing.selected.value = undefined
    else this.editing.seek(`${this.field.name}.${id}`)
  }

  toggleHidden(id: string): void {
    this.update(id, ({ hidden, ...item }) => (hidden ? item : { ...item, hidden: true }))
  }

  /** Without an id, at the end. */
  async add(id?: string, where: Where = 'after'): Promise<void> {
    const offer = await chooseOffer('Add a block', offersIn(this.field))
    if (offer) this.addItems(offer.items(), id, where)
  }

  addItems(branch: Items, id?: string, where: Where = 'after'): void {
    this.#set(this.#inserted(this.items, id, where, branch))
    this.#begin(branch)
  }

  /** Parts a block of rich text, and puts others between its halves. */
  split(id: string, name: string, [before, after]: [string, string], branch: Items): void {
    const index = this.indexOf(id)
    const item = this.items[index] as StoredItem
    const half = (text: string): StoredItem => ({
      ...item,
      fields: { ...item.fields, [name]: text },
    })
    const end = endOf(this.items, index)
    const isKept = before !== '' || end > index + 1
    // In a grid, a block beside it would begin the next column.
    const isCell = this.#isCell(index)
    const [at, depth] = isKept && isCell ? [index + 1, item.depth + 1] : [end, item.depth]
    const next = this.items[at]
    // After an image or the like there has to be a text to go on in.
    const needsText =
      !this.#firstWritten(branch) && (next?.type !== item.type || next.depth !== depth)
    const tail =
      after || needsText ? withNewIds([{ ...half(after), depth: Number(isCell && !isKept) }]) : []
    const items = insert(this.items.with(index, half(before)), at, depth, [...branch, ...tail])
    this.editing.setField(this.field.name, () => (isKept ? items : items.toSpliced(index, 1)))
    this.#begin(branch)
  }

  /** Goes on in a text after a block, or within one that holds others. Without an id, at the top. */
  continueAfter(id?: string): void {
    const plugin = textTypeOf(this.field)
    const index = this.indexOf(id)
    const [item, next] = [this.items[index], this.items[index + 1]]
    if (!plugin) return
    const where =
      item && (pluginFor(this.field, item)?.container || this.#isCell(index)) ? 'inside' : 'after'
    const isBlank =
      next?.type === plugin.name && !next.hidden && Object.values(next.fields).every(isEmpty)
    const depth = (item?.depth ?? 0) + Number(where === 'inside')
    const text = next && (!item || (isBlank && next.depth === depth)) ? next : newItem(plugin)
    if (text !== next)
      this.#set(
        insert(
          this.items,
          item && where === 'after' ? endOf(this.items, index) : index + 1,
          depth,
          [text],
        ),
      )
    this.open(text)
  }

  async changeType(id: string): Promise<void> {
    const types = offersIn(this.field).filter(({ plugin }) => plugin)
    const [offer, { retyped }] = await Promise.all([
      chooseOffer('Change the type', types),
      import('../convert/confirm.tsx'),
    ])
    const branch = branchAt(this.items, this.indexOf(id))
    if (!offer?.plugin || offer.plugin.name === branch[0]?.type) return
    const items = await retyped(this.editing, this.field, branch, offer.plugin)
    if (!items) return
    this.editing.setField(this.field.name, () =>
      this.items.toSpliced(this.indexOf(id), 1, ...items),
    )
    if (items.length > 1)
      tell(`Changed to ${offer.title}. What that has no field for is in the next block.`)
    else announcement.value = `Changed to ${offer.title}`
    this.show(id)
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
    this.#set(this.#inserted(this.items, id, 'after', branch))
    this.show(branch[0]?.id)
  }

  #isCell(index: number): boolean {
    const parent = this.items[parentOf(this.items, index)]
    return parent !== undefined && columnsOf(this.field, parent) > 0
  }

  #firstWritten(branch: Items): StoredItem | undefined {
    return branch.find((item) => firstWritable(pluginFor(this.field, item)))
  }

  #begin(branch: Items): void {
    const first = this.#firstWritten(branch) ?? branch[0]
    if (first) this.open(first, true)
  }

  /** A block that belongs `within` another type goes into one of that, if one ends just there. */
  #inserted(items: Items, id: string | undefined, where: Where, branch: Items): Items {
    const within = branch[0] && pluginFor(this.field, branch[0])?.within
    const index = items.findIndex((item) => item.id === id)
    const at = index < 0 ? items.length : endOf(items, index)
    const depth = (items[index]?.depth ?? 0) + Number(where === 'inside')
    let owner = within ? at - 1 : -1
    while (owner >= 0 && items[owner]?.type !== within) owner = parentOf(items, owner)
    return insert(items, at, Math.max(depth, (items[owner]?.depth ?? -1) + 1), branch)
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
