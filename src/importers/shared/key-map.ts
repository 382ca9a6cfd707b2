import { ParseError } from '../../core/media/decode.ts'
import { quote } from '../../core/utils/errors.ts'

/**
 * Parses mappings from front matter keys to field names, for a folder's `keys`. A key with nothing
 * after the colon is ignored in the files.
 *
 * @example
 * const keys = parseKeyMap(['author:byline', 'layout:'])
 */
export function parseKeyMap(mappings: readonly string[]): Map<string, string> {
  const pairs = mappings.flatMap((each) => each.split(',')).filter((pair) => pair.trim())
  return new Map(
    pairs.map((pair) => {
      const [, from, to = ''] = /^\s*(.+?)\s*:\s*(\w*)\s*$/.exec(pair) ?? []
      if (!from)
        throw new ParseError(
          `${quote(pair)} is not a key mapping: expected one such as author:byline, or layout:`,
        )
      return [from.toLowerCase(), to]
    }),
  )
}
