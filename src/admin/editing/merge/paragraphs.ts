/** A text as its paragraphs, and which of them have become which. */

import type { Hunk } from '../diff.ts'
import { diff } from '../diff.ts'
import { nGramsOf, overlap, similarity, sizeOf, without } from './similarity.ts'

const BOUNDARY =
  /\n|<(\/?)(?:p|h\d|[oud]l|li|d[td]|t(?:able|head|body|foot|[rdh])|(?:fig)?caption|pre|blockquote|div|figure|details|summary|section)(?: [^<>]*)?>/g

/** Beyond this many pairs of changed paragraphs, they are matched by position. */
const MAX_PAIRS = 2_500

/** The outermost block elements of some markup, and the lines of whatever is around them. */
export function childrenOf(text: string): string[] {
  const cuts = new Set([0])
  let depth = 0
  for (const { 0: found, 1: slash, index } of text.matchAll(BOUNDARY)) {
    if (depth === 0) cuts.add(index)
    if (found !== '\n') depth += slash ? -1 : 1
    if (depth === 0 && slash) cuts.add(index + found.length)
  }
  // Such as a tag that is mentioned in Markdown.
  if (depth !== 0) return text.split(/(?=\n)/)
  cuts.delete(text.length)
  return [...cuts].map((cut, index, all) => text.slice(cut, all[index + 1]))
}

/** The first line gets a line break too, so that it stays the same once another comes before it. */
export const paragraphsOf = (text: string): string[] => childrenOf(`\n${text}`)
export const textOf = (paragraphs: readonly string[]): string =>
  paragraphs.join('').replace(/^\n/, '')

export const isCell = (paragraph: string): boolean => /^<t[dh][ >]/.test(paragraph)

/** The paragraphs from `from` up to `to` have become these. */
export interface Edit {
  from: number
  to: number
  paragraphs: readonly string[]
}

const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, index) => from + index)

function closestPair(old: readonly string[], next: readonly string[], hunk: Hunk): Hunk {
  const candidates = range(hunk.nextFrom, hunk.nextTo).map(
    (index) => [index, nGramsOf(next[index] ?? '')] as const,
  )
  let best = { score: -1, from: 0, nextFrom: 0 }
  for (const from of range(hunk.from, hunk.to)) {
    const grams = nGramsOf(old[from] ?? '')
    for (const [nextFrom, nextGrams] of candidates) {
      // Where no words are left to go by, an element has still not become a line break.
      const score =
        similarity(grams, nextGrams) + Number(old[from]?.[0] === next[nextFrom]?.[0]) / 100
      if (score > best.score) best = { score, from, nextFrom }
    }
  }
  const { from, nextFrom } = best
  return { from, to: from + 1, nextFrom, nextTo: nextFrom + 1 }
}

/** Whether a paragraph is mostly words that `whole` has and `others` lack. */
function isPieceOf(paragraph = '', whole: readonly string[], others: readonly string[]): boolean {
  const grams = nGramsOf(paragraph)
  return overlap(grams, without(nGramsOf(...whole), nGramsOf(...others))) > (sizeOf(grams) * 2) / 3
}

/** Takes in the neighbours that were broken off a paragraph, or joined to it. */
function widened(old: readonly string[], next: readonly string[], pair: Hunk, room: Hunk): Hunk {
  const { from, to, nextFrom, nextTo } = pair
  const [before, after] = [old.slice(from, to), next.slice(nextFrom, nextTo)]
  const growth =
    (nextTo < room.nextTo && isPieceOf(next[nextTo], before, after) && { nextTo: nextTo + 1 }) ||
    (nextFrom > room.nextFrom &&
      isPieceOf(next[nextFrom - 1], before, after) && { nextFrom: nextFrom - 1 }) ||
    (to < room.to && isPieceOf(old[to], after, before) && { to: to + 1 }) ||
    (from > room.from && isPieceOf(old[from - 1], after, before) && { from: from - 1 })
  return growth ? widened(old, next, { ...pair, ...growth }, room) : pair
}

function byPosition({ from, to, nextFrom, nextTo }: Hunk): Hunk[] {
  const pairs = Math.min(to - from, nextTo - nextFrom)
  return [
    ...range(0, pairs).map((at) => ({
      from: from + at,
      to: from + at + 1,
      nextFrom: nextFrom + at,
      nextTo: nextFrom + at + 1,
    })),
    ...range(from + pairs, to).map((at) => ({ from: at, to: at + 1, nextFrom: nextTo, nextTo })),
    ...(nextFrom + pairs < nextTo ? [{ from: to, to, nextFrom: nextFrom + pairs, nextTo }] : []),
  ]
}

function refined(old: readonly string[], next: readonly string[], hunk: Hunk): Hunk[] {
  const pairs = (hunk.to - hunk.from) * (hunk.nextTo - hunk.nextFrom)
  if (pairs <= 1 || pairs > MAX_PAIRS) return byPosition(hunk)
  const match = widened(old, next, closestPair(old, next, hunk), hunk)
  return [
    ...refined(old, next, { ...hunk, to: match.from, nextTo: match.nextFrom }),
    match,
    ...refined(old, next, { ...hunk, from: match.to, nextFrom: match.nextTo }),
  ]
}

/** In order, and each as small as it can be, so that a clash at one takes no neighbour with it. */
export function editsOf(old: readonly string[], next: readonly string[]): Edit[] {
  const { length } = old
  // Many cells are alike, so a diff would shift them into other columns.
  const hunks =
    length === next.length && old.some(isCell)
      ? byPosition({ from: 0, to: length, nextFrom: 0, nextTo: length }).filter(
          ({ from }) => old[from] !== next[from],
        )
      : diff(old, next).flatMap((hunk) => refined(old, next, hunk))
  return hunks.map(({ from, to, nextFrom, nextTo }) => ({
    from,
    to,
    paragraphs: next.slice(nextFrom, nextTo),
  }))
}
