/** Patterns for files, as in `.gitignore`: `drafts/`, `/README.md`, `*.de.md`, `notes/**`. */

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

/** Whether a file, or a folder that it is in, fits. The last pattern that does counts, and `!` turns it round. */
export function matcher(patterns: readonly string[]): (file: string) => boolean {
  const rules = patterns.map((pattern) => ({
    fits: !pattern.startsWith('!'),
    expression: new RegExp(toSource(pattern.replace(/^!/, '').normalize()), 'iu'),
  }))
  return (file) =>
    rules.findLast(({ expression }) => expression.test(file.normalize()))?.fits ?? false
}
