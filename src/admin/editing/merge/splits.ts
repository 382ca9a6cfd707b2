/** A text that was split is merged whole, and split again afterwards. */

import type { StoredBlock } from '../../../core/schema/stored-blocks.ts'
import type { Blocks } from '../outline.ts'
import { endOf, move, remove } from '../outline.ts'
import { originsIn, richTextOf } from './origins.ts'
import { editsOf, paragraphsOf, textOf } from './paragraphs.ts'

export interface Split {
  /** The block that has the first part, as it was left, and the id of the one that has the rest. */
  head: StoredBlock
  tail: string
  /** The paragraphs of the whole text, and how many come before the tail. Absent after a change of type. */
  cut?: { paragraphs: readonly string[]; at: number }
  /** The new blocks that follow the part before, up to the tail. */
  run: Blocks
}

const indexOf = (blocks: Blocks, id: string): number => blocks.findIndex((block) => block.id === id)

function withText(blocks: Blocks, id: string, text: string): Blocks {
  const index = indexOf(blocks, id)
  const block = blocks[index] as StoredBlock
  const [name = ''] = richTextOf(block) ?? []
  return blocks.with(index, { ...block, fields: { [name]: text } })
}

/** They are beside the part before, or in a column of a grid within it. */
function runBetween(base: Blocks, side: Blocks, before: StoredBlock, tail: StoredBlock): Blocks {
  const index = side.indexOf(before)
  const isInside = tail.depth > before.depth
  const level = before.depth + Number(isInside)
  const run = side.slice(isInside ? index + 1 : endOf(side, index), side.indexOf(tail) + 1)
  const isNew = run.every(({ id, depth }) => indexOf(base, id) < 0 && depth >= level)
  return isNew && tail.depth === level ? run.filter(({ depth }) => depth === level) : []
}

/** Returns the side with each text whole again and its tails empty, and where it was split. */
export function joinSplits(base: Blocks, side: Blocks, other: Blocks): [Blocks, Split[]] {
  const origins = originsIn(base, side, other)
  const splits: Split[] = []
  let joined = side
  for (const [source, tails] of Map.groupBy(origins.keys(), (block) => origins.get(block))) {
    const head = side.find(({ id }) => id === source?.id)
    if (!head) continue
    if (head.type !== source?.type) {
      splits.push(...tails.map(({ id }) => ({ head, tail: id, run: [] })))
      continue
    }
    const parts = [head, ...tails].filter((part) => part.type === head.type && richTextOf(part))
    if (parts[0] !== head) continue
    const texts = parts.map((part) => richTextOf(part)?.[1])
    const paragraphs = paragraphsOf(texts.join(''))
    joined = withText(joined, head.id, texts.join(''))
    for (const [index, tail] of parts.slice(1).entries()) {
      const at = paragraphsOf(texts.slice(0, index + 1).join('')).length
      const run = runBetween(base, side, parts[index] as StoredBlock, tail)
      splits.push({ head, tail: tail.id, cut: { paragraphs, at }, run })
      joined = withText(joined, tail.id, '')
    }
  }
  return [joined, splits]
}

/** Where a cut is in the merged text. What has come in just there belongs to the part before. */
function positionOf({ paragraphs, at }: Required<Split>['cut'], merged: readonly string[]): number {
  const edits = editsOf(paragraphs, merged).filter(({ from, to }) => from < at || to === at)
  const growth = edits.reduce((sum, edit) => sum + edit.paragraphs.length - edit.to + edit.from, 0)
  return Math.max(at, edits.at(-1)?.to ?? 0) + growth
}

/** Puts a run after the part before it: the other may have moved the text, or split it too. */
function gathered(blocks: Blocks, before: string, isInside: boolean, run: Blocks): Blocks {
  return run.reduceRight((all, { id }) => {
    const index = indexOf(all, id)
    const rest = remove(all, index)
    const anchor = indexOf(rest, before)
    if (index < 0 || anchor < 0) return all
    const depth = (rest[anchor]?.depth ?? 0) + Number(isInside)
    return move(all, index, isInside ? anchor + 1 : endOf(rest, anchor), depth)
  }, blocks)
}

export function splitAgain(merged: Blocks, splits: readonly Split[]): Blocks {
  let blocks = merged
  const present = splits.filter(({ tail }) => indexOf(merged, tail) >= 0)
  for (const [id, group] of Map.groupBy(present, ({ head }) => head.id)) {
    const whole = merged[indexOf(merged, id)]
    const paragraphs = paragraphsOf(richTextOf(whole)?.[1] ?? '')
    const cuts = group.flatMap(({ head, tail, cut, run }) => {
      if (whole?.type === head.type)
        return cut ? { tail, run, at: positionOf(cut, paragraphs), depth: head.depth } : []
      // The other's version of the block counts, and that has all its words or is gone.
      const index = indexOf(blocks, tail)
      if (endOf(blocks, index) === index + 1) blocks = remove(blocks, index)
      return []
    })
    let [before, from] = [id, 0]
    for (const { tail, run, at, depth } of cuts.sort((a, b) => a.at - b.at)) {
      blocks = withText(blocks, before, textOf(paragraphs.slice(from, at)))
      blocks = withText(blocks, tail, paragraphs.slice(at).join(''))
      blocks = gathered(blocks, before, before === id && (run[0]?.depth ?? 0) > depth, run)
      ;[before, from] = [tail, at]
    }
  }
  return blocks
}
