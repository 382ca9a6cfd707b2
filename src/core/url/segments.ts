import { type Pattern, patternFor } from './pattern.ts'

type Delimiter = '/' | '!' | '%' | '#' | '@'
type Delimited = { [D in Delimiter]: `${D}${string}${D}${string}` }[Delimiter]
type YieldsText = '' | `${string}*${string}` | `${string}=` | `=${string}` | Delimited

/** Exact text returns a position; every other pattern returns text. */
type Result<P> = P extends string
  ? string extends P
    ? string | number
    : P extends YieldsText
      ? string
      : P extends `${number}`
        ? string | number
        : number
  : string

const INTEGER = /^-?\d+$/

/**
 * The parts of a URL after the page's path, as in `ctx.segments`. It is iterable. Create one
 * yourself to test code that reads segments.
 *
 * @example
 * const segments = new UrlSegments(['sort', 'date', 'tag-oak'])
 * const all = [...segments] // ['sort', 'date', 'tag-oak']
 */
export class UrlSegments implements Iterable<string> {
  readonly #segments: readonly string[]

  constructor(segments: readonly string[] = []) {
    this.#segments = segments
  }

  /**
   * The number of segments. A page number does not count as one.
   *
   * @example
   * const isPageItself = ctx.segments.length === 0
   */
  get length(): number {
    return this.#segments.length
  }

  /**
   * Returns the segment at a position, or what a pattern finds in the first segment that it
   * matches. Positions count from 1, or from -1 at the end.
   *
   * @example
   * // For /shop/sort/date/tag-oak/
   * ctx.segments.get(-1) // 'tag-oak'
   * ctx.segments.get('date') // 2
   * ctx.segments.get('sort=') // 'date'
   * ctx.segments.get('tag-(*)') // 'oak'
   */
  get<const P extends string | number | RegExp | undefined = undefined>(pattern?: P): Result<P>
  get(pattern?: string | number | RegExp): string | number {
    if (typeof pattern === 'number') return this.at(pattern)
    if (!pattern) return this.at(1)
    if (typeof pattern === 'string' && pattern.charCodeAt(0) <= 57 && INTEGER.test(pattern)) {
      // Digits are a position where there is one, and else the text of a segment such as a year.
      return this.at(Number(pattern)) || this.#segments.indexOf(pattern) + 1 || ''
    }
    return this.#search(patternFor(pattern), 0, this.#segments.length)
  }

  /**
   * Works like `get`, but tests the pattern only against the segment at one position.
   *
   * @example
   * // For /shop/sort/date/tag-oak/
   * ctx.segments.at(3, 'tag-(*)') // 'oak'
   * ctx.segments.at(1, 'tag-(*)') // ''
   */
  at<const P extends string | RegExp | undefined = undefined>(index: number, pattern?: P): Result<P>
  at(index: number, pattern?: string | RegExp): string | number {
    const offset = index < 0 ? this.#segments.length + index : Math.max(index - 1, 0)
    if (!pattern) return this.#segments[offset] ?? ''
    return this.#search(patternFor(pattern), offset, offset + 1)
  }

  #search({ match, gives }: Pattern, from: number, to: number): string | number {
    const segments = this.#segments
    for (let offset = from; offset < to; offset++) {
      const segment = segments[offset]
      const part = segment && match(segment)
      if (!part) continue
      if (gives === 'part') return part
      if (gives === 'position') return offset + 1
      return segments[gives === 'next' ? offset + 1 : offset - 1] ?? ''
    }
    return gives === 'position' ? 0 : ''
  }

  [Symbol.iterator](): Iterator<string> {
    return this.#segments.values()
  }

  /**
   * Returns the segments joined by `/`.
   *
   * @example
   * ctx.segments.toString() // 'sort/date/tag-oak'
   */
  toString(): string {
    return this.#segments.join('/')
  }
}
