/** A Markdown file in its parts. */
import { Parser } from 'htmlparser2'
import { Prose } from '../../../core/markdown/prose.ts'
import { isHeading } from '../../../core/markup/anchors.ts'
import { visibleText } from '../../../core/markup/text-index.ts'
import { lineAt } from '../../../core/media/decode.ts'
import type { NoteKind, Warn } from '../../../core/protocol/import-notes.ts'
import { looseName } from '../../shared/fragments.ts'
import { type FileSyntax, fileToHtml } from './file-to-html.ts'
import { readFrontMatter } from './front-matter.ts'
import { Matter } from './matter.ts'

export interface Reading extends Omit<FileSyntax, 'isMdx'> {
  keys?: ReadonlyMap<string, string>
  /** Hears of what is not carried over. */
  note(kind: NoteKind, message: string, line?: number): void
}

export interface MarkdownDocument {
  matter: Matter
  /** Not sanitised yet. */
  html: string
  /** Tell of the text, and of the front matter by its keys. */
  warn: Warn
  warnOfKey: Warn
}

export function readDocument(file: string, source: string, reading: Reading): MarkdownDocument {
  const text = source.replace(/\r\n?/g, '\n')
  const front = readFrontMatter(text)
  const { head } = front
  const isMdx = /\.mdx$/i.test(file)
  const prose = new Prose(text.slice(head.length), isMdx)
  const linesBefore = lineAt(head, head.length) - 1
  const warn: Warn = (kind, message, near) => {
    const line = near && prose.lineOf(near)
    reading.note(kind, message, line ? line + linesBefore : undefined)
  }
  const warnOfKey: Warn = (kind, message, key) => {
    const index = head
      .split('\n')
      .findIndex((line) => key && line.replace(/^(?:const |[\s"'[{]+)/, '').startsWith(key))
    reading.note(kind, message, index < 0 ? undefined : index + 1)
  }
  return {
    matter: new Matter(front, reading.keys),
    html: fileToHtml(prose, warn, { ...reading, isMdx }),
    warn,
    warnOfKey,
  }
}

interface Heading {
  name: string
  id?: string
  start: number
  end: number
}

function headingsIn(html: string): Heading[] {
  const headings: Heading[] = []
  const parser: Parser = new Parser({
    onopentag(name, { id }) {
      if (isHeading(name)) headings.push({ name, id, start: parser.startIndex, end: 0 })
    },
    onclosetag(name, isImplied) {
      const last = headings.at(-1)
      if (name === last?.name && !isImplied) last.end ||= parser.endIndex + 1
    },
  })
  parser.end(html)
  return headings
}

/** A template prints the title, so the heading that gives or repeats it leaves the text. `names` are those that links have for it. */
export function takeTitle(
  html: string,
  given: string | undefined,
): { title?: string; rest: string; names: string[] } {
  const [first, ...others] = headingsIn(html)
  const heading = first?.name === 'h1' && first.end ? html.slice(first.start, first.end) : ''
  const text = visibleText(heading).replace(/\s+/g, ' ').trim()
  const before = html.slice(0, first?.start)
  const isTitle =
    given === undefined
      ? !visibleText(before).trim() || others.every(({ name }) => name !== 'h1')
      : looseName(given) === looseName(text)
  if (!first || !text || !isTitle) return { title: given, rest: html, names: given ? [given] : [] }
  // A title is only text, so a heading with more than that stays as a paragraph.
  const kept = /<img |<a [^>]*href="(?!#)/.test(heading)
    ? `<p>${heading.slice(heading.indexOf('>') + 1, heading.lastIndexOf('<'))}</p>`
    : ''
  return {
    title: given ?? text,
    rest: before + kept + html.slice(first.end),
    names: [text, first.id ?? []].flat(),
  }
}
