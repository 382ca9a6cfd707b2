/** Whether an answer will do. */

import { isMailAddress } from 'flexedge/modules/mail'
import { longestAnswer, type Problem, type Question } from './questions.ts'

const FORMATS: Partial<Record<Question['kind'], (text: string) => boolean>> = {
  email: (text) => isMailAddress(text) && /@.+\./.test(text),
  number: (text) => /^-?\d*[.,]?\d+(?:e[+-]?\d+)?$/i.test(text),
  date: (text) => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text),
}

export function problemWith(question: Question, answers: readonly string[]): Problem | undefined {
  const { kind, isRequired, choices } = question
  const [first] = answers
  if (first === undefined) return isRequired ? 'missing' : undefined
  if (answers.length > 1 && kind !== 'checkboxes') return 'choice'
  if (['select', 'radio', 'checkboxes'].includes(kind))
    return answers.every((answer) => choices.includes(answer)) ? undefined : 'choice'
  if (first.length > longestAnswer(question)) return 'tooLong'
  return FORMATS[kind] && !FORMATS[kind](first) ? (kind as Problem) : undefined
}
