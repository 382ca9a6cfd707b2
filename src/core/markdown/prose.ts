/** Markdown with its code set aside, so that generators' syntax can be rewritten without touching examples of it. */

import { lineAt } from '../media/decode.ts'

/** Unicode keeps these characters for a program's own use. */
const OPEN = '\ufdd0'
const CLOSE = '\ufdd1'
const TOKEN = /\ufdd0(\d+)\ufdd1/g
const PIECE = /\ufdd0(\d+)\ufdd1|[^\ufdd0]+/g

const FENCE = /^([ \t>]*(?:(?:[-*+]|\d+[.)])[ \t]+)?)(`{3,}(?!.*`)|~{3,})(.*)$/
/** The start of a line below which indented text is its own: up to where that text begins. */
const CONTAINER = /^[ \t]*(?:(?:[-*+:]|\d+[.)])[ \t]+|(?=!!!|\?\?\?|===|\[\^))/
/** Below these, authors indent as they like. */
const TAG_LINE = /^\s*(?:<\/?[a-z]|\{[{%]|:::)/i
const CODE_ELEMENT = /<(pre|code)\b[^<>]*>(?:(?!<\1\b)[\s\S]){0,50000}?<\/\1>/gi
const widthOf = (space: string): number => space.replaceAll('\t', '    ').length
const SPAN = /(?<![\\`])(`+)(?!`)(?:[^\n]|\n(?!\s*\n)){0,5000}?(?<!`)\1(?!`)/g

/** How many of these ascending offsets are at most that one. */
function linesUpTo(starts: readonly number[], offset: number): number {
  let [low, high] = [0, starts.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((starts[middle] as number) <= offset) low = middle + 1
    else high = middle
  }
  return low
}

export class Prose {
  text: string
  readonly #code: string[] = []
  /** For `lineOf`: the text before any change, where each of its lines begins, and the same with its code. */
  readonly #source: string
  readonly #starts: number[]
  #restored: string | undefined
  readonly #lastFound = new Map<string, number>()

  /** MDX has no indented code. */
  constructor(source: string, isMdx = false) {
    const lines = this.#withoutBlocks(source.replace(/[\ufdd0-\ufdd2]/g, '').split('\n'), isMdx)
    this.text = lines
      .join('\n')
      .replace(SPAN, (span) => this.protect(span))
      .replace(CODE_ELEMENT, (element) =>
        element.replace(/(?<=>)[^<]+/g, (code) => this.protect(code)),
      )
    this.#source = this.text
    this.#starts = [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)]
  }

  #withoutBlocks(lines: readonly string[], isMdx: boolean): string[] {
    let fence: { marks: string; indent: number } | undefined
    let mayBeginCode = true
    /** The indentation that is no code yet. */
    let base = 0
    return lines.map((line) => {
      const [, lead = '', marks, rest = ''] = FENCE.exec(line) ?? []
      if (fence) {
        if (marks?.startsWith(fence.marks) && !rest.trim() && lead.length < fence.indent + 4)
          fence = undefined
        return this.protect(line)
      }
      const [quotes = ''] = /^(?: {0,3}> ?)*/.exec(line) ?? []
      const content = line.slice(quotes.length)
      const indent = widthOf(/^[ \t]*/.exec(content)?.[0] ?? '')
      if (indent >= base + 4 && mayBeginCode && !isMdx) return quotes + this.protect(content)
      const opening = CONTAINER.exec(content)?.[0]
      if (TAG_LINE.test(content)) base = Number.POSITIVE_INFINITY
      else if (opening !== undefined && (base < Number.POSITIVE_INFINITY || indent === 0))
        base = widthOf(opening) + (opening.trim() ? 0 : 4)
      else if (content.trim() && mayBeginCode && (base < Number.POSITIVE_INFINITY || indent === 0))
        base = indent
      mayBeginCode = /^\s*$|^#{1,6} /.test(content)
      if (!marks) return line
      fence = { marks, indent: lead.length }
      return lead + this.protect(marks + rest)
    })
  }

  /** Sets more text aside. Its lines keep their indentation. */
  protect(code: string): string {
    return this.restore(code).replace(/\S.*/g, (line) => OPEN + (this.#code.push(line) - 1) + CLOSE)
  }

  /** A new block of code, set aside. */
  fenced(language: string, code: string): string {
    return this.protect(`\n~~~~~~${language}\n${code}\n~~~~~~\n`)
  }

  /** Some of the text, with its code. */
  restore(text: string): string {
    return text.replace(TOKEN, (_, index) => this.#code[Number(index)] ?? '')
  }

  replace(pattern: RegExp, replacer: (match: string, ...groups: string[]) => string): void {
    this.text = this.text.replace(pattern, replacer)
  }

  /** The same, for a replacement of several lines. It stays within the list or quote that it is in. */
  replaceWithBlocks(
    pattern: RegExp,
    replacer: (match: string, ...groups: string[]) => string,
  ): void {
    const { text } = this
    this.text = text.replace(pattern, (match, ...rest) => {
      const replacement = replacer(match, ...rest)
      if (replacement === match) return match
      const offset = rest.at(-2) as number
      const before = text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset)
      const [lead = ''] = /^[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?/.exec(before) ?? []
      return replacement.replaceAll('\n', `\n${lead.replace(/[^\s>]/g, ' ')}`)
    })
  }

  /** Goes through the lines of code and the text between them, in the order of reading. */
  changeInOrder(change: (piece: string, isCode: boolean) => string): void {
    this.replace(PIECE, (piece, index) => {
      if (!index) return change(piece, false)
      this.#code[Number(index)] = change(this.restore(piece), true)
      return piece
    })
  }

  /** The line that has some text, counted from 1, and preferably outside code. Asked again, it returns the next. */
  lineOf(text: string): number | undefined {
    const needle = text.trim().split('\n', 1)[0] ?? ''
    const last = this.#lastFound.get(needle)
    const offset = this.#source.indexOf(needle, this.#starts[last ?? 0] ?? this.#source.length)
    const line = offset >= 0 ? linesUpTo(this.#starts, offset) : (last ?? this.#lineInCode(needle))
    if (line) this.#lastFound.set(needle, line)
    return line
  }

  #lineInCode(needle: string): number | undefined {
    this.#restored ??= this.restore(this.#source)
    const offset = this.#restored.indexOf(needle)
    return offset < 0 ? undefined : lineAt(this.#restored, offset)
  }
}

/** Stands for a `<` that begins no tag, until the text is HTML. */
export const LESS_THAN = '\ufdd2'

/** Takes off the indentation that all lines share. */
export function dedent(text: string): string {
  const least = (text.match(/^[ \t]*(?=\S)/gm) ?? []).reduce(
    (width, { length }) => Math.min(width, length),
    text.length,
  )
  return text.replace(new RegExp(`^[ \\t]{0,${least}}`, 'gm'), '')
}
