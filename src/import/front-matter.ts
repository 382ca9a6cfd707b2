/**
 * The YAML that front matter uses: mappings, lists, and plain, quoted and block text. Anchors, tags
 * and whatever else it does not know are refused, never misread. A full parser would add a tenth to the worker.
 */
import { Unreadable } from './decode.ts'

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'`
const KEY = new RegExp(String.raw`^(${QUOTED}|[^\s"'[{#].*?)[ \t]*:(?:[ \t]+|$)`)
const FLOW_TOKEN = new RegExp(
  String.raw` *(?:#.*|(${QUOTED}|[[\]{},]|:(?= )|(?:[^[\]{},: ]|:(?![ [\]{},])| +(?=[^[\]{},:# ]))+)) *`,
  'y',
)
const ENTRY = /^-(?:[ \t]+|$)/
const MOST_NESTING = 20

class Reader {
  readonly #lines: string[]
  #at = 0
  #nesting = 0

  constructor(text: string) {
    this.#lines = text.replace(/\n$/, '').split('\n')
  }

  document(): unknown {
    const value = this.#block(0)
    if (this.#indent() >= 0) this.#fail('it is not indented as the lines before it are')
    return value
  }

  #fail(cause: string): never {
    throw new Unreadable(
      `has bad front matter in line ${Math.min(this.#at, this.#lines.length - 1) + 2}: ${cause}`,
    )
  }

  /** Of the next line that says anything; -1 at the end. */
  #indent(): number {
    while (/^\s*(#|$)/.test(this.#lines[this.#at] ?? 'end')) this.#at++
    if (/^ *\t/.test(this.#lines[this.#at] ?? '')) this.#fail('indent with blanks, not tabs')
    return this.#lines[this.#at]?.search(/[^ ]/) ?? -1
  }

  get #text(): string {
    return this.#lines[this.#at]?.replace(/^ +|[ \t]+$/g, '') ?? ''
  }

  /** Blanks out the beginning of the line, so that the rest reads as a line of its own. */
  #consume(indent: number, head: string): void {
    this.#lines[this.#at] = ' '.repeat(indent + head.length) + this.#text.slice(head.length)
  }

  #nested<T>(read: () => T): T {
    if (++this.#nesting > MOST_NESTING) this.#fail('it is nested too deeply')
    const value = read()
    this.#nesting--
    return value
  }

  /** The value that begins at the next line, if that is indented by at least `least`. */
  #block(least: number): unknown {
    const indent = this.#indent()
    if (indent < least) return null
    if (ENTRY.test(this.#text)) return this.#nested(() => this.#list(indent))
    return KEY.test(this.#text) ? this.#nested(() => this.#mapping(indent)) : this.#inline(least)
  }

  #list(indent: number): unknown[] {
    const list: unknown[] = []
    while (this.#indent() === indent && ENTRY.test(this.#text)) {
      this.#consume(indent, ENTRY.exec(this.#text)?.[0] ?? '')
      list.push(this.#block(indent + 1))
    }
    return list
  }

  #mapping(indent: number): object {
    const entries = new Map<string, unknown>()
    while (this.#indent() === indent) {
      const [head, name = ''] = KEY.exec(this.#text) ?? this.#fail('expected "name: value"')
      const key = String(this.#scalar(name))
      if (entries.has(key)) this.#fail(`"${key}" is given twice`)
      this.#consume(indent, head)
      if (/^[^#]/.test(this.#text)) entries.set(key, this.#inline(indent + 1))
      else
        entries.set(
          key,
          this.#indent() === indent && ENTRY.test(this.#text)
            ? this.#list(indent)
            : this.#block(indent + 1),
        )
    }
    return Object.fromEntries(entries)
  }

  /** A value that begins on this line, and may go on over those that are indented by `least`. */
  #inline(least: number): unknown {
    const first = this.#text
    let end = this.#at + 1
    while (end < this.#lines.length && !/\S/.test(this.#lines[end]?.slice(0, least) ?? '')) end++
    const rest = this.#lines.slice(this.#at + 1, end)
    const value = /^[|>]/.test(first) ? this.#blockText(first, rest) : this.#flowing(first, rest)
    this.#at = end
    return value
  }

  #blockText(header: string, lines: readonly string[]): string {
    const [, style, strip] =
      /^([|>])(-?)(?: +#.*)?$/.exec(header) ?? this.#fail(`"${header}" is not supported`)
    const margin =
      lines.find((line) => /[^ ]/.test(line))?.search(/[^ ]/) ?? Number.POSITIVE_INFINITY
    const text = lines
      .map((line) => line.slice(margin))
      .join('\n')
      .replace(/\n+$/, '')
    if (
      lines.some((line) => /[^ ]/.test(line.slice(0, margin))) ||
      (style === '>' && /^[ \t]/m.test(text))
    )
      this.#fail('its lines are not indented alike')
    const folded =
      style === '>' ? text.replace(/(?<=[^\n])\n(\n*)/g, (_, more) => more || ' ') : text
    return strip || !folded ? folded : `${folded}\n`
  }

  #flowing(first: string, rest: readonly string[]): unknown {
    const isQuoted = /^["']/.test(first)
    const lines = [first, ...rest.map((line) => line.trim())]
    while (
      /^(#|$)/.test(lines.at(-1) as string) &&
      (!isQuoted || new RegExp(`^(${QUOTED})`).test(lines.slice(0, -1).join(' ')) || !lines.at(-1))
    )
      lines.pop()
    if (lines.slice(0, -1).some((line) => !line || /(^| )#|\\$/.test(line)))
      this.#fail('write this value on one line, or after "|"')
    const text = lines.join(' ')
    if (!isQuoted && text.includes('\t')) this.#fail('put a value with a tab in quotes')
    if (!/^["'[{]/.test(text)) return this.#scalar(text.replace(/\s+#.*/, ''))

    const tokens: string[] = []
    for (FLOW_TOKEN.lastIndex = 0; FLOW_TOKEN.lastIndex < text.length; ) {
      const [, token] = FLOW_TOKEN.exec(text) ?? this.#fail('put this value in quotes')
      if (token) tokens.push(token)
    }
    const value = this.#flow(tokens)
    return tokens.length === 0 ? value : this.#fail(`"${tokens[0]}" follows the value`)
  }

  #flow(tokens: string[]): unknown {
    const token = tokens.shift() ?? this.#fail('a bracket is not closed')
    if (token !== '[' && token !== '{') return this.#scalar(token)
    const close = token === '[' ? ']' : '}'
    const entries = new Map<unknown, unknown>()
    const expect = (wanted: string): unknown =>
      tokens.shift() === wanted || this.#fail(`expected "${wanted}"`)
    while (tokens[0] !== close) {
      const key =
        token === '['
          ? entries.size
          : String(this.#scalar(tokens.shift() ?? this.#fail('a bracket is not closed')))
      if (entries.has(key)) this.#fail(`"${key}" is given twice`)
      if (token === '{') expect(':')
      entries.set(
        key,
        this.#nested(() => this.#flow(tokens)),
      )
      if (tokens[0] !== close) expect(',')
    }
    tokens.shift()
    return token === '[' ? [...entries.values()] : Object.fromEntries(entries)
  }

  #scalar(text: string): unknown {
    if (new RegExp(`^(${QUOTED})$`).test(text)) {
      try {
        return text[0] === '"' ? JSON.parse(text) : text.slice(1, -1).replaceAll("''", "'")
      } catch {
        this.#fail('only the escapes of JSON are supported')
      }
    }
    if (
      /^([-?:](\s|$)|[,[\]{}&*!|>'"%@`]|<<$|0[xo][\da-f]+$|[-+]?\.(inf|nan)$)|:(\s|$)|\s#/i.test(
        text,
      )
    )
      this.#fail('put this value in quotes')
    if (/^(~|null|Null|NULL)$/.test(text)) return null
    if (/^(true|True|TRUE|false|False|FALSE)$/.test(text)) return /^t/i.test(text)
    return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
      ? Number(text)
      : text
  }
}

export const parseFrontMatter = (yaml: string): unknown => new Reader(yaml).document()
