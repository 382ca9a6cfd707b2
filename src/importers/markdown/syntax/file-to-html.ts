import { escapeText } from '../../../core/html/html.ts'
import type { Prose } from '../../../core/markdown/prose.ts'
import { ATTRIBUTES, finish, idIn } from '../../../core/markdown/to-html.ts'
import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import { convertComponents } from './components.ts'
import { convertShortcodes, warnOfVariables } from './shortcodes.ts'
import { convertWikiSyntax } from './wiki.ts'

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

/** A file of a generator's site as HTML. Its shortcodes, components and wiki links are converted, or else taken out and told. */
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
