/** Operations on a flat list of blocks whose depths make a tree. A block's descendants go where it goes. */

import { limits } from '../../core/config/limits.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'

export type Blocks = readonly StoredBlock[]

export const newId = (): string =>
  crypto.getRandomValues(new BigUint64Array(1))[0]?.toString(36) ?? ''

const atDepth = (block: StoredBlock, depth: number): StoredBlock =>
  block.depth === depth ? block : { ...block, depth }

/** The same tree, with depths that start at 0 and grow one at a time, as the other operations expect. */
export function levelled(blocks: Blocks): Blocks {
  const open: number[] = []
  return blocks.map((block) => {
    while ((open.at(-1) ?? -1) >= block.depth) open.pop()
    return atDepth(block, open.push(block.depth) - 1)
  })
}

const depthAt = (blocks: Blocks, index: number): number => blocks[index]?.depth ?? -1

/** The index after a block's last descendant. */
export function endOf(blocks: Blocks, index: number): number {
  let end = index + 1
  while (depthAt(blocks, end) > depthAt(blocks, index)) end++
  return end
}

export const branchAt = (blocks: Blocks, index: number): Blocks =>
  blocks.slice(index, endOf(blocks, index))

export const remove = (blocks: Blocks, index: number): Blocks =>
  blocks.toSpliced(index, endOf(blocks, index) - index)

/** The nearest depth that a gap allows: at most inside the block before it, and adopting none after it. */
export const fitDepth = (blocks: Blocks, gap: number, wanted: number): number =>
  Math.max(Math.min(wanted, depthAt(blocks, gap - 1) + 1), depthAt(blocks, gap), 0)

export function insert(blocks: Blocks, gap: number, depth: number, branch: Blocks): Blocks {
  const shift = fitDepth(blocks, gap, depth) - depthAt(branch, 0)
  return blocks.toSpliced(
    gap,
    0,
    ...branch.map((block) => atDepth(block, Math.min(block.depth + shift, limits.blockDepth))),
  )
}

/** `gap` counts in the list without the branch. */
export const move = (blocks: Blocks, index: number, gap: number, depth: number): Blocks =>
  insert(remove(blocks, index), gap, depth, branchAt(blocks, index))

export const withNewIds = (branch: Blocks): Blocks =>
  branch.map((block) => ({ ...block, id: newId() }))

export const duplicate = (blocks: Blocks, index: number): Blocks =>
  blocks.toSpliced(endOf(blocks, index), 0, ...withNewIds(branchAt(blocks, index)))

/** The nearest block before this one that is no deeper than `depth`. */
const lastUpTo = (blocks: Blocks, index: number, depth: number): number =>
  blocks.findLastIndex((block, other) => other < index && block.depth <= depth)

export const parentOf = (blocks: Blocks, index: number): number =>
  lastUpTo(blocks, index, depthAt(blocks, index) - 1)

/** The indexes of a block's direct children. */
export function childrenOf(blocks: Blocks, index: number): number[] {
  const children: number[] = []
  for (let at = index + 1; depthAt(blocks, at) > depthAt(blocks, index); at = endOf(blocks, at))
    children.push(at)
  return children
}

/** The block itself or its nearest ancestor that has a type, or -1. */
export function closest(blocks: Blocks, index: number, type: string | undefined): number {
  let at = index
  while (at >= 0 && blocks[at]?.type !== type) at = parentOf(blocks, at)
  return at
}

export const indent = (blocks: Blocks, index: number): Blocks =>
  move(blocks, index, index, depthAt(blocks, index) + 1)

/** It comes out after its parent, so that its later siblings stay where they are. */
export function outdent(blocks: Blocks, index: number): Blocks {
  const parent = parentOf(blocks, index)
  return parent < 0
    ? blocks
    : move(blocks, index, endOf(remove(blocks, index), parent), depthAt(blocks, parent))
}

/** Before its previous sibling, or else before its parent. */
export function moveUp(blocks: Blocks, index: number): Blocks {
  const before = lastUpTo(blocks, index, depthAt(blocks, index))
  return before < 0 ? blocks : move(blocks, index, before, depthAt(blocks, before))
}

/** After its next sibling, or else after its parent. */
export function moveDown(blocks: Blocks, index: number): Blocks {
  const rest = remove(blocks, index)
  const depth = depthAt(blocks, index)
  return depthAt(rest, index) === depth
    ? move(blocks, index, endOf(rest, index), depth)
    : outdent(blocks, index)
}
