import { limits } from '../config/limits.ts'
import { type Selector, SelectorError } from './selector.ts'

const OPERATOR = /%\^=|%\$=|[!<>*~%^$]=|[=<>]/y
export type Operator =
  '=' | '!=' | '<' | '>' | '<=' | '>=' | '*=' | '~=' | '%=' | '^=' | '$=' | '%^=' | '%$='

export interface Token {
  text: string
  at: number
}

export interface Value extends Token {
  /** The position after it. */
  end: number
  /** Whether it came from outside, through the `selector` tag. */
  interpolated: boolean
}

export interface Comparison {
  at: number
  negated: boolean
  /** Alternatives, each a field with its subfields. */
  fields: Token[][]
  operator: Token & { text: Operator }
  values: Value[]
  /** The clauses between `[` and `]`, in place of values. */
  subselector?: Clause[]
}

/** Clauses between `(` and `)`. Of the groups with one name, or with none, one must hold. */
export interface Group {
  at: number
  name: string
  clauses: Clause[]
}

export type Clause = Comparison | Group

export function parse(source: string | Selector): Clause[] {
  const { text, spans } = typeof source === 'string' ? { text: source, spans: [] } : source
  const written = spans.reduce((length, [from, to]) => length - (to - from), text.length)
  if (written > limits.selectorLength) {
    throw new SelectorError(
      `A selector has at most ${limits.selectorLength} characters`,
      text,
      limits.selectorLength,
    )
  }
  return new Parser(text, spans).clauses('', 0)
}

class Parser {
  readonly #text: string
  readonly #spans: Selector['spans']
  #at = 0

  constructor(text: string, spans: Selector['spans']) {
    this.#text = text
    this.#spans = spans
  }

  /** Reads up to and past `closer`, which is '' for the end of the text. */
  clauses(closer: string, depth: number): Clause[] {
    const opening = this.#at - 1
    if (depth > limits.selectorNesting)
      this.#fail(`A selector nests at most ${limits.selectorNesting} deep`, opening)
    const clauses: Clause[] = []
    for (this.#take(/[\s,]*/y); this.#peek() !== closer; this.#take(/[\s,]*/y)) {
      if (this.#peek() === '') this.#fail(`Expected a "${closer}" to close this`, opening)
      clauses.push(this.#clause(closer, depth))
      if (![',', closer, ''].includes(this.#peek())) this.#fail('Expected a comma')
    }
    if (closer && clauses.length === 0) this.#fail('Expected a condition')
    this.#at++
    return clauses
  }

  #clause(closer: string, depth: number): Clause {
    const at = this.#at
    if (this.#take(/\(/y)) return { at, name: '', clauses: this.clauses(')', depth + 1) }
    const name = this.#take(/\w+(?=\s*=\s*\()/y)
    if (name) {
      this.#take(/=\s*\(/y)
      return { at, name: name.text, clauses: this.clauses(')', depth + 1) }
    }

    const negated = this.#take(/!/y) !== undefined
    const fields = this.#separated(/\|/y, () =>
      this.#separated(/\./y, () => this.#take(/\w+/y) ?? this.#fail('Expected a field name')),
    )
    const operator = (this.#take(OPERATOR) ??
      this.#fail('Expected an operator such as =')) as Comparison['operator']
    const clause = { at, negated, fields, operator }
    if (this.#take(/\[/y))
      return { ...clause, values: [], subselector: this.clauses(']', depth + 1) }
    return { ...clause, values: this.#separated(/\|/y, () => this.#value(closer)) }
  }

  #value(closer: string): Value {
    const first = this.#peek()
    const at = this.#at
    if (/[=<>]/.test(first))
      this.#fail('Unknown operator; to compare with this text, put it in quotes')
    const isQuoted = first === '"' || first === "'"
    const ends = isQuoted ? first : `,|${closer}`
    let text = ''
    let kept = 0
    if (isQuoted) this.#at++
    for (
      let char = this.#text[this.#at];
      char && !ends.includes(char);
      char = this.#text[++this.#at]
    ) {
      text +=
        char === '\\'
          ? (this.#text[++this.#at] ?? this.#fail('Expected a character after "\\"', this.#at - 1))
          : char
      if (isQuoted || /\S/.test(char)) kept = text.length
    }
    if (isQuoted && this.#text[this.#at++] !== first)
      this.#fail(`Expected a ${first} to close this`, at)
    const interpolated = this.#spans.some(([from, to]) => from <= this.#at && to >= at)
    const end = at + this.#text.slice(at, this.#at).trimEnd().length
    return { text: text.slice(0, kept), at, end, interpolated }
  }

  #separated<T>(separator: RegExp, read: () => T): T[] {
    const list = [read()]
    while (this.#take(separator)) list.push(read())
    return list
  }

  /** The next character that is not a space, or '' at the end. */
  #peek(): string {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++
    return this.#text.charAt(this.#at)
  }

  #take(pattern: RegExp): Token | undefined {
    this.#peek()
    const at = this.#at
    pattern.lastIndex = at
    const text = pattern.exec(this.#text)?.[0]
    if (text === undefined) return undefined
    this.#at += text.length
    return { text, at }
  }

  #fail(cause: string, at = this.#at): never {
    throw new SelectorError(cause, this.#text, at)
  }
}
