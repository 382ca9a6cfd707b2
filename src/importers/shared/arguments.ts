/** The arguments of a shortcode or a component, by their names in lower case. Those without one are numbered from 0. */
export type Arguments = Partial<Record<string, string>>

/** A JSX expression, whose braces nest this deep at most. */
export const BRACES = Array.from({ length: 5 }).reduce<string>(
  (inner) => String.raw`\{(?:[^{}]|${inner})*\}`,
  String.raw`\{[^{}]*\}`,
)

const ARGUMENT = new RegExp(
  String.raw`(?:([\w:-]+)\s*=\s*)?(?:"([^"]*)"|'([^']*)'|(${BRACES}|[^\s,"']+))`,
  'g',
)

export function parseArguments(text: string): Arguments {
  const found: Arguments = Object.create(null)
  let position = 0
  for (const [, name, double, single, bare] of text.matchAll(ARGUMENT))
    found[name?.toLowerCase() ?? position++] = double ?? single ?? bare
  return found
}
