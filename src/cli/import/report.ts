/** The end of an import: all that it could not carry over, by kind. */

import type { Impact } from '../../core/protocol/impact.ts'
import { NOTE_KINDS, type Note, type NoteKind } from '../../core/protocol/import-notes.ts'
import { inGroups } from '../../core/utils/groups.ts'

/** A terminal gets this many lines of a kind. A file or a pipe gets all. */
const MAX_SHOWN = 40
const PLACES_IN_A_LINE = 4

export function abridged(lines: readonly string[], indent = ''): string[] {
  if (!process.stdout.isTTY || lines.length <= MAX_SHOWN) return [...lines]
  const more = `… and ${lines.length - MAX_SHOWN} more. To see all, add --dry-run and send the output to a file.`
  return [...lines.slice(0, MAX_SHOWN), indent + more]
}

export const noteLine = ({ place, message }: Note): string =>
  place ? `${place}: ${message}` : message

export const distinct = (notes: readonly Note[]): Note[] => [
  ...new Map(notes.map((note) => [noteLine(note), note])).values(),
]

/** What is said of many places is said once. */
function linesOf(notes: readonly Note[]): string[] {
  return [...Map.groupBy(notes, ({ message }) => message)].flatMap(([message, same]) =>
    same.length < 3
      ? same.map((note) => `  ${noteLine(note)}`)
      : [
          `  ${message} (${same.length} times)`,
          ...abridged(
            inGroups(same, PLACES_IN_A_LINE).map(
              (some) => `    ${some.map(({ place }) => place).join('; ')}`,
            ),
            '    ',
          ),
        ],
  )
}

export function report(notes: readonly Note[]): string[] {
  const byKind = Map.groupBy(notes, ({ kind }) => kind)
  const sections = Object.entries(NOTE_KINDS).flatMap(([kind, heading]) => {
    const own = byKind.get(kind as NoteKind)
    return own ? [`\n${heading} (${own.length})`, ...abridged(linesOf(own), '  ')] : []
  })
  return sections.length > 0 ? [...sections, ' '] : []
}

/** What a write opens or cuts off, each sentence with its pages. */
export function impactLines(impact: readonly Impact[]): string[] {
  if (impact.length === 0) return []
  const lines = impact.flatMap(({ message, pages, total }) => {
    const paths = [
      ...pages.map(({ path }) => path),
      ...(total > pages.length ? [`and ${total - pages.length} more`] : []),
    ]
    return [
      `  ${message}`,
      ...abridged(
        inGroups(paths, PLACES_IN_A_LINE).map((some) => `    ${some.join('; ')}`),
        '    ',
      ),
    ]
  })
  return ['\nWho may see what', ...lines, ' ']
}
