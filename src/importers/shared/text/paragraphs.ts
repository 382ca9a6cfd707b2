/** HTML as it is typed into a plain box, where a blank line parts paragraphs and a line ends where it is broken. */
import { Parser } from 'htmlparser2'
import { DISCARDED, ELEMENTS } from '../../../core/markup/allowed-markup.ts'
import { modernName } from '../../../core/markup/modernize.ts'

/** Within these, white space is no mark. */
const isVerbatim = (name: string): boolean => name === 'pre' || DISCARDED.test(name)
const isBlock = (name: string): boolean =>
  /^(?:form|script|style)$/.test(name) ||
  (ELEMENTS.get(modernName(name))?.is ?? 'inline') !== 'inline'
const BREAK = '\ufdd0'

/** `run` is text with inline elements, whose own line ends are marked. */
function paragraphsOf(run: string, parent: string | undefined): string {
  const parts = run
    .split(/\ufdd0(?:[ \t]*\ufdd0)+/)
    .map((part) => part.replace(/^[ \t\ufdd0]+|[ \t\ufdd0]+$/g, ''))
    .filter(Boolean)
  const lines = parts.map((part) => part.replace(/(?:<br\s*\/?>)?[ \t]*\ufdd0/gi, '<br>\n'))
  const holdsFlow = !parent || ELEMENTS.get(modernName(parent))?.holds === 'flow'
  const isAlways = !parent || parent === 'blockquote'
  return holdsFlow && (isAlways || lines.length > 1)
    ? lines.map((line) => `<p>${line}</p>\n`).join('')
    : lines.join('<br>\n<br>\n')
}

export function withParagraphs(given: string): string {
  const html = given.replace(/\r\n?/g, '\n').replaceAll(BREAK, '')
  const blocks: string[] = []
  let [result, run, done, verbatim] = ['', '', 0, 0]

  /** Returns the source up to here. */
  const upTo = (end: number): string => {
    const part = html.slice(done, end)
    done += part.length
    return part
  }
  const text = (end: number): void => {
    const part = upTo(end)
    run += verbatim > 0 ? part : part.replaceAll('\n', BREAK)
  }
  const flush = (): void => {
    result += paragraphsOf(run, blocks.at(-1))
    run = ''
  }
  const cross = (name: string, step: 1 | -1, isWritten: boolean): void => {
    text(parser.startIndex)
    const tag = isWritten ? upTo(parser.endIndex + 1) : ''
    if (step < 0 && isVerbatim(name)) verbatim--
    if (verbatim > 0 || !isBlock(name)) run += tag
    else {
      flush()
      result += tag
      if (step > 0) blocks.push(name)
      else blocks.pop()
    }
    if (step > 0 && isVerbatim(name)) verbatim++
  }
  const parser: Parser = new Parser({
    onopentag: (name, _attributes, isImplied) => cross(name, 1, !isImplied),
    onclosetag: (name, isImplied) => cross(name, -1, !isImplied),
    oncomment() {
      text(parser.startIndex)
      upTo(parser.endIndex + 1)
    },
    ontext: () => text(parser.endIndex + 1),
  })
  parser.end(html)
  text(html.length)
  flush()
  return result
}
