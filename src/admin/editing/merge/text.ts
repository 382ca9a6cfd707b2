/** Merges a text by paragraph, and a list or a table by what is in it. */

import { sameJson } from '../../../core/utils/json.ts'
import { followMoves } from './moves.ts'
import type { Edit } from './paragraphs.ts'
import { childrenOf, editsOf, paragraphsOf, textOf } from './paragraphs.ts'
import type { Versions, Winner } from './versions.ts'
import { mapVersions, threeWay } from './versions.ts'

type Paragraphs = readonly string[]

/** A stretch of the base, with the edits that overlap in it. */
interface Region {
  from: number
  to: number
  edits: Edit[]
}

/** Unlike in diff3, edits that only touch do not overlap: they are to neighbouring paragraphs. */
function regionsOf(edits: readonly Edit[]): Region[] {
  const regions: Region[] = []
  for (const edit of edits.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    const last = regions.at(-1)
    if (last && (edit.from < last.to || sameJson(last.edits, [edit]))) {
      last.to = Math.max(last.to, edit.to)
      last.edits.push(edit)
    } else regions.push({ from: edit.from, to: edit.to, edits: [edit] })
  }
  return regions
}

function applied(base: Paragraphs, { from, to, edits }: Region): string[] {
  let at = from
  const start = edits.flatMap((edit) => {
    const kept = base.slice(at, edit.from)
    at = edit.to
    return [...kept, ...edit.paragraphs]
  })
  return [...start, ...base.slice(at, to)]
}

function mergeParagraphs(versions: Versions<Paragraphs>, winner: Winner): string[] {
  const followed = followMoves(
    mapVersions(versions, (paragraphs) => [paragraphs]),
    winner,
  )
  const [base, mine, theirs] = mapVersions(followed, (texts) => texts.flat())
  const [ours, others] = [editsOf(base, mine), editsOf(base, theirs)]
  const edits = regionsOf([...others, ...ours]).map(({ from, to, edits }) => {
    const rivals = mapVersions([[], ours, others], (own) =>
      applied(base, { from, to, edits: edits.filter((edit) => own.includes(edit)) }),
    )
    return { from, to, paragraphs: threeWay(rivals, winner, () => mergeElement(rivals, winner)) }
  })
  return applied(base, { from: 0, to: base.length, edits })
}

/** How many different numbers of cells its rows have. */
const rowWidths = (text: string): number =>
  new Set(
    (text.match(/<tr\b.*?<\/tr>|^.*\t.*$/gm) ?? []).map((row) => row.split(/<t[dh]\b|\t/).length),
  ).size

/** If one has added a row and the other a column, cells would be under the wrong headings. */
const keepsColumns = (merged: string, versions: Versions<string>): boolean =>
  rowWidths(merged) <= Math.max(...versions.map(rowWidths))

/** For one list, table or the like that both have changed. A paragraph has nothing smaller to merge by. */
function mergeElement(versions: Versions<Paragraphs>, winner: Winner): Paragraphs | undefined {
  const elements = mapVersions(versions, ([text = '', another]) => {
    const [, open = '', name = '', inner = '', close = ''] =
      (!another && /^(<(\w+)[^<>]*>)(.*)(<\/\2>)$/s.exec(text)) || []
    return { text, inner, tags: [open, close], kind: name.replace(/^ol$/, 'ul') }
  })
  const [{ kind }] = elements
  if (!kind || elements.some((each) => each.kind !== kind)) return undefined
  const [open, close] = threeWay(
    mapVersions(elements, ({ tags }) => tags),
    winner,
  )
  const children = mapVersions(elements, ({ inner }) => (inner ? childrenOf(inner) : ['']))
  const merged = open + mergeParagraphs(children, winner).join('') + close
  const texts = mapVersions(elements, ({ text }) => text)
  return kind !== 'table' || keepsColumns(merged, texts) ? [merged] : undefined
}

/** Undefined where the texts clash as a whole. */
export function mergeText(versions: Versions<string>, winner: Winner): string | undefined {
  const merged = textOf(mergeParagraphs(mapVersions(versions, paragraphsOf), winner))
  return !merged.includes('\t') || keepsColumns(merged, versions) ? merged : undefined
}
