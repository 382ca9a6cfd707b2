/** Markdown as site generators extend it. */

import { Marked, type MarkedExtension } from 'marked'
import { escapeText } from '../html/html.ts'
import { visibleText } from '../markup/text-index.ts'
import { excerptOf, type Warn } from '../protocol/import-notes.ts'
import { literalName } from '../url/name-from.ts'
import { once } from '../utils/once.ts'
import { callouts, convertContainers, indentedAdmonitions } from './admonitions.ts'
import { footnotes } from './footnotes.ts'
import { LESS_THAN, Prose } from './prose.ts'
import { keepStrayTags } from './stray-tags.ts'

const ATTRIBUTE = String.raw`(?:[#.][\p{L}\p{N}_][\p{L}\p{N}_:.-]*|[\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s{}]+))`
export const ATTRIBUTES = String.raw`\{:? *${ATTRIBUTE}(?: *${ATTRIBUTE}){0,20} *\}`
export const idIn = (attributes: string): string | undefined =>
  /[{:\s](?:#|id=["']?)([^\s"'}]+)/.exec(attributes)?.[1]

/** `{name=value}` alone is more likely a part of the heading. */
const headingEnd = once(
  () => new RegExp(String.raw`(?=\{(?::|[^}]*?(?:[#.]|id=)))(${ATTRIBUTES})$`, 'u'),
)

const rendering: MarkedExtension = {
  gfm: true,
  renderer: {
    checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
    heading({ tokens, depth }) {
      const html = this.parser.parseInline(tokens)
      const [end = '', attributes = ''] = headingEnd().exec(html.replaceAll('&quot;', '"')) ?? []
      const text = end ? html.slice(0, html.lastIndexOf('{')).trimEnd() : html
      // A badge is no part of the name that links have for it.
      const id =
        idIn(attributes) ??
        (text.includes('<small>') &&
          literalName(visibleText(text.replace(/<small>.*?<\/small>/g, ''))))
      return `<h${depth}${id ? ` id="${escapeText(id)}"` : ''}>${text}</h${depth}>\n`
    },
    // Markdown has no table without a header, so authors leave its cells empty. Those head nothing.
    tablecell: ({ header, text }) => (header && !text ? '<td></td>\n' : false),
    code({ text, lang = '' }) {
      const language = /^\{? *\.?([\w+#-]+)(?![\w-]*=)/.exec(lang)?.[1]
      const [, ...labels] =
        /\b(?:title|filename)=(?:"([^"]*)"|'([^']*)'|(\S+))|\[(.+)\]|^\w+:(\S+\.\w+)/.exec(lang) ??
        []
      const label = labels.find(Boolean)
      return `<pre${label ? ` title="${escapeText(label)}"` : ''}><code${language ? ` class="language-${language}"` : ''}>${escapeText(text.replace(/\n$/, ''))}\n</code></pre>\n`
    },
  },
}

const definitionLists: MarkedExtension = {
  extensions: [
    {
      name: 'definitions',
      level: 'block',
      tokenizer(source) {
        const [raw] =
          /^(?:(?![\s:#><|]|```|~~~|[-*+] |\d+[.)] ).+\n\n?(?:: +.*(?:\n(?: {2,}|\t).*)*(?:\n+|$))+)+/.exec(
            source,
          ) ?? []
        if (!raw) return undefined
        const parts = raw.trim().split(/\n+(?=\S)/)
        const entries = parts.map((part) => [
          part.startsWith(':') ? 'dd' : 'dt',
          this.lexer.inline(part.replace(/^: +/, '')),
        ])
        return { type: 'definitions', raw, entries }
      },
      renderer({ entries }) {
        let html = ''
        for (const [tag, tokens] of entries)
          html += `<${tag}>${this.parser.parseInline(tokens)}</${tag}>\n`
        return `<dl>\n${html}</dl>\n`
      },
    },
  ],
}

export function finish(prose: Prose, warn: Warn): string {
  const marked = new Marked(rendering, callouts)
  // Each of these is asked at every paragraph.
  if (/^[ \t>]*(?:!!!|\?\?\?|===)/m.test(prose.text)) marked.use(indentedAdmonitions)
  if (/^[ \t>]*: /m.test(prose.text)) marked.use(definitionLists)
  convertContainers(prose, warn, (title) => marked.parseInline(title, { async: false }))
  keepStrayTags(prose)
  if (/\[\^|\^\[/.test(prose.text))
    marked.use(footnotes((mark) => warn('link', `${excerptOf(mark)} has no footnote`, mark)))
  return marked.parse(prose.restore(prose.text), { async: false }).replaceAll(LESS_THAN, '&lt;')
}

/**
 * Converts Markdown to HTML, with footnotes, admonitions, heading ids and code labels. Shortcodes,
 * components and wiki links stay as they are typed. The result is not sanitised, so pass it to
 * `sanitized` before you print it.
 *
 * @example
 * sanitized(markdownToHtml('Dry them **flat**.'), ctx)
 */
export const markdownToHtml = (source: string): string =>
  finish(new Prose(source.replace(/\r\n?/g, '\n')), () => {})
