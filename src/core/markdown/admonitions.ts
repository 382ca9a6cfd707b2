/** Notes and warnings in their three spellings: `::: tip`, `!!! tip` and `> [!TIP]`. */
import type { MarkedExtension, TokenizerAndRendererExtension, Tokens } from 'marked'
import { excerptOf, type Warn } from '../protocol/import-notes.ts'
import type { Prose } from './prose.ts'
import { admonition, group, panel } from './widgets.ts'

const CONTAINER = /(?<=^[ \t>]*)(:{3,})[ \t]*([\w.-]*)(.*)$/gm
const KINDS = /^(?:note|tip|info|important|warning|caution|danger|details)$/
const GROUPS = /^(?:code-group|raw|v-pre|tabs)$/

/** `inline` makes HTML of a title. */
export function convertContainers(
  prose: Prose,
  warn: Warn,
  inline: (text: string) => string,
): void {
  const ends: string[] = []
  const hasClosing = /^[ \t>]*:{3,}[ \t]*$/m.test(prose.text)
  prose.replaceWithBlocks(CONTAINER, (source, _marks, kind, rest) => {
    if (!kind) return ends.pop() ?? source
    // As mkdocstrings has it, for text that it takes from a program's code.
    if (kind.includes('.') || !(hasClosing || KINDS.test(kind))) {
      warn('syntax', `${excerptOf(prose.restore(source))} is not filled in`, source)
      return prose.protect(`\`${kind}\``) + rest
    }
    const title = rest
      .trim()
      .replace(/\s*\{[^{}]*\}$/, '')
      .replace(/^\[(.*)\]$/, '$1')
    const [open, close = ''] = GROUPS.test(kind)
      ? group()
      : admonition(kind, title ? inline(prose.restore(title)) : undefined)
    ends.push(close)
    return open
  })
  // One that is not closed goes on to the end.
  prose.text += ends.reverse().join('')
}

/** Up to the end of the paragraph, since marked asks at each one. */
export const startOf =
  (pattern: RegExp) =>
  (source: string): number | undefined => {
    const end = source.indexOf('\n\n')
    return pattern.exec(end < 0 ? source : source.slice(0, end))?.index
  }

/** The lines that follow and are indented, with the blank ones among them. */
export const INDENTED_LINES = String.raw`(?:(?:\n[ \t]*(?=\n))*\n(?: {2,}|\t).*)*`

export const outdent = (lines: string): string => lines.replace(/^(?: {1,4}|\t)/gm, '')

const INDENTED = new RegExp(
  String.raw`^(!!!|\?\?\?\+?|===[!+]?(?= +"))[ \t]*([\w-]*)([^"\n]*)(?:"(.*)")?[ \t]*(?=\n|$)(${INDENTED_LINES})`,
)

const indented: TokenizerAndRendererExtension = {
  name: 'admonition',
  level: 'block',
  start: startOf(/\n(?:!!!|\?\?\?\+?|===) [\w"]/),
  tokenizer(source) {
    const [raw, mark, kind, words = '', quoted, body = ''] = INDENTED.exec(source) ?? []
    if (!raw || (quoted === undefined && !(kind && body))) return undefined
    // Words that only place it are no title.
    const title = quoted ?? (words.replace(/\b(?:inline|end)\b/g, '').trim() || undefined)
    const titleTokens = title === undefined ? undefined : this.lexer.inline(title)
    this.lexer.state.top = true
    return {
      type: 'admonition',
      raw,
      mark,
      kind,
      titleTokens,
      tokens: this.lexer.blockTokens(outdent(body)),
    }
  },
  renderer({ mark, kind, titleTokens, tokens = [] }) {
    const title = titleTokens && this.parser.parseInline(titleTokens)
    const [open, close = ''] = mark.startsWith('=')
      ? panel(title)
      : admonition(kind, title, mark.startsWith('?'))
    return `${open.trim()}${this.parser.parse(tokens)}${close.trim()}\n`
  },
}

export const indentedAdmonitions: MarkedExtension = { extensions: [indented] }

export const callouts: MarkedExtension = {
  renderer: {
    blockquote({ tokens }: Tokens.Blockquote) {
      const html = this.parser.parse(tokens)
      const [head, kind = '', folds, title, end] =
        /^<p>\[!([\w-]+)(?:\|[^\]]*)?\]([+-]?) *(.*?)(?:<br>)?(\n|<\/p>)/.exec(html) ?? []
      if (!head) return `<blockquote>\n${html}</blockquote>\n`
      const [open, close = ''] = admonition(kind, title || undefined, Boolean(folds))
      return `${open.trim()}${end === '\n' ? '<p>' : ''}${html.slice(head.length)}${close.trim()}\n`
    },
  },
}
