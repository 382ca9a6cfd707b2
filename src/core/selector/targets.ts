/** The pages that a selector's text names, by path or by id. */

import type { Target } from '../schema/field.ts'
import type { Site } from '../schema/site.ts'
import { keyOf } from '../url/path.ts'
import { type Clause, parse, type Value } from './parse.ts'
import { SelectorError } from './selector.ts'

const LINKS = ['parent', 'parent_id', 'has_parent']

function namingValues(site: Site, clauses: readonly Clause[]): Value[] {
  const isLink = (name: string): boolean =>
    LINKS.includes(name) ||
    site.templatesWith(name).some((each) => site.fieldsOf(each)[name]?.selectable === 'pages')
  return clauses.flatMap((clause) => {
    if ('clauses' in clause) return namingValues(site, clause.clauses)
    if (clause.subselector) return namingValues(site, clause.subselector)
    const names = clause.fields.map((path) => path.at(-1)?.text ?? '')
    const { text: operator } = clause.operator
    const isEquality = operator === '=' || operator === '!='
    const accepts = (column: string): boolean =>
      isEquality && names.every((name) => name === column || isLink(name))
    const isBranch = operator === '^=' && names.every((name) => name === 'path')
    return clause.values.filter(({ text }) =>
      text.startsWith('/')
        ? accepts('path') || (isBranch && text.endsWith('/'))
        : /^[1-9]\d{0,14}$/.test(text) && accepts('id'),
    )
  })
}

/** All else stays as it was typed, and so does a text that is no selector. `replace` gets ids and keys. */
export function replaceSelected(
  site: Site,
  text: string,
  replace: (target: Target) => Target,
): string {
  try {
    return namingValues(site, parse(text)).reduceRight((result, { text: value, at, end }) => {
      const target = value.startsWith('/') ? keyOf(value.toWellFormed()) : Number(value)
      const other = replace(target)
      return other === target ? result : result.slice(0, at) + other + result.slice(end)
    }, text)
  } catch (error) {
    if (error instanceof SelectorError) return text
    throw error
  }
}
