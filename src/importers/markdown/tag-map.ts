import { ELEMENTS } from '../../core/markup/allowed-markup.ts'
import { ParseError } from '../../core/media/decode.ts'
import { quote } from '../../core/utils/errors.ts'

/**
 * Parses mappings from one HTML tag to another, for a folder's `tags`.
 *
 * @example
 * const tags = parseTagMap(['h1:h2', 'h2:h3'])
 */
export function parseTagMap(mappings: readonly string[]): Map<string, string> {
  const pairs = mappings.flatMap((each) => each.toLowerCase().split(/[\s,]+/)).filter(Boolean)
  return new Map(
    pairs.map((pair) => {
      const [, from, to = ''] = /^([a-z][a-z\d]*):([a-z][a-z\d]*)$/.exec(pair) ?? []
      if (!from)
        throw new ParseError(`${quote(pair)} is not a tag mapping: expected one such as h1:h2`)
      if (!ELEMENTS.has(to))
        throw new ParseError(`${quote(pair)} maps to a tag that rich text does not allow`)
      return [from, to]
    }),
  )
}
