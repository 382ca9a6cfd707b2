import { decode, encode } from '@jridgewell/sourcemap-codec'

export interface Code {
  text: string
  /** Its source map, in JSON. */
  map?: string
}

/** Replaces text within lines, and moves the source map's columns along. `pattern` captures nothing. */
export function rewrite(code: Code, pattern: RegExp, replace: (found: string) => string): Code {
  const shifts: { line: number; column: number; by: number }[] = []
  const lines = code.text.split('\n').map((text, line) =>
    text.replace(pattern, (found, column) => {
      const replacement = replace(found)
      if (replacement !== found)
        shifts.push({ line, column, by: replacement.length - found.length })
      return replacement
    }),
  )
  if (shifts.length === 0) return code
  const text = lines.join('\n')
  if (!code.map) return { text }
  const map = JSON.parse(code.map)
  const mappings = decode(map.mappings)
  for (const { line, column, by } of shifts.reverse())
    for (const segment of mappings[line] ?? []) if (segment[0] > column) segment[0] += by
  return { text, map: JSON.stringify({ ...map, mappings: encode(mappings) }) }
}
