/** What a form asks, read from its field blocks. */

export const KINDS = {
  text: 'One line',
  name: 'Name',
  textarea: 'Several lines',
  email: 'Mail address',
  tel: 'Phone number',
  number: 'Number',
  date: 'Date',
}

export interface Question {
  /** Of its control. It comes from the block's id, and so outlasts a new label. */
  name: string
  label: string
  kind: keyof typeof KINDS | 'select' | 'radio' | 'checkboxes' | 'checkbox'
  isRequired: boolean
  choices: string[]
}

export const FIELD_PREFIX = 'field-'

export const longestAnswer = ({ kind }: Question): number => (kind === 'textarea' ? 10_000 : 500)

/** Browsers send every line break as CRLF. The other control characters are nobody's words. */
export const tidy = (text: string): string =>
  text
    .toWellFormed()
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\n\t])\p{Cc}/gu, '')
    .trim()

/** Undefined for a block that asks nothing. */
export function questionOf(
  id: string,
  type: string,
  fields: Readonly<Record<string, unknown>>,
): Question | undefined {
  if (!['form-input', 'form-choice', 'form-checkbox'].includes(type)) return undefined
  return {
    name: FIELD_PREFIX + id,
    label: String(fields.question),
    kind: (fields.kind as { key: Question['kind'] } | undefined)?.key ?? 'checkbox',
    isRequired: fields.required === true,
    choices: [
      ...new Set(
        tidy(String(fields.choices ?? ''))
          .split('\n')
          .map(tidy),
      ),
    ].filter(Boolean),
  }
}

/**
 * Why an answer was refused. @hidden It is exported so that a site's declaration files can name it.
 */
export type Problem = 'missing' | 'tooLong' | 'email' | 'number' | 'date' | 'choice'
