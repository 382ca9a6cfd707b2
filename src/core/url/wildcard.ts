/** A place in the pattern: so many characters into one of the texts between the stars. */
interface Mark {
  literal: number
  offset: number
}

interface Wildcard {
  literals: string[]
  capture?: [from: Mark, to: Mark]
}

function parse(pattern: string): Wildcard {
  const stray = /[[\]/]/.exec(pattern)
  if (stray) throw new SyntaxError(`a wildcard cannot hold "${stray[0]}"; use a regular expression`)

  const literals: string[] = []
  const open: Mark[] = []
  let literal = ''
  let capture: Wildcard['capture']
  for (const char of pattern) {
    const here = { literal: literals.length, offset: literal.length }
    if (char === '*') {
      literals.push(literal)
      literal = ''
    } else if (char === '(') {
      open.push(here)
    } else if (char === ')') {
      const from = open.pop()
      if (!from) throw new SyntaxError('")" has no "("')
      if (open.length === 0) capture ??= [from, here]
    } else {
      literal += char
    }
  }
  if (open.length > 0) throw new SyntaxError('"(" is never closed')
  return { literals: [...literals, literal], capture }
}

/**
 * Compiles a pattern with at least one star. The matcher gives the part in the first
 * parentheses, or else the whole text, and '' for no match.
 */
export function compileWildcard(pattern: string): (text: string) => string {
  const { literals, capture } = parse(pattern)
  const last = literals.length - 1
  const head = literals[0] as string
  const tail = literals[last] as string
  const starts = literals.map(() => 0)
  const locate = (mark: Mark): number => (starts[mark.literal] as number) + mark.offset

  return (text) => {
    let end = text.length - tail.length
    if (end < head.length || !text.startsWith(head) || !text.endsWith(tail)) return ''
    starts[last] = end
    // Placing each literal as far right as it fits makes the stars greedy, with no backtracking.
    for (let index = last - 1; index > 0; index--) {
      const literal = literals[index] as string
      if (end - literal.length < head.length) return ''
      end = text.lastIndexOf(literal, end - literal.length)
      if (end < head.length) return ''
      starts[index] = end
    }
    return capture ? text.slice(locate(capture[0]), locate(capture[1])) : text
  }
}
