/**
 * Patterns for files: `drafts/`, `/README.md`, `*.de.md`, `notes/**`. Unlike in `.gitignore`, `**` crosses
 * folders anywhere, `!` works below an excluded folder, `\` is a separator, and brackets are literal.
 */

export type FileTest = (file: string) => boolean

function toSource(pattern: string): string {
  const path = pattern.replaceAll('\\', '/').replace(/^\.\//, '/').replace(/\/+$/, '')
  const body = path
    .replace(/^\//, '')
    .replace(/\*\*\/|\*+|[^\w/]/gu, (part) =>
      part === '**/'
        ? '(?:.*/)?'
        : part.startsWith('*')
          ? part === '*'
            ? '[^/]*'
            : '.*'
          : part === '?'
            ? '[^/]'
            : `\\u{${part.codePointAt(0)?.toString(16)}}`,
    )
  return `${path.includes('/') ? '^' : '(?:^|/)'}${body}(?:/|$)`
}

export function wildcards(pattern: string): FileTest {
  const expression = new RegExp(toSource(pattern), 'iu')
  return (file) => expression.test(file)
}

/** Whether a file, or a folder that it is in, matches. The last pattern that does counts, and `!` negates it. */
export function matcher(
  patterns: readonly string[],
  compile: (pattern: string, isNegated: boolean) => FileTest = wildcards,
): FileTest {
  const rules = patterns.map((pattern) => {
    const isNegated = pattern.startsWith('!')
    return { isNegated, test: compile(pattern.replace(/^!/, '').normalize(), isNegated) }
  })
  return (file) => rules.findLast(({ test }) => test(file.normalize()))?.isNegated === false
}
