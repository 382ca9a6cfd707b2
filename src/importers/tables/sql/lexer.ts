/** The tokens of an SQL dump. Its text has one character for each byte, since a string may hold a blob. */
import { lineAt, ParseError } from '../../../core/media/decode.ts'

export type Dialect = 'mysql' | 'postgres' | 'sqlite'

export interface Token {
  /** `name` is a quoted one. The text of a `string` or a `blob` is its bytes. */
  kind: 'word' | 'name' | 'string' | 'blob' | 'number' | 'mark' | 'end'
  text: string
}

const END: Token = { kind: 'end', text: '' }
const ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  Z: '\x1a',
}
const PLAIN =
  /(?:0x([\da-f]*)\b|(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)(?![\w$])|([\w\x80-\xff][\w$\x80-\xff]*)|::|\|\||[\s\S])/iy
const DOLLAR_QUOTE = /\$\w*\$/y

export const asBytes = (text: string): string => Buffer.from(text).toString('latin1')
const fromHex = (hex: string): string => Buffer.from(hex, 'hex').toString('latin1')

const mysqlEscapes = (text: string): string =>
  text.replace(/\\([\s\S])/g, (all, mark) =>
    /[%_]/.test(mark) ? all : /[0bnrtZ]/.test(mark) ? (ESCAPES[mark] as string) : mark,
  )

/** In `E'…'` and in the rows of `COPY`. */
export const postgresEscapes = (text: string): string =>
  text.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|([\s\S]))/g,
    (_, octal, hex, code, mark) =>
      mark
        ? /[bfnrtv]/.test(mark)
          ? (ESCAPES[mark] as string)
          : mark
        : code
          ? asBytes(String.fromCharCode(Number.parseInt(code, 16)))
          : String.fromCharCode(Number.parseInt(octal ?? hex, octal ? 8 : 16)),
  )

export class Lexer {
  readonly source: string
  readonly dialect: Dialect
  /** The next one. */
  token = END
  /** Where that begins. */
  start = 0
  #position = 0
  readonly #onComment: (text: string) => void

  constructor(source: string, dialect: Dialect, onComment: (text: string) => void) {
    this.source = source
    this.dialect = dialect
    this.#onComment = onComment
    this.next()
  }

  fail(cause: string, at = this.start): never {
    throw new ParseError(`${cause} in line ${lineAt(this.source, at)}`)
  }

  /** Returns the token that was next. */
  next(): Token {
    const { token } = this
    this.#skipSpace()
    this.start = this.#position
    this.token = this.#position < this.source.length ? this.#read() : END
    return token
  }

  /** Whether the next token is this word or mark. */
  sees(text: string): boolean {
    const { kind, text: own } = this.token
    return kind === 'mark' ? own === text : kind === 'word' && own.toUpperCase() === text
  }

  takes(text: string): boolean {
    return this.sees(text) && Boolean(this.next())
  }

  expect(text: string): void {
    if (!this.takes(text))
      this.fail(this.token.kind === 'end' ? 'is cut short' : `cannot be read: expected "${text}"`)
  }

  /** For what is not made of tokens: the source after the next token, up to a pattern. It goes on after that. */
  rawUntil(pattern: RegExp, what: string): string {
    pattern.lastIndex = this.#position
    const match = pattern.exec(this.source) ?? this.fail(`is cut short: there is no end to ${what}`)
    const raw = this.source.slice(this.#position, match.index)
    this.#position = match.index + match[0].length
    this.next()
    return raw
  }

  #until(end: string, from: number, what: string): number {
    const index = this.source.indexOf(end, from)
    return index < 0 ? this.fail(`is cut short: there is no end to ${what}`, this.#position) : index
  }

  #skipSpace(): void {
    const { source, dialect } = this
    for (let start = this.#position; start < source.length; start = this.#position) {
      const first = source[start] as string
      if (first <= ' ') this.#position++
      else if (
        source.startsWith('--', start) ||
        first === { mysql: '#', postgres: '\\', sqlite: '' }[dialect]
      )
        this.#position = source.indexOf('\n', start) + 1 || source.length
      else if (source.startsWith('/*', start))
        this.#position = this.#until('*/', start + 2, 'the comment') + 2
      else return
      if (first > ' ') this.#onComment(source.slice(start, this.#position))
    }
  }

  #quoted(escapes?: (text: string) => string): string {
    const { source } = this
    const from = this.#position + 1
    const mark = source[from - 1] === '[' ? ']' : (source[from - 1] as string)
    const isEscaped = (index: number): boolean => {
      let before = index
      while (escapes && before > from && source[before - 1] === '\\') before--
      return (index - before) % 2 === 1
    }
    let [text, done] = ['', from]
    for (let end = from; ; end++) {
      end = this.#until(mark, end, 'the text that begins')
      if (isEscaped(end)) continue
      const isDoubled = source[end + 1] === mark
      const part = source.slice(done, end)
      text += (escapes && part.includes('\\') ? escapes(part) : part) + (isDoubled ? mark : '')
      this.#position = end + 1
      if (!isDoubled) return text
      done = ++end + 1
    }
  }

  #read(): Token {
    const { source, dialect } = this
    const first = source[this.#position]
    const escapes = dialect === 'mysql' ? mysqlEscapes : undefined
    if (first === "'") return { kind: 'string', text: this.#quoted(escapes) }
    if (first === '"') return { kind: 'name', text: this.#quoted(escapes) }
    if (first === '`' || (first === '[' && dialect === 'sqlite'))
      return { kind: 'name', text: this.#quoted() }
    DOLLAR_QUOTE.lastIndex = this.#position
    const [dollars] = (first === '$' && DOLLAR_QUOTE.exec(source)) || []
    if (dollars) {
      const from = this.#position + dollars.length
      const end = this.#until(dollars, from, 'the text that begins')
      this.#position = end + dollars.length
      return { kind: 'string', text: source.slice(from, end) }
    }
    PLAIN.lastIndex = this.#position
    const [text = '', hex, number, word] = PLAIN.exec(source) ?? []
    this.#position += text.length
    if (hex !== undefined) return { kind: 'blob', text: fromHex(hex) }
    const prefix = word?.length === 1 && source[this.#position] === "'" ? word.toUpperCase() : ''
    if (prefix === 'X') return { kind: 'blob', text: fromHex(this.#quoted()) }
    if (prefix === 'B')
      return { kind: 'number', text: String(BigInt(`0b0${this.#quoted().replace(/[^01]/g, '')}`)) }
    if (prefix)
      return { kind: 'string', text: this.#quoted(prefix === 'E' ? postgresEscapes : escapes) }
    return { kind: number ? 'number' : word ? 'word' : 'mark', text }
  }
}
