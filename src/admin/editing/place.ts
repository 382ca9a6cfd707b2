/** Where new blocks go, so that they can be published and leave a grid's columns as they are. */

import type { FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { blockTypeFor, newBlock } from './blocks.ts'
import { cellTypeOf, isColumn, isEmptyCell } from './columns.ts'
import { type Blocks, childrenOf, closest, endOf, insert, parentOf } from './outline.ts'

export type Where = 'inside' | 'after'

const nested = (parent: StoredBlock, branch: Blocks): Blocks => [
  parent,
  ...branch.map((block) => ({ ...block, depth: block.depth - (branch[0]?.depth ?? 0) + 1 })),
]

const withinOf = (blocksField: FieldDescription, [first]: Blocks): string | undefined =>
  first && blockTypeFor(blocksField, first)?.within

/** Wraps a branch in new blocks of the types that it belongs `within`, unless `parent` is in one. */
export function withOwners(
  blocksField: FieldDescription,
  blocks: Blocks,
  parent: number,
  branch: Blocks,
): Blocks {
  let whole = branch
  // Counted, since two types could be within each other.
  for (const _ of blocksField.items ?? []) {
    const type = withinOf(blocksField, whole)
    const owner = type && closest(blocks, parent, type) < 0 && blockTypeFor(blocksField, { type })
    if (owner) whole = nested(newBlock(owner), whole)
  }
  return whole
}

/** A column that is added from within another goes beside that one. Gives its index, or -1. */
export function peerAround(
  blocksField: FieldDescription,
  blocks: Blocks,
  parent: number,
  branch: Blocks,
): number {
  const within = withinOf(blocksField, branch)
  const peer = closest(blocks, parent, branch[0]?.type)
  return within && peer > closest(blocks, parent, within) ? peer : -1
}

/** Adds a branch after the block at `index`, or at the end of its children. With -1, at the very end. */
export function place(
  blocksField: FieldDescription,
  blocks: Blocks,
  index: number,
  where: Where,
  branch: Blocks,
): Blocks {
  const gap = index < 0 ? blocks.length : endOf(blocks, index)
  const asked = where === 'inside' || index < 0 ? index : parentOf(blocks, index)
  const peer = peerAround(blocksField, blocks, asked, branch)
  if (peer >= 0) return place(blocksField, blocks, peer, 'after', branch)
  // It goes into a block that it belongs within, if one ends just there.
  const parent = Math.max(asked, closest(blocks, gap - 1, withinOf(blocksField, branch)))
  const whole = withOwners(blocksField, blocks, parent, branch)
  const depth = (blocks[parent]?.depth ?? -1) + 1
  const cellType = cellTypeOf(blocksField, blocks, parent)
  if (!cellType || cellType.name === whole[0]?.type) return insert(blocks, gap, depth, whole)

  if (!isColumn(cellType)) return place(blocksField, blocks, parent, 'after', branch)
  const column =
    index === parent
      ? childrenOf(blocks, parent).find(
          (at) => !blocks[at]?.hidden && isEmptyCell(blocksField, blocks, at),
        )
      : index
  return column === undefined
    ? insert(blocks, gap, depth, nested(newBlock(cellType), whole))
    : insert(blocks, endOf(blocks, column), depth + 1, whole)
}
