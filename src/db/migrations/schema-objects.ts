/** What a list of migration steps leaves in the database, as far as their statements tell. */
import type { Migrations } from './migrate.ts'

export interface SchemaObject {
  type: 'table' | 'virtual table' | 'index' | 'view' | 'trigger'
  name: string
  /** Of a table that the steps fill again from the site's own rows. */
  isDerived?: boolean
}

const NAME = String.raw`(?:main\.)?("[^"]+"|'[^']+'|\[[^\]]+\]|\x60[^\x60]+\x60|[\w$\x80-\uffff]+)`
const DEFINITION = String.raw`(?:^|;)\s*(create|drop|alter)\s+(?:unique\s+|(derived)\s+)?(virtual\s+table|table|index|view|trigger)\s+(?:if\s+(?:not\s+)?exists\s+)?${NAME}(?:\s+rename\s+to\s+${NAME})?`
/** Texts are matched too, so that nothing in them is taken for a comment or a statement. */
const COMMENT = /('[^']*')|--.*|\/\*[\s\S]*?\*\//g
const DERIVED = /\b(create)\s+\/\* derived \*\/\s+(table)\b/gi

const unquoted = (name: string): string => name.replace(/^["'`[](.*).$/s, '$1').toLowerCase()

/** In the order of their creation. */
export function objectsOf(migrations: Migrations): SchemaObject[] {
  const objects = new Map<string, SchemaObject>()
  const text = migrations
    .flat()
    .join('\n;')
    .replace(DERIVED, '$1 derived $2')
    .replace(COMMENT, (_, quoted) => quoted?.replaceAll(';', '') ?? ' ')
  for (const [, verb = '', derived, kind = '', given = '', renamed] of text.matchAll(
    new RegExp(DEFINITION, 'gi'),
  )) {
    const name = unquoted(given)
    const type = kind.toLowerCase().replace(/\s+/, ' ') as SchemaObject['type']
    const known = objects.get(name)
    if (/create/i.test(verb)) objects.set(name, { type, name, isDerived: Boolean(derived) })
    else if (/drop/i.test(verb) || renamed) objects.delete(name)
    if (known && renamed) objects.set(unquoted(renamed), { ...known, name: unquoted(renamed) })
  }
  return [...objects.values()]
}

/** The tables that hold rows of their own. */
export const tablesOf = (migrations: Migrations): string[] =>
  objectsOf(migrations).flatMap(({ type, name }) => (type === 'table' ? name : []))

/** Without those that the steps mark as derived. */
export const backedUpTablesOf = (migrations: Migrations): string[] =>
  objectsOf(migrations).flatMap(({ type, name, isDerived }) =>
    type === 'table' && !isDerived ? name : [],
  )
