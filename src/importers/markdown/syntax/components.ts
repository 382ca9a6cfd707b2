/** MDX, and the Vue components of VitePress. Nothing of it is run. */
import { escapeText } from '../../../core/html/html.ts'
import { dedent, type Prose } from '../../../core/markdown/prose.ts'
import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import { type Arguments, BRACES, parseArguments } from '../../shared/arguments.ts'
import { Converter } from './tags.ts'

const ATTRIBUTES = String.raw`(?:\s(?:"[^"]*"|'[^']*'|${BRACES}|[^<>"'{}])*?)?`
const TAG = new RegExp(
  String.raw`(?<!\]\(|\]: {1,4})<(/?)([A-Za-z][\w.]*)(${ATTRIBUTES})(/?)>`,
  'g',
)
const IMPORT =
  /^import\s+(?:([\w$]+|\{[^}]*\}|\* as \w+)(?:,\s*\{[^}]*\})?\s+from\s+)?(['"])(.+?)\2;?[ \t]*$/gm
const EXPORT = /^export (?:const|let|default|function|async)\b(?:.+\n?)*/gm

const isComponent = (name: string): boolean => /^[A-Z](?![A-Z\d]*$)/.test(name)

/** Authors indent a component's content, which Markdown would take for code. */
function unindented(text: string, isMdx: boolean, depth = 0): string {
  const element = new RegExp(
    String.raw`^([ \t]*)(<(${isMdx ? '(?!pre\\b)[A-Za-z]' : '[A-Z]'}[\w.]*)${ATTRIBUTES}(?<!/)>)[ \t]*\n([^]*?)\n\1(</\3>)`,
    'gm',
  )
  return depth > 10
    ? text
    : text.replace(element, (_, indent, open, _name, content, close) => {
        const inner = unindented(dedent(content), isMdx, depth + 1).replace(/^(?=.)/gm, indent)
        return `${indent}${open}\n\n${inner}\n\n${indent}${close}`
      })
}

/** The values that need no JavaScript: a string, a number, and the path of an imported file. */
function withValues(given: Arguments, imports: ReadonlyMap<string, string>): Arguments {
  return Object.fromEntries(
    Object.entries(given).flatMap(([name, value = '']) => {
      if (!value.startsWith('{')) return [[name, value]]
      const code = value.slice(1, -1).trim()
      const known =
        /^(?:(?:require|useBaseUrl|import)\()?(['"`])([^'"`$]*)\1(?:\)(?:\.default)?)?$/.exec(
          code,
        )?.[2] ??
        /^\d+$/.exec(code)?.[0] ??
        imports.get(code.replace(/\.src$/, ''))
      return known === undefined ? [] : [[name, known]]
    }),
  )
}

function asHtml(name: string, given: Arguments): string {
  const attributes = Object.entries(given).flatMap(([key, value = '']) =>
    /^\d/.test(key) ? [] : ` ${key === 'classname' ? 'class' : key}="${escapeText(value)}"`,
  )
  return `<${name}${attributes.join('')}>`
}

/** Docusaurus reads `.md` files as MDX too, so only what could be nothing else is taken for it there. */
export function convertComponents(prose: Prose, warn: Warn, isMdx: boolean): void {
  const imports = new Map<string, string>()
  prose.replace(IMPORT, (_, name, _quote, path) => {
    imports.set(name, path)
    return ''
  })
  if (isMdx || imports.size > 0) {
    prose.replace(EXPORT, (code) => {
      warn('syntax', `${excerptOf(prose.restore(code), 40)} is left out`, code)
      return ''
    })
    prose.replace(/\{(['"]) \1\}/g, () => ' ')
  }
  prose.replace(/\{\/\*(.*?)\*\/\}/gs, (source, comment) => {
    if (/^ #[\w-]+ $/.test(comment)) return `{${comment.trim()}}`
    return isMdx || /^\s.*\s$/s.test(comment) ? '' : source
  })

  prose.text = unindented(prose.text, isMdx)
  const closed = new Set(Array.from(prose.text.matchAll(TAG), ([, slash, name]) => slash && name))
  const converter = new Converter(warn)
  prose.replaceWithBlocks(TAG, (source, slash, name, attributes, isEmpty) => {
    const given = (): Arguments => withValues(parseArguments(prose.restore(attributes)), imports)
    if (!isComponent(name))
      return /=\{|className=/.test(attributes)
        ? asHtml(name, given()) + (isEmpty && `</${name}>`)
        : source
    if (slash) return converter.close(name)
    // As in "a List<String>".
    if (!isEmpty && !closed.has(name)) return source
    return converter.open(prose.restore(source), name, given(), !isEmpty)
  })
}
