/** Obsidian's own syntax: wiki links, embeds, comments, highlights and block ids. */
import { escapeText } from '../../../core/html/html.ts'
import type { Prose } from '../../../core/markdown/prose.ts'
import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import { IMAGE_FILE } from '../../shared/file-names.ts'

/** Leads the address of a wiki link, which names a file wherever it is. */
export const WIKI_SCHEME = 'wiki:'

const LINK = /(?<!\\)(!?)\[\[(?! [^\]]* \]\])([^[\]\n|]+?)(?:\\?\|([^[\]\n]*))?\]\](?!\()/g

/** `exists` says whether the folder has a page or a file of that name. */
export function convertWikiSyntax(
  prose: Prose,
  warn: Warn,
  exists: (name: string) => boolean,
): void {
  prose.replace(/(?<!\S)%%[\s\S]*?(?:%%|$(?![\s\S]))|(?<!\d)%%.*?%%/g, (comment, offset) => {
    // One that is never closed hides the rest, but a lone "%%" within a line is more likely text.
    if (!/.%%$/s.test(comment.slice(1)) && !/^\n?$/.test(prose.text[Number(offset) - 1] ?? ''))
      return comment
    warn('syntax', 'A comment between %% is left out', comment)
    return ''
  })
  prose.replace(
    /(?<![\w=/?&])==(?=[^\s=])([^\n=]*[^\s=])==(?![\w=])/g,
    (_, text) => `<mark>${text}</mark>`,
  )
  prose.replace(/(?<=^|\s)\^((?=\d*[a-z])[a-z\d-]{4,})$/gim, (_, id) => `<span id="${id}"></span>`)

  prose.replace(LINK, (source, embeds, given, alias?: string) => {
    const [name = '', ...headings] = prose
      .restore(given)
      .split('#')
      .map((part) => part.trim())
    if (name && !exists(name)) {
      warn(
        'link',
        `${excerptOf(prose.restore(source))} leads to no page or file of the folder`,
        source,
      )
      return alias && !embeds ? alias : source
    }
    const fragment =
      headings.length > 0
        ? `#${encodeURIComponent(headings.at(-1)?.replace(/^\^/, '').toWellFormed() ?? '')}`
        : ''
    const address = name && WIKI_SCHEME + encodeURIComponent(name.toWellFormed())
    if (embeds && IMAGE_FILE.test(name)) {
      const [, alt = '', width] =
        /^(.*?)\|?(?:(?<![^|])(\d+)(?:x\d+)?)?$/.exec(prose.restore(alias ?? '')) ?? []
      // In a span, since a line with only an image tag would make HTML of the lines below it.
      return `<span><img src="${address}" alt="${escapeText(alt)}"${width ? ` width="${width}"` : ''}></span>`
    }
    if (embeds) warn('converted', `${excerptOf(prose.restore(source))} has become a link`, source)
    return `[${alias || given.replace(/^#/, '').replaceAll('#', ' > ')}](<${address}${fragment}>)`
  })
}
