/** The template languages within Markdown: Hugo's shortcodes, Liquid and Nunjucks, and mdBook's and MkDocs's includes. */

import type { Prose } from '../../../core/markdown/prose.ts'
import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import { parseArguments } from '../../shared/arguments.ts'
import { Converter } from './tags.ts'

const RAW = /\{%-?\s*(?:end)?raw\s*-?%\}/g
const RAW_OR_TAG = /\{%-?\s*(raw|endraw)\s*-?%\}|\{(?!\{%)[{%](?:(?!\{[{%]).)*?[}%]\}/g
const HIGHLIGHT =
  /(?:\{\{[<%]|\{%-?)\s*highlight\s+"?([\w+#-]*)[^}]*\}\}?[ \t]*\n?(.*?)\n?[ \t]*(?:\{\{[<%]\s*\/\s*|\{%-?\s*end)highlight[^}]*\}\}?/gs
const MERMAID = /\{\{[<%]\s*mermaid[^}]*\}\}(.*?)\{\{[<%]\s*\/\s*mermaid[^}]*\}\}/gs
/** Their content is code, a comment, or not for the live site. */
const UNPRINTED =
  /\{%-?\s*(comment|capture|css|js|for|macro)\b.*?\{%-?\s*end\1\s*-?%\}|\{\{[<%]\s*(\w+\.inline|comment)\s*[>%]\}\}.*?\{\{[<%]\s*\/\s*\2\s*[>%]\}\}|\{%-?\s*if (?:false|jekyll\.environment [^%]*dev)[^%]*%\}.*?\{%-?\s*(?:endif|else)\s*-?%\}|\{::comment\}.*?\{:\/(?:comment)?\}|\{#\s.*?\s#\}|\{\{-?\s*\/\*.*?\*\/\s*-?\}\}/gs
const HUGO = /\{\{[<%]\s*(\/?)\s*([\w.-]+(?:\/[\w.-]+)*)(.{0,5000}?)(\/?)\s*[>%]\}\}/gs
/** A shortcode that Hugo prints instead of running it. */
const ESCAPED = /(\{\{[<%])\/\*(.*?)\*\/([>%]\}\})/g
const LIQUID = /\{%-?\s*(end)?([\w-]+)(.{0,5000}?)-?%\}/gs
const INCLUDE = /(?<!\\)\{\{\s*#\w+[^}\n]*\}\}|-{1,}8<-{1,}.*|<!--\s*@include:.*?-->|^<<< .*/gm
const VARIABLE = /\{\{(?![<%#])[^{}]{1,300}\}\}/g

/** Within `raw`, tags are text. Jekyll reads it in code too, so either of its ends may stand there. */
function keepRaw(prose: Prose, isJekyll: boolean): void {
  if (!/\{%-?\s*endraw/.test(isJekyll ? prose.restore(prose.text) : prose.text)) return
  let isRaw = false
  prose.changeInOrder((piece, isCode) =>
    isCode && !isJekyll
      ? piece
      : piece.replace(RAW_OR_TAG, (tag, mark) => {
          if (mark !== (isRaw ? 'endraw' : 'raw'))
            return isRaw && !isCode ? prose.protect(tag) : tag
          isRaw = !isRaw
          return ''
        }),
  )
}

function inCode(prose: Prose, warn: Warn): void {
  prose.changeInOrder((line, isCode) => {
    if (!isCode) return line
    // An example of one stands alone in a code span.
    for (const [include] of line.startsWith('`') ? [] : line.matchAll(INCLUDE))
      warn('syntax', `${excerptOf(include)} is not filled in`, include)
    return line.replace(ESCAPED, '$1$2$3').replace(/\\(?=\{\{#)/g, '')
  })
}

/** Those that only spell an address. */
function addresses(prose: Prose): void {
  prose.replace(/\{\{[<%]\s*(?:rel)?ref\s+(?:path=)?["']?([^"'>%]+?)["']?\s*[>%]\}\}/g, (_, path) =>
    path.replaceAll(' ', '%20'),
  )
  prose.replace(/\{\{-?\s*site\.(?:base)?url\s*-?\}\}(?:\/(?=\{%))?/g, () => '')
  prose.replace(/\{%-?\s*link\s+\/?(\S+)\s*-?%\}/g, (_, path) => `/${path}`)
  prose.replace(/\{%-?\s*post_url\s+(?:\S*\/)?(\S+)\s*-?%\}/g, (_, name) => `${name}.md`)
  prose.replace(
    /\{\{-?\s*(["'])([^"']*)\1\s*\|\s*(relative_url|absolute_url|url|prepend: *site\.baseurl)\s*-?\}\}/g,
    (_, _quote, path, filter) => (filter === 'url' ? path : path.replace(/^(?!\/|\w+:)/, '/')),
  )
}

/** Converts what it knows, takes the rest out, and tells of both. */
export function convertShortcodes(prose: Prose, warn: Warn, isJekyll: boolean): void {
  inCode(prose, warn)
  keepRaw(prose, isJekyll)
  prose.replace(ESCAPED, (_, open, inner, close) => prose.protect(`\`${open}${inner}${close}\``))
  prose.replace(HIGHLIGHT, (_, language, code) => {
    const body = prose.restore(code).replace(RAW, '')
    return prose.fenced(language, body)
  })
  prose.replace(MERMAID, (source, diagram) => {
    warn('converted', 'A diagram is shown as its code', source)
    return prose.fenced('mermaid', diagram.trim())
  })
  const leaveOut = (source: string): string => {
    warn('syntax', `${excerptOf(prose.restore(source).split('\n', 1).join())} is left out`, source)
    return ''
  }
  prose.replace(UNPRINTED, leaveOut)
  addresses(prose)

  const converter = new Converter(warn)
  const closed = new Set([
    ...Array.from(prose.text.matchAll(HUGO), ([, slash, name]) => slash && name),
    ...Array.from(prose.text.matchAll(LIQUID), ([, end, name]) => end && name),
  ])
  const convert = (
    source: string,
    end: string,
    name: string,
    given: string,
    isEmpty?: unknown,
  ): string =>
    end
      ? converter.close(name)
      : converter.open(
          prose.restore(source),
          name,
          parseArguments(prose.restore(given)),
          closed.has(name) && isEmpty !== '/',
        )
  prose.replaceWithBlocks(HUGO, convert)
  prose.replaceWithBlocks(LIQUID, convert)
  prose.replace(INCLUDE, leaveOut)
}

/** They stay, since they may be plain text. */
export function warnOfVariables(prose: Prose, warn: Warn): void {
  for (const [variable] of prose.text.matchAll(VARIABLE))
    warn('syntax', `${excerptOf(prose.restore(variable))} stays as it is typed`, variable)
}
