import { signal } from '@preact/signals'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { type StoredBlock, storedBlocks } from '../../core/schema/stored-blocks.ts'
import { isEmpty, own } from '../../core/utils/json.ts'
import { blockTypeFor, newBlock } from '../editing/blocks.ts'
import { cellTypeOf, columnsOf, fitCells, isColumn } from '../editing/columns.ts'
import { summaryOf } from '../editing/describe.ts'
import type { Editing } from '../editing/editing.ts'
import { firstWritable, textTypeOf } from '../editing/formats.ts'
import {
  type Blocks,
  branchAt,
  closest,
  duplicate,
  endOf,
  insert,
  levelled,
  parentOf,
  remove,
  withNewIds,
} from '../editing/outline.ts'
import { peerAround, place, type Where, withOwners } from '../editing/place.ts'
import type { Change } from '../fields/control.ts'
import { announcement, notify } from '../state/notices.ts'
import { plural } from '../ui/screen.tsx'
import { chooseOffer, offersIn } from './palette.tsx'

/** In local storage, so that it reaches other pages and tabs without asking for the clipboard. */
const CLIPBOARD = 'flexedge clipboard'

const copiedBlocks = (): Blocks => storedBlocks(JSON.parse(localStorage.getItem(CLIPBOARD) ?? '[]'))

const lists = new WeakMap<Editing, Map<FieldDescription, BlockList>>()

/** What can be done to the blocks of one field. */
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

  get blocks(): Blocks {
    return levelled(storedBlocks(this.editing.content.value.fields[this.field.name]))
  }

  indexOf(id: string | undefined): number {
    return this.blocks.findIndex((block) => block.id === id)
  }

  /** Applies an operation of the outline, and keeps the focus on the block. */
  apply(id: string, operation: (blocks: Blocks, index: number) => Blocks): void {
    this.#set(operation(this.blocks, this.indexOf(id)))
    const index = this.indexOf(id)
    const block = this.blocks[index] as StoredBlock
    announcement.value = `${summaryOf(this.field, block).text}: position ${index + 1}, level ${block.depth + 1}`
    this.show(id)
  }

  update(id: string, change: (block: StoredBlock) => StoredBlock): void {
    this.editing.setField(this.field.name, (stored) =>
      storedBlocks(stored).map((block) => (block.id === id ? change(block) : block)),
    )
  }

  /** A grid's cells follow its columns, in the same step of the history. */
  setValue(id: string, name: string, change: Change): void {
    const { editing, field, blocks } = this
    const index = this.indexOf(id)
    const block = blocks[index]
    const fieldPath = `${field.name}.${id}.${name}`
    if (!block || !cellTypeOf(field, blocks, index)) {
      editing.setValueAt(fieldPath, change)
      return
    }
    const fields = { ...block.fields, [name]: change(own(block.fields, name)) }
    const changed = blocks.with(index, { ...block, fields })
    const fitted = fitCells(field, changed, index, columnsOf(field, block))
    editing.setField(field.name, () => fitted, fieldPath)
  }

  /** Unfolds a block's ancestors. */
  reveal(id: string | undefined): void {
    const { blocks } = this
    const folded = new Set(this.folded.peek())
    for (let at = parentOf(blocks, this.indexOf(id)); at >= 0; at = parentOf(blocks, at))
      folded.delete(blocks[at]?.id ?? '')
    if (folded.size < this.folded.peek().size) this.folded.value = folded
  }

  /** Puts the focus on a row. In the preview, it only selects the block. */
  show(id: string | undefined): void {
    this.reveal(id)
    if (this.editing.surface === 'form') this.focus.value = { id }
    else this.editing.selected.value = id ? { field: this.field.name, id } : undefined
  }

  /** Puts the caret in a block: in the preview where it is begun by typing, and else in its form. */
  open({ id, type }: StoredBlock, isNew = false): void {
    const { editing, field } = this
    const first = editing.surface === 'preview' && firstWritable(blockTypeFor(field, { type }))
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
    this.update(id, ({ hidden, ...block }) => (hidden ? block : { ...block, hidden: true }))
  }

  /** Without an id, at the end. */
  async add(id?: string, where: Where = 'after'): Promise<void> {
    const cellType = where === 'inside' && cellTypeOf(this.field, this.blocks, this.indexOf(id))
    // Cells that are no columns leave no room for other blocks.
    const offers = offersIn(this.field).filter(
      ({ blockType }) => !cellType || isColumn(cellType) || blockType === cellType,
    )
    const offer = await chooseOffer('Add a block', offers)
    if (offer) this.addBlocks(offer.blocks(), id, where)
  }

  addBlocks(branch: Blocks, id?: string, where: Where = 'after'): void {
    const { blocks } = this
    this.#set(place(this.field, blocks, this.indexOf(id), where, branch))
    this.#begin(branch, blocks)
  }

  /** Parts a block of rich text, and puts others between its halves. */
  split(id: string, name: string, [before, after]: [string, string], branch: Blocks): void {
    const index = this.indexOf(id)
    const block = this.blocks[index] as StoredBlock
    const parent = parentOf(this.blocks, index)
    if (peerAround(this.field, this.blocks, parent, branch) >= 0) {
      this.addBlocks(branch, id)
      return
    }
    const whole = withOwners(this.field, this.blocks, parent, branch)
    const half = (text: string): StoredBlock => ({
      ...block,
      fields: { ...block.fields, [name]: text },
    })
    const end = endOf(this.blocks, index)
    // In a grid, a block beside it would begin the next column.
    const isCell = this.#isCell(index)
    // The text after it would otherwise go among the new block's own cells.
    const holdsCell = isCell && cellTypeOf(this.field, whole, 0) !== undefined
    const isKept = before !== '' || end > index + 1 || holdsCell
    const [at, depth] = isKept && isCell ? [index + 1, block.depth + 1] : [end, block.depth]
    const next = this.blocks[at]
    // After an image or the like there has to be a text to go on in.
    const needsText =
      !this.#firstWritten(branch) && (next?.type !== block.type || next.depth !== depth)
    const tail =
      after || needsText ? withNewIds([{ ...half(after), depth: Number(isCell && !isKept) }]) : []
    const blocks = insert(this.blocks.with(index, half(before)), at, depth, [...whole, ...tail])
    const old = this.blocks
    this.editing.setField(this.field.name, () => (isKept ? blocks : blocks.toSpliced(index, 1)))
    this.#begin(branch, old)
  }

  /** Goes on in a text after a block, or within one that holds others. Without an id, at the top. */
  continueAfter(id?: string): void {
    const blockType = textTypeOf(this.field)
    const index = this.indexOf(id)
    const [block, next] = [this.blocks[index], this.blocks[index + 1]]
    if (block && next && this.#isOwnPart(block, next)) {
      if (firstWritable(blockTypeFor(this.field, next))) this.open(next)
      else this.continueAfter(next.id)
      return
    }
    if (!blockType) return
    const where =
      block && (blockTypeFor(this.field, block)?.container || this.#isCell(index))
        ? 'inside'
        : 'after'
    const isBlank =
      next?.type === blockType.name && !next.hidden && Object.values(next.fields).every(isEmpty)
    const depth = (block?.depth ?? 0) + Number(where === 'inside')
    const text = next && (!block || (isBlank && next.depth === depth)) ? next : newBlock(blockType)
    if (text !== next)
      this.#set(
        insert(
          this.blocks,
          block && where === 'after' ? endOf(this.blocks, index) : index + 1,
          depth,
          [text],
        ),
      )
    this.open(text)
  }

  async changeType(id: string): Promise<void> {
    const parent = parentOf(this.blocks, this.indexOf(id))
    const types = offersIn(this.field).filter(
      ({ blockType }) =>
        blockType && (!blockType.within || closest(this.blocks, parent, blockType.within) >= 0),
    )
    const [offer, { retyped }] = await Promise.all([
      chooseOffer('Change the type', types),
      import('../convert/confirm.tsx'),
    ])
    const branch = branchAt(this.blocks, this.indexOf(id))
    if (!offer?.blockType || offer.blockType.name === branch[0]?.type) return
    const blocks = await retyped(this.editing, this.field, branch, offer.blockType)
    if (!blocks) return
    this.editing.setField(this.field.name, () =>
      this.blocks.toSpliced(this.indexOf(id), 1, ...blocks),
    )
    if (blocks.length > 1)
      notify(`Changed to ${offer.title}. Content that did not fit is in the next block.`)
    else announcement.value = `Changed to ${offer.title}`
    this.show(id)
  }

  duplicate(id: string): void {
    const end = endOf(this.blocks, this.indexOf(id))
    this.#set(duplicate(this.blocks, this.indexOf(id)))
    this.show(this.blocks[end]?.id)
  }

  remove(id: string): void {
    const index = this.indexOf(id)
    notify(`Removed ${plural(branchAt(this.blocks, index).length, 'block')}. You can undo that.`)
    this.#set(remove(this.blocks, index))
    this.show((this.blocks[index] ?? this.blocks.at(-1))?.id)
  }

  copy(id: string): void {
    const branch = branchAt(this.blocks, this.indexOf(id))
    localStorage.setItem(CLIPBOARD, JSON.stringify(branch))
    notify(`${plural(branch.length, 'block')} copied`)
  }

  paste(id?: string): void {
    const branch = withNewIds(copiedBlocks())
    const foreign = branch.find((block) => !blockTypeFor(this.field, block))
    if (foreign)
      return void notify(`Blocks of the type “${foreign.type}” cannot be used here.`, true)
    if (branch.length === 0) return
    this.#set(place(this.field, this.blocks, this.indexOf(id), 'after', branch))
    this.show(branch[0]?.id)
  }

  #isCell(index: number): boolean {
    return columnsOf(this.field, this.blocks[parentOf(this.blocks, index)]) > 0
  }

  /** Such as the first of a list of features, before which a text would be out of place. */
  #isOwnPart(block: StoredBlock, next: StoredBlock): boolean {
    return (
      next.depth > block.depth &&
      blockTypeFor(this.field, next)?.within === block.type &&
      blockTypeFor(this.field, block)?.palette?.children?.[0]?.type === next.type
    )
  }

  #firstWritten(branch: Blocks): StoredBlock | undefined {
    return branch.find((block, index) => {
      const first = firstWritable(blockTypeFor(this.field, block))
      if (!first || first.required || this.editing.surface === 'form') return first
      // The preview has no placeholder for the empty title of a block with children.
      return (
        endOf(branch, index) === index + 1 ||
        !isEmpty(own(block.fields, first.name) ?? first.default)
      )
    })
  }

  /** `before` is the list as it was without the branch. */
  #begin(branch: Blocks, before: Blocks): void {
    const first = this.#firstWritten(branch) ?? branch[0]
    const index = this.indexOf(branch[0]?.id)
    const owner = this.blocks[parentOf(this.blocks, index)]
    const ownerType = owner && blockTypeFor(this.field, owner)
    const missing = ownerType?.fields.find(
      (each) => each.required && isEmpty(own(owner?.fields, each.name) ?? each.default),
    )
    // A new form around its first field has to be named, or it cannot be published.
    if (owner && missing && !before.some(({ id }) => id === owner.id))
      this.editing.seek(`${this.field.name}.${owner.id}.${missing.name}`)
    else if (first) this.open(first, true)
  }

  #set(blocks: Blocks): void {
    const before = this.blocks
    const isSame =
      blocks.length === before.length &&
      blocks.every(
        ({ id, depth }, index) => before[index]?.id === id && before[index].depth === depth,
      )
    if (!isSame) this.editing.setField(this.field.name, () => blocks)
  }
}
