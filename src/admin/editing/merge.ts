import type { StoredItem } from '../../schema/stored-items.ts'
import { withAncestors } from '../../schema/stored-items.ts'
import type { Stored } from '../../utils/json.ts'
import { isRecord, own, sameJson } from '../../utils/json.ts'
import { diff } from './diff.ts'

const CLASH = Symbol('clash')

/** Before each line, and on both sides of each paragraph, list item and cell. */
const PARAGRAPHS =
  /(?=\n|<(?:p|h\d|li|t[rdh]|d[td]|[oud]l|table|pre|blockquote)[ >])|(?<=<\/(?:p|h\d|li|t[rdh]|d[td]|[oud]l|table|pre|blockquote)>)/

const hunksOf = (
  base: string[],
  changed: string[],
): { from: number; to: number; parts: string[] }[] =>
  diff(base, changed).map(({ from, to, nextFrom, nextTo }) => ({
    from,
    to,
    parts: changed.slice(nextFrom, nextTo),
  }))

/** Unlike in diff3, changes that only touch do not clash: they are to neighbouring paragraphs. */
function mergeSequences([base = [], mine = [], theirs = []]: string[][]): string[] {
  const own = hunksOf(base, mine)
  const others = hunksOf(base, theirs).filter((hunk) => !own.some((each) => sameJson(each, hunk)))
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

function mergeItems(lists: StoredItem[][]): unknown {
  const together = (view: (items: StoredItem[]) => Stored): Stored =>
    merged(...(lists.map(view) as [Stored, Stored, Stored])) as Stored
  const byId = together((items) => Object.fromEntries(items.map((item) => [item.id, item])))
  const order = mergeSequences(lists.map((items) => items.map(({ id }) => id)))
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

function mergeTexts(texts: string[]): string {
  const parts = texts.map((text) => (text ? text.split(PARAGRAPHS) : []))
  // Two first tries at one line are rivals, and not two paragraphs.
  if (parts.some(({ length }) => length === 0)) throw CLASH
  const text = mergeSequences(parts).join('')
  // One has added a row and the other a column, so cells would be under the wrong headings.
  if (rowWidths(text) > Math.max(...texts.map(rowWidths))) throw CLASH
  return text
}

function merged(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (mine === base || sameJson(mine, base)) return sameJson(theirs, base) ? mine : theirs
  if (sameJson(theirs, base) || sameJson(mine, theirs)) return mine
  const all = [base, mine, theirs]
  if (all.every((each) => typeof each === 'string')) return mergeTexts(all)
  if (all.every(isItems)) return mergeItems(all)
  if (!all.every(isRecord)) throw CLASH
  // What one has typed was meant for the old type's fields, and for its readers.
  if (all.some(({ type, template }) => type !== all[0]?.type || template !== all[0]?.template))
    throw CLASH
  const entries = [...new Set(all.flatMap(Object.keys))].map((key) => {
    const [a, b, c] = all.map((each) => own(each, key))
    return [key, merged(a, b, c)]
  })
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** Both sides' changes together; undefined where both have changed the same paragraph or value. */
export function merge<T>(base: T, mine: T, theirs: T): T | undefined {
  try {
    return merged(base, mine, theirs) as T
  } catch (error) {
    if (error !== CLASH) throw error
    return undefined
  }
}
