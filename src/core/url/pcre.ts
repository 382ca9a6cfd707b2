import {
  ESCAPE,
  literal,
  namedSet,
  translateEscape,
  translateSet,
  unsupported,
} from './pcre-characters.ts'

const DELIMITED = /^([/!%#@])(.*)\1([a-zA-Z]*)$/s
const SET = /\[(\^?)(\]?(?:\[:\^?\w+:\]|\\Q.*?\\E|\\.|[^\]\\])*)\]/sy
const QUANTIFIER = /(?:[*+?]|\{(\d+)(,\d*)?\})/y
const BACKREFERENCE = /\\([1-9]\d*)|\\g(-?\d+)|\\[gk]\{(-?\w+)\}|\\k[<'](\w+)[>']|\(\?P=(\w+)\)/y
const FOREIGN_GROUPS: [RegExp, string][] = [
  [/\(\?\|/y, 'a branch reset group (?|…)'],
  [/\(\?\(/y, 'a conditional group (?(…)…)'],
  [/\(\?(?:R|[+-]?\d|&|P>)/y, 'recursion (?R)'],
  [/\(\*/y, 'a backtracking verb (*…)'],
]

export const isDelimited = (pattern: string): boolean => DELIMITED.test(pattern)

export interface Translation {
  regexp: RegExp
  /** The index in a match of each of the pattern's own groups: translating adds others. */
  groups: number[]
}

/** Turns `/body/flags` into a RegExp that matches the same, or throws a SyntaxError. */
export function translatePcre(pattern: string): Translation {
  const [, , body = '', flags = ''] = DELIMITED.exec(pattern) ?? []
  const unknown = /[^imsxnuADSUX]/.exec(flags)
  if (unknown) throw new SyntaxError(`"${unknown[0]}" is not a PCRE flag`)
  return new Translator(body, flags).translate()
}

/** A recursive descent over PCRE's grammar that writes JavaScript's. */
class Translator {
  readonly #body: string
  readonly #ignoresCase: boolean
  readonly #groups: number[] = []
  readonly #names = new Map<string, number>()
  #flags: Set<string>
  #position = 0
  #written = 0
  #lookbehinds = 0
  /** Groups that have surely matched by here. The two engines treat the others differently. */
  #certain: number[] = []

  constructor(body: string, flags: string) {
    this.#body = body
    this.#flags = new Set(flags)
    this.#ignoresCase = flags.includes('i')
  }

  translate(): Translation {
    const anchor = this.#flags.has('A') ? '^' : ''
    const source = this.#alternatives()
    if (this.#position < this.#body.length) throw new SyntaxError('")" has no "("')
    // Helper groups wrap what was already written, so indexes are known only now.
    const order = Array.from(source.matchAll(/\(\?<g(\d+)>/g), (match) => Number(match[1]))
    return {
      regexp: new RegExp(`${anchor}(?:${source})`, this.#ignoresCase ? 'iv' : 'v'),
      groups: this.#groups.map((id) => order.indexOf(id) + 1),
    }
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#position
    const match = token.exec(this.#body)
    if (match) this.#position = token.lastIndex
    return match
  }

  #skipComments(): void {
    this.#take(this.#flags.has('x') ? /(?:\s|#.*|\(\?#[^)]*\))*/y : /(?:\(\?#[^)]*\))*/y)
  }

  #alternatives(): string {
    const certain = this.#certain
    let source = this.#sequence()
    while (this.#take(/\|/y)) {
      this.#certain = certain
      source += `|${this.#sequence()}`
      this.#certain = certain
    }
    return source
  }

  #sequence(): string {
    let source = ''
    for (this.#skipComments(); !this.#take(/(?=[|)]|$)/y); this.#skipComments()) {
      const options = this.#take(/\(\?([imsxnU]*)(?:-([imsxnU]*))?\)/y)
      const quoted = options ? null : this.#take(/\\Q(.*?)(?:\\E|$)|\\E/sy)
      if (options) {
        this.#setFlags(options)
      } else if (quoted) {
        const chars = Array.from(quoted[1] ?? '', (char) => this.#cased(literal(char)))
        const last = chars.pop()
        if (last) source += chars.join('') + this.#repeated(() => last)
      } else {
        source += this.#repeated(() => this.#atom())
      }
    }
    return source
  }

  #repeated(readAtom: () => string): string {
    const certain = this.#certain
    const groupsBefore = this.#groups.length
    const atom = readAtom()
    this.#skipComments()
    const quantifier = this.#take(QUANTIFIER)
    if (!quantifier) return atom

    const [count, least] = quantifier
    const hasOptionalGroup =
      this.#groups.length - groupsBefore > this.#certain.length - certain.length
    if (hasOptionalGroup && count !== '?') throw unsupported('an optional capture inside a repeat')
    if (count === '*' || count === '?' || Number(least) === 0) this.#certain = certain

    const mode = this.#take(/[?+]/y)?.[0]
    if (mode === '+') return this.#atomic(`(?:${atom})${count}`)
    return `(?:${atom})${count}${(mode === '?') !== this.#flags.has('U') ? '?' : ''}`
  }

  #atom(): string {
    const unicode = this.#flags.has('u')
    if (this.#take(QUANTIFIER)) throw new SyntaxError('a quantifier has nothing to repeat')
    const reference = this.#take(BACKREFERENCE)
    if (reference) return this.#cased(this.#backreference(reference.slice(1).join('')))
    if (this.#body[this.#position] === '(') return this.#group()
    const special = this.#take(/[.^$]|\\[AbBGKNRzZ]/y)
    if (special) return this.#special(special[0])
    const set = this.#take(SET)
    if (set) return this.#cased(`[${set[1]}${translateSet(set[2] ?? '', unicode)}]`)
    const escaped = this.#take(ESCAPE)
    if (escaped) return this.#cased(translateEscape(escaped[0], unicode))
    const char = this.#take(/./suy)?.[0] ?? ''
    if (char === '[') throw new SyntaxError('"[" is never closed')
    if (char === '\\') throw new SyntaxError('it ends in a backslash')
    return this.#cased(literal(char))
  }

  #special(token: string): string {
    const has = (flag: string): boolean => this.#flags.has(flag)
    const word = namedSet('word', false, has('u'))
    const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`
    const end = '(?=\\n?$)'
    const sources: Record<string, string> = {
      '.': has('s') ? '[\\s\\S]' : '[^\\n]',
      '^': has('m') ? '(?<=^|\\n)' : '^',
      $: has('m') ? '(?=\\n|$)' : has('D') ? '$' : end,
      '\\A': '^',
      '\\b': `(?:${boundary})`,
      '\\B': `(?!${boundary})`,
      '\\G': '^',
      // \K moves the start of the overall match, which no result shows.
      '\\K': '',
      '\\N': '[^\\n]',
      '\\R': `(?:\\r\\n|(?!\\r\\n)${translateEscape('\\v', false)})`,
      '\\z': '$',
      '\\Z': end,
    }
    return sources[token] as string
  }

  #group(): string {
    for (const [opening, name] of FOREIGN_GROUPS) if (this.#take(opening)) throw unsupported(name)
    const look = this.#take(/\(\?<?[=!]/y)?.[0]
    if (look) {
      const certain = this.#certain
      const behind = Number(look.includes('<'))
      this.#lookbehinds += behind
      const source = `${look}${this.#inside()})`
      this.#lookbehinds -= behind
      if (look.endsWith('!')) this.#certain = certain
      return source
    }
    if (this.#take(/\(\?>/y)) return this.#atomic(this.#inside())
    const options = this.#take(/\(\?([imsxnU]*)(?:-([imsxnU]*))?:/y)
    if (options) return `(?:${this.#inside(options)})`

    const opening = this.#take(/\(\?P?[<'](\w+)[>']|\((?!\?)/y)
    if (!opening) throw unsupported(`"${this.#body.slice(this.#position, this.#position + 3)}"`)
    const name = opening[1]
    if (!name && this.#flags.has('n')) return `(?:${this.#inside()})`
    const id = ++this.#written
    this.#groups.push(id)
    if (name) this.#names.set(name, id)
    const source = `(?<g${id}>${this.#inside()})`
    this.#certain = [...this.#certain, id]
    return source
  }

  #inside(options?: RegExpExecArray): string {
    const outer = this.#flags
    if (options) this.#setFlags(options)
    const source = this.#alternatives()
    if (!this.#take(/\)/y)) throw new SyntaxError('"(" is never closed')
    this.#flags = outer
    return source
  }

  #setFlags([, on, off]: RegExpExecArray): void {
    this.#flags = this.#flags.union(new Set(on)).difference(new Set(off))
  }

  #backreference(target: string): string {
    const number = Number(target)
    const id = Number.isNaN(number)
      ? this.#names.get(target)
      : this.#groups.at(number < 0 ? number : number - 1)
    if (id === undefined || !this.#certain.includes(id)) {
      throw unsupported(`a backreference to group ${target}, which may not have matched,`)
    }
    return `\\k<g${id}>`
  }

  /** A lookahead never backtracks, so matching its capture again is an atomic group. */
  #atomic(source: string): string {
    if (this.#lookbehinds > 0) throw unsupported('an atomic group inside a lookbehind')
    const id = ++this.#written
    return `(?:(?=(?<g${id}>${source}))\\k<g${id}>)`
  }

  #cased(source: string): string {
    if (this.#flags.has('i') === this.#ignoresCase) return source
    return `(?${this.#ignoresCase ? '-' : ''}i:${source})`
  }
}
