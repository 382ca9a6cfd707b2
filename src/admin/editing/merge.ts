import type { StoredItem } from '../../schema/stored-items.ts'
import { withAncestors } from '../../schema/stored-items.ts'
import type { Stored } from '../../utils/json.ts'
import { isRecord, own, sameJson } from '../../utils/json.ts'
import { diff } from './diff.ts'

const CLASH = Symbol('clash')

/** Whose change counts where both have changed the same thing. Without one, that is a clash. */
export type Side = 'mine' | 'theirs'

/** Before each line, and on both sides of each paragraph, list item and cell. */
const PARAGRAPHS =
  /(?=\n|<(?:p|h\d|li|t[rdh]|d[td]|[oud]l|table|pre|blockquote)[ >])|(?<=<\/(?:p|h\d|li|t[rdh]|d[td]|[oud]l|table|pre|blockquote)>)/

/** One for each changed part, so that a clash at one takes no neighbour with it. The last has what was added. */
const hunksOf = (
  base: string[],
  changed: string[],
): { from: number; to: number; parts: string[] }[] =>
  diff(base, changed).flatMap(({ from, to, nextFrom, nextTo }) =>
    Array.from({ length: Math.max(to - from, 1) }, (_, index) => ({
      from: from + index,
      to: Math.min(from + index + 1, to),
      parts: changed
        .slice(nextFrom, nextTo)
        .slice(index, from + index + 1 < to ? index + 1 : undefined),
    })),
  )

/** Unlike in diff3, changes that only touch do not clash: they are to neighbouring paragraphs. */
function mergeSequences([base = [], mine = [], theirs = []]: string[][], winner?: Side): string[] {
  const own = hunksOf(base, winner === 'theirs' ? theirs : mine)
  const others = hunksOf(base, winner === 'theirs' ? mine : theirs).filter(
    (hunk) =>
      !own.some(
        (each) => sameJson(each, hunk) || (winner && each.from < hunk.to && hunk.from < each.to),
      ),
  )
  const result: string[] = []
  let at = 0
  for (const { from, to, parts } of [...others, ...own].sort(
    (a, b) => a.from - b.from || a.to - b.to,
  )) {
    if (from < at) throw CLASH
    result.push(...base.slice(at, from), ...parts)
    at = to
  }
  return [...result, ...base.slice(at)]
}

const isItems = (value: unknown): value is StoredItem[] =>
  Array.isArray(value) &&
  value.every((item) => typeof item?.type === 'string' && typeof item.id === 'string')

const parentsIn = (items: readonly StoredItem[]): Stored =>
  Object.fromEntries(
    withAncestors(items).map((chain) => [chain.at(-1)?.id, chain.at(-2)?.id ?? null]),
  )

function mergeItems(lists: StoredItem[][], winner?: Side): unknown {
  const together = (view: (items: StoredItem[]) => Stored): Stored =>
    merged(...(lists.map(view) as [Stored, Stored, Stored]), winner) as Stored
  const byId = together((items) => Object.fromEntries(items.map((item) => [item.id, item])))
  const order = mergeSequences(
    lists.map((items) => items.map(({ id }) => id)),
    winner,
  )
  if (!sameJson(order.toSorted(), Object.keys(byId).sort())) throw CLASH
  const items = order.map((id) => byId[id] as StoredItem)
  // A block must not end up in one that neither put it in, or outside a private one.
  if (!sameJson(parentsIn(items), together(parentsIn))) throw CLASH
  return items
}

/** How many different numbers of cells its rows have. */
const rowWidths = (text: string): number =>
  new Set(
    (text.match(/<tr\b.*?<\/tr>|^.*\t.*$/gm) ?? []).map((row) => row.split(/<t[dh]\b|\t/).length),
  ).size

function mergeTexts(texts: string[], winner?: Side): string {
  const parts = texts.map((text) => (text ? text.split(PARAGRAPHS) : []))
  // Two first tries at one line are rivals, and not two paragraphs.
  if (parts.some(({ length }) => length === 0)) throw CLASH
  const text = mergeSequences(parts, winner).join('')
  // One has added a row and the other a column, so cells would be under the wrong headings.
  if (rowWidths(text) > Math.max(...texts.map(rowWidths))) throw CLASH
  return text
}

function merged(base: unknown, mine: unknown, theirs: unknown, winner?: Side): unknown {
  if (mine === base || sameJson(mine, base)) return sameJson(theirs, base) ? mine : theirs
  if (sameJson(theirs, base) || sameJson(mine, theirs)) return mine
  try {
    return mergeParts([base, mine, theirs], winner)
  } catch (error) {
    if (error !== CLASH || !winner) throw error
    return winner === 'mine' ? mine : theirs
  }
}

function mergeParts(all: unknown[], winner?: Side): unknown {
  if (all.every((each) => typeof each === 'string')) return mergeTexts(all, winner)
  if (all.every(isItems)) return mergeItems(all, winner)
  if (!all.every(isRecord)) throw CLASH
  // What one has typed was meant for the old type's fields, and for its readers.
  if (all.some(({ type, template }) => type !== all[0]?.type || template !== all[0]?.template))
    throw CLASH
  const entries = [...new Set(all.flatMap(Object.keys))].map((key) => {
    const [a, b, c] = all.map((each) => own(each, key))
    return [key, merged(a, b, c, winner)]
  })
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** Both sides' changes together; undefined where both have changed the same paragraph or value, and neither is to win. */
export function merge<T>(base: T, mine: T, theirs: T, winner?: Side): T | undefined {
  try {
    return merged(base, mine, theirs, winner) as T
  } catch (error) {
    if (error !== CLASH) throw error
    return undefined
  }
}
