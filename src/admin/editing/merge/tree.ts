/** Merges blocks as a tree. What a block holds and where it stands are merged separately. */

import type { StoredBlock } from '../../../core/schema/stored-blocks.ts'
import { withAncestors } from '../../../core/schema/stored-blocks.ts'
import { sameJson } from '../../../core/utils/json.ts'
import { diff } from '../diff.ts'
import type { Blocks } from '../outline.ts'
import type { Versions, Winner } from './versions.ts'
import { mapVersions, threeWay, winnerOf } from './versions.ts'

const ROOT = ''

interface Node {
  /** At depth 0, since its position says how deep it is. */
  block: StoredBlock
  /** `at` is its index in the base. For one that is new or has moved, it is between two of those. */
  position: { parent: string; at: number }
  /** Orders those that have the same position. */
  rank: number
}

type Tree = Map<string, Node>

export type MergeBlock = (versions: Versions<StoredBlock | undefined>) => StoredBlock

const childrenIn = (blocks: Blocks): Map<string, StoredBlock[]> => {
  const chains = withAncestors(blocks)
  return Map.groupBy(blocks, (_, index) => chains[index]?.at(-2)?.id ?? ROOT)
}

/** Of two that have changed places, either may be the one that was moved. So neither counts as staying. */
function staying(old: readonly string[], next: readonly string[]): Set<string> {
  const gone = (a: readonly string[], b: readonly string[]): string[] =>
    diff(a, b).flatMap(({ from, to }) => a.slice(from, to))
  const moved = [...gone(old, next), ...gone(old.toReversed(), next.toReversed())]
  return new Set(old).difference(new Set(moved))
}

function treeOf(blocks: Blocks, base: Blocks, firstRank: number): Tree {
  const indexes = new Map(base.map(({ id }, index) => [id, index]))
  const before = childrenIn(base)
  const tree: Tree = new Map()
  for (const [parent, children] of childrenIn(blocks)) {
    const ids = (list: Blocks = []): string[] => list.map(({ id }) => id)
    const stays = staying(ids(before.get(parent)), ids(children))
    let at = -1
    for (const block of children) {
      const index = indexes.get(block.id)
      // A new block keeps closer to the one before it than any that the other has moved there.
      const gap = index === undefined ? 0.25 : 0.5
      at = stays.has(block.id) ? (index ?? at) : Math.max(at, Math.floor(at) + gap)
      const position = { parent, at }
      tree.set(block.id, { block: { ...block, depth: 0 }, position, rank: firstRank + tree.size })
    }
  }
  return tree
}

/** A removal clashes with a change to that block. If the block is kept, so is what it holds. */
function survivors(trees: Versions<Tree>, keeper: Tree, winner: Winner): Tree {
  const [base, mine, theirs] = trees
  const kept: Tree = new Map()
  for (const [id, node] of keeper) {
    const old = base.get(id)
    if (!old || (mine.has(id) && theirs.has(id))) continue
    const isChanged =
      old.position.parent !== node.position.parent || !sameJson(old.block, node.block)
    if (kept.has(node.position.parent) || (isChanged && winnerOf(trees, winner) === keeper))
      kept.set(id, node)
  }
  return kept
}

function isInCircle(tree: Tree, id: string): boolean {
  const seen = new Set<string | undefined>()
  let at = tree.get(id)?.position.parent
  for (; at && !seen.has(at); at = tree.get(at)?.position.parent) seen.add(at)
  return seen.has(id)
}

/**
 * One may have put a block into one that the other has removed, or has put into that very block.
 * It never just moves up a level, which could take it out of a protected block.
 */
function reconnect(tree: Tree, trees: Versions<Tree>, winner: Winner): void {
  for (let isDone = false; !isDone; ) {
    isDone = true
    for (const [id, node] of tree) {
      const { parent } = node.position
      const isOrphan = parent !== ROOT && !tree.has(parent)
      if (!isOrphan && !isInCircle(tree, id)) continue
      isDone = false
      const chosen = winnerOf(trees, winner)
      const [own, holder] = [chosen.get(id), chosen.get(parent)]
      if (isOrphan && holder) tree.set(parent, holder)
      else if (own) tree.set(id, { ...own, block: node.block })
      else if (isOrphan) tree.delete(id)
    }
  }
}

function flattened(tree: Tree): StoredBlock[] {
  const nodes = [...tree.values()].sort((a, b) => a.position.at - b.position.at || a.rank - b.rank)
  const children = Map.groupBy(nodes, ({ position }) => position.parent)
  const below = (id: string, depth: number): StoredBlock[] =>
    (children.get(id) ?? []).flatMap(({ block }) => [
      { ...block, depth },
      ...below(block.id, depth + 1),
    ])
  return below(ROOT, 0)
}

export function mergeTree(lists: Versions<Blocks>, winner: Winner, mergeBlock: MergeBlock): Blocks {
  // Of two new blocks at one position, theirs was there first.
  const trees = mapVersions(lists, (list, version) =>
    treeOf(list, lists[0], version === 1 ? lists[2].length : 0),
  )
  const [base, mine, theirs] = trees
  const tree = new Map([...survivors(trees, mine, winner), ...survivors(trees, theirs, winner)])
  for (const id of new Set([...mine.keys(), ...theirs.keys()])) {
    const nodes = mapVersions(trees, (each) => each.get(id))
    const [, own, other] = nodes
    if (own && other) {
      const position = threeWay(
        mapVersions(nodes, (node) => node?.position),
        winner,
      )
      const block = mergeBlock(mapVersions(nodes, (node) => node?.block))
      tree.set(id, { ...(sameJson(position, other.position) ? other : own), block })
    } else if (!base.has(id)) tree.set(id, (own ?? other) as Node)
  }
  reconnect(tree, trees, winner)
  return flattened(tree)
}
