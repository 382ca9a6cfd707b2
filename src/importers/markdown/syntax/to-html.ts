/** Markdown as site generators extend it. */

import { Marked, type MarkedExtension } from 'marked'
import { escapeText } from '../../../core/html/html.ts'
import { visibleText } from '../../../core/markup/text-index.ts'
import { literalName } from '../../../core/url/name-from.ts'
import { once } from '../../../core/utils/once.ts'
import { excerptOf, type Warn } from '../../shared/notes.ts'
import { callouts, convertContainers, indentedAdmonitions } from './admonitions.ts'
import { convertComponents } from './components.ts'
import { footnotes } from './footnotes.ts'
import { LESS_THAN, Prose } from './prose.ts'
import { convertShortcodes, warnOfVariables } from './shortcodes.ts'
import { keepStrayTags } from './stray-tags.ts'
import { convertWikiSyntax } from './wiki.ts'

const ATTRIBUTE = String.raw`(?:[#.][\p{L}\p{N}_][\p{L}\p{N}_:.-]*|[\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s{}]+))`
const ATTRIBUTES = String.raw`\{:? *${ATTRIBUTE}(?: *${ATTRIBUTE}){0,20} *\}`
const idIn = (attributes: string): string | undefined =>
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

function finish(prose: Prose, warn: Warn): string {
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
 * HTML that is not sanitised yet, with footnotes, admonitions, heading ids and code labels. Shortcodes,
 * components and wiki links stay as they are typed.
 */
export const markdownToHtml = (source: string): string =>
  finish(new Prose(source.replace(/\r\n?/g, '\n')), () => {})

/** Takes out what only a theme could give a meaning. */
function dropDirectives(prose: Prose, warn: Warn): void {
  prose.replace(/^(?:[*-] .*\n\{:toc\}|\{:toc\}|\[\[_?toc_?\]\]|\[toc\])[ \t]*$/gim, (source) => {
    warn('syntax', 'The table of contents is left out', source)
    return ''
  })
  prose.replace(/^\$\$[^$][\s\S]*?\$\$[ \t]*$/gm, (source) => {
    warn('converted', 'A formula is shown as its code', source)
    return prose.fenced('math', source.trim().slice(2, -2).trim())
  })
  prose.replace(/^\*\[[^\]\n]+\]:.*$/gm, (source) => {
    warn('syntax', `The abbreviation ${excerptOf(source)} is left out`, source)
    return ''
  })
  // Those of a heading are read with it, and those of a container with that.
  prose.replace(
    new RegExp(
      String.raw`^[ \t>]*(?:#{1,6} |:::).*|^.*\n(?:={3,}|-{3,})$|(?:(?<=[)\]*\ufdd1]|^[ \t>]*)|(?=\{:))${ATTRIBUTES}`,
      'gmu',
    ),
    (source) => {
      if (!source.startsWith('{') || source.includes('\n')) return source
      const id = idIn(source)
      if (!/^\{:? *#\S+ *\}$/.test(source))
        warn('markup', `The attributes ${excerptOf(source)} are left out`, source)
      return id ? `<span id="${escapeText(id)}"></span>` : ''
    },
  )
}

export interface FileSyntax {
  isJekyll: boolean
  isMdx: boolean
  /** Whether the folder has a page or a file of this name. */
  exists(name: string): boolean
}

/** The same for a file of a generator's site, with all of that converted, or else taken out and told. */
export function fileToHtml(
  prose: Prose,
  warn: Warn,
  { isJekyll, isMdx, exists }: FileSyntax,
): string {
  // What is commented out is not looked at.
  prose.replace(
    /(?<=^[ \t>]*)<!--(?!\s*@include)[\s\S]*?-->|<!--(?!\s*@include)(?:(?!\n\n)[\s\S])*?-->/gm,
    () => '<!---->',
  )
  convertShortcodes(prose, warn, isJekyll)
  convertComponents(prose, warn, isMdx)
  warnOfVariables(prose, warn)
  dropDirectives(prose, warn)
  convertWikiSyntax(prose, warn, exists)
  return finish(prose, warn)
}
