/** Blocks whose columns are chosen by picture, and the cells in them. */

import type { BlockDescription, FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { isEmpty, own, sameJson } from '../../core/utils/json.ts'
import { blockTypeFor, newBlock } from './blocks.ts'
import { isWritable, textTypeOf } from './formats.ts'
import { type Blocks, branchAt, childrenOf, endOf, insert } from './outline.ts'

/** Of a grid, or any block whose columns are chosen by picture. Else 0. */
export function columnsOf(blocksField: FieldDescription, block: StoredBlock | undefined): number {
  const field =
    block && blockTypeFor(blocksField, block)?.fields.find(({ input }) => input === 'columns')
  return field ? String(own(block.fields, field.name) ?? field.default ?? '1').split(':').length : 0
}

/** The type that a new grid's cells have, if the field has that. */
export function startingCellOf(
  blocksField: FieldDescription,
  grid: StoredBlock | undefined,
): BlockDescription | undefined {
  const first = grid && blockTypeFor(blocksField, grid)?.palette?.children?.[0]
  return first && columnsOf(blocksField, grid) > 0 ? blockTypeFor(blocksField, first) : undefined
}

/** The same, unless a child has another type. In such a grid, any block is a cell. */
export function cellTypeOf(
  blocksField: FieldDescription,
  blocks: Blocks,
  index: number,
): BlockDescription | undefined {
  const cellType = startingCellOf(blocksField, blocks[index])
  return cellType && childrenOf(blocks, index).every((at) => blocks[at]?.type === cellType.name)
    ? cellType
    : undefined
}

/** A column only holds other blocks, whereas a cell such as a card has words of its own. */
export const isColumn = (cellType: BlockDescription | undefined): boolean =>
  cellType?.container === true && !cellType.fields.some(isWritable)

/** Whether a cell is as it was added, but for empty texts in it. */
export function isEmptyCell(blocksField: FieldDescription, blocks: Blocks, index: number): boolean {
  return branchAt(blocks, index).every((block, at) => {
    const blockType = blockTypeFor(blocksField, block)
    if (!blockType || (at > 0 && blockType !== textTypeOf(blocksField))) return false
    const { fields } = newBlock(blockType)
    return Object.entries(block.fields).every(
      ([name, value]) => isEmpty(value) || sameJson(value, own(fields, name)),
    )
  })
}

/** After a grid's columns have changed from `before`: more of them fill its last row, and spare empty cells go. */
export function fitCells(
  blocksField: FieldDescription,
  blocks: Blocks,
  index: number,
  before: number,
): Blocks {
  const cellType = cellTypeOf(blocksField, blocks, index)
  const columns = columnsOf(blocksField, blocks[index])
  // One column is also what a grid without a choice has, whose cells make no rows.
  if (!cellType || columns === before || columns < 2) return blocks
  const cells = childrenOf(blocks, index).filter((at) => !blocks[at]?.hidden)
  const used = cells.findLastIndex((at) => !isEmptyCell(blocksField, blocks, at)) + 1
  const wanted = Math.max(Math.ceil(used / columns), 1) * columns
  const spare = new Set(cells.slice(wanted).flatMap((at) => branchAt(blocks, at)))
  const missing = columns > before ? wanted - cells.length : 0
  return insert(
    blocks,
    endOf(blocks, index),
    (blocks[index]?.depth ?? 0) + 1,
    Array.from({ length: missing }, () => newBlock(cellType)),
  ).filter((block) => !spare.has(block))
}
