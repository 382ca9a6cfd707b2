import { Parser } from 'htmlparser2'
import { textAt } from '../binary.ts'
import type { Parsed, Size } from '../parsed.ts'
import { svgSize } from './svg-size.ts'

/** What browsers draw. Other namespaces hold XMP, RDF, C2PA, and editors' notes such as file paths. */
const DRAWN = /^http:\/\/www\.w3\.org\/(2000\/svg|1999\/xlink|1999\/xhtml|1998\/Math\/MathML)$/
const ENTITY_DECLARATION = /<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"]*)"|'([^']*)')/g
const NAMED: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

/** Changes the data: URLs in an attribute's value or a style sheet. */
type Rewrite = (text: string) => string
/** Whether each prefix stands for a namespace that is drawn. The default namespace has the empty one. */
type Prefixes = Readonly<Record<string, boolean>>

const USUAL_PREFIXES: Prefixes = { '': true, xml: true, xlink: true }

const prefixOf = (name: string): string => name.slice(0, Math.max(name.indexOf(':'), 0))
const localName = (name: string): string => name.slice(name.indexOf(':') + 1)
/** The prefix that an attribute declares, if it does. */
const declaredBy = (name: string): string | undefined =>
  name === 'xmlns' || name.startsWith('xmlns:') ? name.slice(6) : undefined

const decodeReferences = (text: string): string =>
  text.replace(/&(?:#(x[\da-fA-F]+|\d+)|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    name ? (NAMED[name] as string) : String.fromCodePoint(Math.min(Number(`0${code}`), 0x10ffff)),
  )

/** Text stays as it was written, with the file's own entities, unless a URL in it has to change. */
function rewriteEscaped(text: string, rewrite: Rewrite): string {
  const plain = text.includes('&') ? decodeReferences(text) : text
  const changed = rewrite(plain)
  return changed === plain ? text : changed.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
}

/** Illustrator names its namespaces and styles by entities, which so have to stay. */
function writeDoctype(entities: Map<string, string>, rewrite: Rewrite): string {
  const declarations = Array.from(entities, ([name, value]) => {
    const clean = value.includes('<')
      ? cleanMarkup(`<svg>${value}</svg>`, rewrite).markup.slice('<svg>'.length, -'</svg>'.length)
      : rewriteEscaped(value, rewrite)
    return `<!ENTITY ${name} "${clean.replaceAll('"', '&#34;')}">`
  })
  return entities.size > 0 ? `<!DOCTYPE svg [${declarations.join('')}]>` : ''
}

/** Writes the root element again from the parser's events. Comments and instructions have no handler. */
function cleanMarkup(
  source: string,
  rewrite: Rewrite,
): { markup: string; isWhole: boolean; size?: Size } {
  const entities = new Map<string, string>()
  const open: { name: string; prefixes: Prefixes; isKept: boolean }[] = []
  let markup = ''
  let size: Size | undefined
  let isClosed = false
  let isInCdata = false
  /** A start tag waits for what follows, to be written as an empty element if that is its end. */
  let isTagOpen = false

  function write(text: string): void {
    if (!open.at(-1)?.isKept) return
    markup += isTagOpen ? `>${text}` : text
    isTagOpen = false
  }

  function prefixesIn(attributes: Record<string, string>, inherited: Prefixes): Prefixes {
    let prefixes = inherited
    for (const [name, value] of Object.entries(attributes)) {
      const prefix = declaredBy(name)
      if (prefix === undefined) continue
      if (prefixes === inherited) prefixes = Object.create(inherited)
      const namespace = (value.startsWith('&') && entities.get(value.slice(1, -1))) || value
      Object.assign(prefixes, { [prefix]: DRAWN.test(decodeReferences(namespace)) })
    }
    return prefixes
  }

  function onopentag(name: string, attributes: Record<string, string>): void {
    const parent = open.at(-1)
    if (!parent) {
      if (isClosed || localName(name) !== 'svg') return
      // The parser does not look into a doctype.
      const prolog = source.slice(0, parser.startIndex)
      for (const [, entity = '', double, single] of prolog.matchAll(ENTITY_DECLARATION))
        if (!entities.has(entity)) entities.set(entity, double ?? single ?? '')
      markup += writeDoctype(entities, rewrite)
      size = svgSize(attributes)
    }
    const prefixes = prefixesIn(attributes, parent?.prefixes ?? USUAL_PREFIXES)
    const isDrawn = prefixes[prefixOf(name)] === true && localName(name) !== 'metadata'
    const isKept = !parent || (parent.isKept && isDrawn)
    open.push({ name, prefixes, isKept })
    if (!isKept) return
    write(`<${name}`)
    for (const [key, value] of Object.entries(attributes)) {
      const prefix = declaredBy(key) ?? prefixOf(key)
      if (prefix && prefixes[prefix] !== true) continue
      markup += ` ${key}="${rewriteEscaped(value, rewrite).replaceAll('"', '&quot;')}"`
    }
    isTagOpen = true
  }

  function onclosetag(name: string, isImplied: boolean): void {
    if (open.length === 0) return
    if (isTagOpen && isImplied && open.at(-1)?.isKept) {
      markup += '/>'
      isTagOpen = false
    } else {
      write(`</${name}>`)
    }
    open.pop()
    isClosed = open.length === 0
  }

  function ontext(text: string): void {
    const isCode = ['style', 'script'].includes(localName(open.at(-1)?.name ?? ''))
    if (isInCdata) write(`<![CDATA[${isCode ? rewrite(text) : text}]]>`)
    else write(isCode ? rewriteEscaped(text, rewrite) : text)
  }

  const parser = new Parser(
    {
      onopentag,
      onclosetag,
      ontext,
      oncdatastart() {
        isInCdata = true
      },
      oncdataend() {
        isInCdata = false
      },
    },
    { xmlMode: true, decodeEntities: false },
  )
  parser.write(source)
  const isWhole = isClosed
  // What is still open gets its end tags, but not the unfinished markup that the parser would give as text.
  while (open.length > 0) onclosetag(open.at(-1)?.name ?? '', true)
  return { markup, isWhole, size }
}

/** The result is always UTF-8, which needs no declaration. */
function decode(bytes: Uint8Array): string {
  const [, encoding = 'utf-8'] =
    /^<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(textAt(bytes, 0, 100)) ?? []
  try {
    return new TextDecoder(encoding).decode(bytes)
  } catch {
    return new TextDecoder().decode(bytes)
  }
}

export function parseSvg(bytes: Uint8Array, rewrite: Rewrite = (text) => text): Parsed {
  const { markup, ...found } = cleanMarkup(decode(bytes), rewrite)
  return { parts: [new TextEncoder().encode(markup)], ...found }
}
