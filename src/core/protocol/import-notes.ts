/** What an import tells of all that it could not carry over as it was. */

/** The headings of a report, in its order. */
export const NOTE_KINDS = {
  skipped: 'Left out',
  unpublished: 'Not published',
  key: 'Keys and columns without a field',
  value: 'Values',
  reference: 'References',
  link: 'Links',
  file: 'Images and files',
  redirect: 'Redirects',
  markup: 'Markup',
  syntax: 'Shortcodes, components and blocks',
  converted: 'Converted, and worth a look',
  other: 'Other notes',
} as const

export type NoteKind = keyof typeof NOTE_KINDS

/**
 * Something that an import could not carry over as it was.
 *
 * @example
 * for (const { place, message } of new FileTree(['a.md'], '/docs/').notes) console.log(place, message)
 */
export interface Note {
  /** The heading that a report lists it under, such as `skipped`, `link` or `markup`. */
  kind: NoteKind
  /** Where it occurred: a file and line, a table and row, or a page. */
  place: string
  /** What happened. */
  message: string
}

/** Hears of one thing in a file. `near` is some of the file's text, by which its line is found. */
export type Warn = (kind: NoteKind, message: string, near?: string) => void

/** Some of a user's text, on one line of a message. */
export function excerptOf(text: string, length = 100): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  return line.length > length ? `${line.slice(0, length).toWellFormed()}…` : line
}
