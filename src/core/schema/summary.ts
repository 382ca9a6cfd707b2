/** A block's summary: the line that names it in the editor, from a pattern such as `{label} [• {text}]`. */
import { fill, placeholdersIn } from './placeholders.ts'

/**
 * A block's `summary` pattern, filled in with its values.
 *
 * @example
 * for (const { summary } of page.fields.content) console.log(summary.text, summary.detail)
 */
export interface Summary {
  /** The main part, from outside the square brackets. */
  text: string
  /** The secondary part, from between the square brackets. */
  detail: string
}

interface Pattern {
  /** What is outside brackets at even indexes, and what is inside at odd ones. */
  parts: string[]
  /** The fields that it names. */
  names: string[]
}

const LABELS = ['label', 'flex_label']

/** Any text is a pattern: a bracket or brace that is not closed stands for itself. */
export function parseSummary(pattern = '{label}'): Pattern {
  const names = placeholdersIn(pattern).map((path) => path.split(/[.*]/)[0] as string)
  return {
    parts: pattern.split(/\[([^[\]]*)\]/),
    names: names.filter((name) => !LABELS.includes(name)),
  }
}

const tidy = (parts: readonly string[]): string => parts.join(' ').replace(/\s+/g, ' ').trim()

/** `resolve` returns the plain text for a path such as `tone.title`. */
export function formatSummary(
  pattern: string | undefined,
  label: string,
  resolve: (path: string) => string,
): Summary {
  const text: string[] = []
  const detail: string[] = []
  parseSummary(pattern).parts.forEach((part, index) => {
    const values: boolean[] = []
    const filled = fill(part, (path) => {
      const value = LABELS.includes(path) ? label : resolve(path)
      values.push(value.trim() !== '' && !(path.endsWith('.count') && value === '0'))
      return value
    }).join('')
    if (index % 2 === 0) text.push(filled)
    else if (values.length === 0 || values.includes(true)) detail.push(filled)
  })
  return { text: tidy(text), detail: tidy(detail) }
}
