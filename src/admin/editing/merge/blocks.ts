/** Merges a list of blocks, after finding the words that one side has taken from one block to another. */

import { sameJson } from '../../../core/utils/json.ts'
import type { Blocks } from '../outline.ts'
import { followMoves } from './moves.ts'
import { originsIn } from './origins.ts'
import { paragraphsOf, textOf } from './paragraphs.ts'
import { joinSplits, splitAgain } from './splits.ts'
import type { MergeBlock } from './tree.ts'
import { mergeTree } from './tree.ts'
import type { Versions, Winner } from './versions.ts'
import { mapVersions } from './versions.ts'

/** A block that `side` has cut and pasted has a new id, which it gets in the other versions too. */
function withPastedIds(lists: Versions<Blocks>, side: 1 | 2): Versions<Blocks> {
  const ids = new Map<string, string>()
  for (const [block, { id, type }] of originsIn(lists[0], lists[side], lists[3 - side] ?? []))
    if (type === block.type && !ids.has(id) && !lists[side].some((each) => each.id === id))
      ids.set(id, block.id)
  return mapVersions(lists, (list) =>
    list.map((block) => ({ ...block, id: ids.get(block.id) ?? block.id })),
  )
}

const textsIn = (blocks: Blocks): Map<string, string> =>
  new Map(
    blocks.flatMap(({ id, fields }) =>
      Object.entries(fields).flatMap(([name, value]) =>
        typeof value === 'string' ? [[`${id}.${name}`, value] as const] : [],
      ),
    ),
  )

function withMovesFollowed(lists: Versions<Blocks>, winner: Winner): Versions<Blocks> {
  const texts = mapVersions(lists, textsIn)
  const fieldPaths = [...new Set(texts.flatMap((each) => [...each.keys()]))].filter((fieldPath) =>
    texts.some((each) => each.get(fieldPath) !== texts[0].get(fieldPath)),
  )
  const followed = followMoves(
    mapVersions(texts, (each) =>
      fieldPaths.map((fieldPath) => paragraphsOf(each.get(fieldPath) ?? '')),
    ),
    winner,
  )
  return mapVersions(lists, (list, version) =>
    list.map((block) => {
      const entries = Object.entries(block.fields).map(([name, value]) => {
        const paragraphs = followed[version]?.[fieldPaths.indexOf(`${block.id}.${name}`)]
        return [name, paragraphs && typeof value === 'string' ? textOf(paragraphs) : value]
      })
      return { ...block, fields: Object.fromEntries(entries) }
    }),
  )
}

export function mergeBlocks(
  lists: Versions<Blocks>,
  winner: Winner,
  mergeBlock: MergeBlock,
): Blocks {
  const [base, mine, theirs] = withPastedIds(withPastedIds(lists, 1), 2)
  const [ours, ownSplits] = joinSplits(base, mine, theirs)
  const [others, otherSplits] = joinSplits(base, theirs, mine)
  const merged = mergeTree(withMovesFollowed([base, ours, others], winner), winner, mergeBlock)
  // A row is drawn anew only if its block is another object.
  const shown = new Map(lists[1].map((block) => [block.id, block]))
  return splitAgain(merged, [...otherSplits, ...ownSplits]).map((block) => {
    const old = shown.get(block.id)
    return old && sameJson(old, block) ? old : block
  })
}
