/** What a selector's clauses ask for, before they are checked against a site. */
import type { Clause } from './parse.ts'

export const nameOf = (clause: Clause): string | undefined =>
  'fields' in clause && clause.fields.flat().length === 1 ? clause.fields[0]?.[0]?.text : undefined

export const asksForStatus = (clause: Clause): boolean =>
  'clauses' in clause
    ? clause.clauses.some(asksForStatus)
    : nameOf(clause) === 'status' && !clause.negated && clause.operator.text !== '!='

export const templatesAskedFor = (clauses: readonly Clause[]): string[] =>
  clauses.flatMap((clause) =>
    'values' in clause &&
    nameOf(clause) === 'template' &&
    !clause.negated &&
    clause.operator.text === '='
      ? clause.values.map(({ text }) => text)
      : [],
  )
