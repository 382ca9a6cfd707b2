import { Marked, type TokenizerExtension } from 'marked'
import { escapeText } from '../../core/html/html.ts'
import { markdownToHtml } from '../../core/markdown/to-html.ts'
import { removalNote, sanitize } from '../../core/markup/sanitize.ts'
import { endsInWord, goesOnAfter } from '../paste/signs.ts'

/** Markdown would take the signs of `2*3*4` or `5~10 or 20~30` for formatting. */
const literalSigns: TokenizerExtension = {
  name: 'literalSigns',
  level: 'inline',
  tokenizer(source, tokens) {
    const [signs] = /^([*_~`])\1*/.exec(source) ?? []
    if (!signs) return undefined
    const previous = tokens.at(-1)
    const end = source.indexOf(signs, signs.length) + signs.length
    const isLiteral =
      signs === '~' ||
      (previous?.type === 'text' && endsInWord(previous.raw)) ||
      goesOnAfter(signs, source.slice(end, end + 2))
    return isLiteral ? { type: 'text', raw: signs, text: signs } : undefined
  },
}

/** In pasted text, `<name>` is more likely words than a tag. */
const forPasting = new Marked({
  gfm: true,
  extensions: [literalSigns],
  renderer: {
    html: ({ text }) => (removalNote(text) || text.includes('<!') ? escapeText(text) : text),
  },
})

export const fromMarkdown = (source: string): string => sanitize(markdownToHtml(source)).trim()

/** Markdown may have words that no page shows, such as a comment. A link's label is none. */
export function hidesText(source: string, markup: string): boolean {
  const lettersIn = (text: string): Set<string> => new Set(text.match(/\p{L}+/gu))
  const labels = [...Map.groupBy(source.match(/\[[^[\]\n]+\]/g) ?? [], String)].flatMap(
    ([label, uses]) => (uses[1] ? label : []),
  )
  return !lettersIn(source.replace(/&\w+;/g, ' ')).isSubsetOf(lettersIn(`${markup} ${labels}`))
}

/** Undefined where that would lose words. */
export function fromPastedMarkdown(source: string): string | undefined {
  // Short lines, as of an address, were broken on purpose.
  const markup = sanitize(
    forPasting.parse(source, { async: false, breaks: !/^.{60,}\r?\n\S/m.test(source) }),
  )
  return hidesText(source, markup) ? undefined : markup
}
