/** Markdown with its code set aside, so that generators' syntax can be rewritten without touching examples of it. */

/** Unicode keeps these characters for a program's own use. */
const OPEN = '\ufdd0'
const CLOSE = '\ufdd1'
const TOKEN = /\ufdd0(\d+)\ufdd1/g

const FENCE = /^([ \t>]*(?:(?:[-*+]|\d+[.)])[ \t]+)?)(`{3,}(?!.*`)|~{3,})(.*)$/
/** Lines below which indented text is theirs, and no code. */
const OWNS_INDENT = /^ {0,3}(?:[-*+:] |\d+[.)] |!!!|\?\?\?|===|:::|\[\^|<\/?[a-z]|\{[{%])/i
const SPAN = /(?<![\\`])(`+)(?!`)(?:[^\n]|\n(?!\s*\n)){0,5000}?(?<!`)\1(?!`)/g

export class Prose {
  text: string
  readonly #code: string[] = []
  /** As they were before any change, for `lineOf`. */
  readonly #lines: string[]
  readonly #lastFound = new Map<string, number>()

  /** MDX has no indented code. */
  constructor(source: string, isMdx = false) {
    const lines = this.#withoutBlocks(source.replace(/[\ufdd0-\ufdd2]/g, '').split('\n'), isMdx)
    this.text = lines.join('\n').replace(SPAN, (span) => this.protect(span))
    this.#lines = this.text.split('\n')
  }

  #withoutBlocks(lines: readonly string[], isMdx: boolean): string[] {
    let fence: { marks: string; indent: number } | undefined
    let mayBeginCode = true
    let isOwned = false
    return lines.map((line) => {
      const [, lead = '', marks, rest = ''] = FENCE.exec(line) ?? []
      if (fence) {
        if (marks?.startsWith(fence.marks) && !rest.trim() && lead.length < fence.indent + 4)
          fence = undefined
        return this.protect(line)
      }
      const isIndented = /^(?: {4}|\t)/.test(line)
      if (isIndented && mayBeginCode && !isOwned && !isMdx) return this.protect(line)
      if (/^\S/.test(line) && (mayBeginCode || !isOwned)) isOwned = false
      isOwned ||= OWNS_INDENT.test(line)
      mayBeginCode = !line.trim()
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

  changeCode(change: (line: string) => string): void {
    for (const [index, line] of this.#code.entries()) this.#code[index] = change(line)
  }

  /** The line that has some text, counted from 1, and preferably outside code. Asked again, it gives the next. */
  lineOf(text: string): number | undefined {
    const needle = text.trim().split('\n', 1)[0] ?? ''
    const last = this.#lastFound.get(needle) ?? -1
    let index = this.#lines.findIndex((line, at) => at > last && line.includes(needle))
    if (index < 0) index = last
    if (index < 0) index = this.#lines.findIndex((line) => this.restore(line).includes(needle))
    this.#lastFound.set(needle, index)
    return index < 0 ? undefined : index + 1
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
