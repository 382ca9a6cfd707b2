import type { Example } from './jsdoc.ts'

/** One thing in the reference: an export, an option, a route, a command or a limit. */
export interface Entry {
  heading: string
  level: 2 | 3
  text: string
  examples: readonly Example[]
  /** Paragraphs after the example, such as its type. */
  details?: readonly (string | false | undefined)[]
}

/** Something to fix, in a page of the manual or in a source file. */
export interface Problem {
  file: string
  message: string
}

export function code(text: string): string {
  const flat = text.replace(/\s+/g, ' ')
  return flat.includes('`') ? `\`\` ${flat} \`\`` : `\`${flat}\``
}

export const toMarkdown = ({ heading, level, text, examples, details = [] }: Entry): string =>
  [
    `${'#'.repeat(level)} ${heading}`,
    text,
    ...examples.map(({ language, code }) => `\`\`\`${language}\n${code}\n\`\`\``),
    ...details,
  ]
    .filter(Boolean)
    .join('\n\n')

/** What an entry lacks of a sentence and an example. */
export function gapsIn({ heading, text, examples }: Entry, file: string): Problem[] {
  const gaps = [!/[.?]/.test(text) && 'a sentence', examples.length === 0 && 'an example']
  return gaps.some(Boolean)
    ? [{ file, message: `${heading} needs ${gaps.filter(Boolean).join(' and ')}` }]
    : []
}
