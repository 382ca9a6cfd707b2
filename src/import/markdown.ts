import { Marked } from 'marked'
import { ELEMENTS } from '../markup/allowed-markup.ts'
import { quote } from '../utils/errors.ts'
import { isRecord, type Stored } from '../utils/json.ts'
import { Unreadable } from './decode.ts'
import { parseFrontMatter } from './front-matter.ts'

/** From mappings such as `h1:h2`. */
export function parseTagMap(mappings: readonly string[]): Map<string, string> {
  const pairs = mappings.flatMap((each) => each.toLowerCase().split(/[\s,]+/)).filter(Boolean)
  return new Map(
    pairs.map((pair) => {
      const [, from, to = ''] = /^([a-z][a-z\d]*):([a-z][a-z\d]*)$/.exec(pair) ?? []
      if (!from)
        throw new Unreadable(`${quote(pair)} is not a tag mapping: expected one such as h1:h2`)
      if (!ELEMENTS.has(to))
        throw new Unreadable(`${quote(pair)} maps to a tag that rich text does not allow`)
      return [from, to]
    }),
  )
}

/** The front matter, and the rest as HTML that is not sanitised yet. */
export function parseMarkdown(source: string): { matter: Stored; html: string } {
  const text = source.replace(/\r\n?/g, '\n')
  const [head = '', yaml = ''] =
    /^\s*---[ \t]*\n((?:.*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n|$)/.exec(text) ?? []
  if (!head && /^\s*---[ \t]*\n\w+:/.test(text))
    throw new Unreadable('has front matter without a closing ---')
  const matter = parseFrontMatter(yaml) ?? {}
  if (!isRecord(matter))
    throw new Unreadable('has front matter that is not a list of "name: value" lines')
  const marked = new Marked({
    gfm: true,
    renderer: { checkbox: ({ checked }) => (checked ? '☑ ' : '☐ ') },
  })
  return {
    matter,
    html: marked.parse(text.slice(head.length), { async: false }),
  }
}
