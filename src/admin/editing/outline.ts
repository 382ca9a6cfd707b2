/** Operations on a flat list of items whose depths make a tree. An item's descendants go where it goes. */

import { limits } from '../../core/config/limits.ts'
import type { StoredItem as Item } from '../../core/schema/stored-items.ts'

export type Items = readonly Item[]

export const newId = (): string =>
  crypto.getRandomValues(new BigUint64Array(1))[0]?.toString(36) ?? ''

const atDepth = (item: Item, depth: number): Item =>
  item.depth === depth ? item : { ...item, depth }

/** The same tree, with depths that start at 0 and grow one at a time, as the other operations expect. */
export function levelled(items: Items): Items {
  const open: number[] = []
  return items.map((item) => {
    while ((open.at(-1) ?? -1) >= item.depth) open.pop()
    return atDepth(item, open.push(item.depth) - 1)
  })
}

const depthAt = (items: Items, index: number): number => items[index]?.depth ?? -1

/** The index after an item's last descendant. */
export function endOf(items: Items, index: number): number {
  let end = index + 1
  while (depthAt(items, end) > depthAt(items, index)) end++
  return end
}

export const branchAt = (items: Items, index: number): Items =>
  items.slice(index, endOf(items, index))

export const remove = (items: Items, index: number): Items =>
  items.toSpliced(index, endOf(items, index) - index)

/** The nearest depth that a gap allows: at most inside the item before it, and adopting none after it. */
export const fitDepth = (items: Items, gap: number, wanted: number): number =>
  Math.max(Math.min(wanted, depthAt(items, gap - 1) + 1), depthAt(items, gap), 0)

export function insert(items: Items, gap: number, depth: number, branch: Items): Items {
  const shift = fitDepth(items, gap, depth) - depthAt(branch, 0)
  return items.toSpliced(
    gap,
    0,
    ...branch.map((item) => atDepth(item, Math.min(item.depth + shift, limits.itemDepth))),
  )
}

/** `gap` counts in the list without the branch. */
export const move = (items: Items, index: number, gap: number, depth: number): Items =>
  insert(remove(items, index), gap, depth, branchAt(items, index))

export const withNewIds = (branch: Items): Items => branch.map((item) => ({ ...item, id: newId() }))

export const duplicate = (items: Items, index: number): Items =>
  items.toSpliced(endOf(items, index), 0, ...withNewIds(branchAt(items, index)))

/** The nearest item before this one that is no deeper than `depth`. */
const lastUpTo = (items: Items, index: number, depth: number): number =>
  items.findLastIndex((item, other) => other < index && item.depth <= depth)

export const parentOf = (items: Items, index: number): number =>
  lastUpTo(items, index, depthAt(items, index) - 1)

export const indent = (items: Items, index: number): Items =>
  move(items, index, index, depthAt(items, index) + 1)

/** It comes out after its parent, so that its later siblings stay where they are. */
export function outdent(items: Items, index: number): Items {
  const parent = parentOf(items, index)
  return parent < 0
    ? items
    : move(items, index, endOf(remove(items, index), parent), depthAt(items, parent))
}

/** Before its previous sibling, or else before its parent. */
export function moveUp(items: Items, index: number): Items {
  const before = lastUpTo(items, index, depthAt(items, index))
  return before < 0 ? items : move(items, index, before, depthAt(items, before))
}

/** After its next sibling, or else after its parent. */
export function moveDown(items: Items, index: number): Items {
  const rest = remove(items, index)
  const depth = depthAt(items, index)
  return depthAt(rest, index) === depth
    ? move(items, index, endOf(rest, index), depth)
    : outdent(items, index)
}
