/** Blocks that only the preview has, so that an empty page or column can be clicked and written in. */

import type { FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { newBlock } from '../editing/blocks.ts'
import { cellTypeOf, columnsOf, isColumn, startingCellOf } from '../editing/columns.ts'
import { firstWritable, textTypeOf } from '../editing/formats.ts'
import { type Blocks, childrenOf, endOf, insert, parentOf } from '../editing/outline.ts'

const append = (blocks: Blocks, parent: number, children: Blocks): Blocks =>
  parent < 0
    ? insert(blocks, 0, 0, children)
    : insert(blocks, endOf(blocks, parent), (blocks[parent]?.depth ?? 0) + 1, children)

/** The indexes of the columns, in any grid. */
export const columnsIn = (blocksField: FieldDescription, blocks: Blocks): number[] =>
  blocks.flatMap((block, index) => {
    const cellType = startingCellOf(blocksField, block)
    return isColumn(cellType)
      ? childrenOf(blocks, index).filter((at) => blocks[at]?.type === cellType?.name)
      : []
  })

/** Fills each grid's first row, and adds an empty text to each empty column, or to an empty page. */
export function withOffered(
  blocksField: FieldDescription,
  blocks: Blocks,
  isFirst: boolean,
): Blocks {
  const textType = textTypeOf(blocksField)
  if (!textType || !firstWritable(textType)) return blocks
  if (blocks.length === 0) return isFirst ? [newBlock(textType)] : []
  const filled = blocks.reduceRight((list: Blocks, block, index) => {
    const columns = columnsOf(blocksField, block)
    const cellType = cellTypeOf(blocksField, list, index)
    if (columns === 0 || (cellType && !isColumn(cellType))) return list
    const length = columns - childrenOf(list, index).length
    const cells = Array.from({ length }, () => newBlock(cellType ?? textType))
    return append(list, index, cells)
  }, blocks)
  return columnsIn(blocksField, filled)
    .filter((index) => childrenOf(filled, index).every((at) => filled[at]?.hidden))
    .sort((a, b) => b - a)
    .reduce((list, index) => append(list, index, [newBlock(textType)]), filled)
}

/** Makes an offered block real, with its column and the cells before that. */
export function withTaken(blocks: Blocks, offered: Blocks, index: number): Blocks {
  const indexIn = (list: Blocks, at: number): number =>
    list.findIndex(({ id }) => id === offered[at]?.id)
  if (index < 0 || indexIn(blocks, index) >= 0) return blocks
  const parent = parentOf(offered, index)
  const list = withTaken(blocks, offered, parent)
  const owner = indexIn(list, parent)
  // By their number, since the render may be older than the columns before it.
  const filled = owner < 0 ? 0 : childrenOf(list, owner).length
  const wanted = parent < 0 ? [index] : childrenOf(offered, parent).filter((at) => at <= index)
  const made = wanted
    .slice(Math.min(filled, wanted.length - 1))
    .map((at) => ({ ...(offered[at] as StoredBlock), fields: {} }))
  return append(list, owner, made)
}
