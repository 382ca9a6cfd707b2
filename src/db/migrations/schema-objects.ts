/** What a list of migration steps leaves in the database, as far as their statements tell. */
import type { Migrations } from './migrate.ts'

export interface SchemaObject {
  type: 'table' | 'virtual table' | 'index' | 'view' | 'trigger'
  name: string
}

const NAME = String.raw`(?:main\.)?("[^"]+"|'[^']+'|\[[^\]]+\]|\x60[^\x60]+\x60|[\w$\x80-\uffff]+)`
const DEFINITION = String.raw`(?:^|;)\s*(create|drop|alter)\s+(?:unique\s+)?(virtual\s+table|table|index|view|trigger)\s+(?:if\s+(?:not\s+)?exists\s+)?${NAME}(?:\s+rename\s+to\s+${NAME})?`
/** Texts are matched too, so that nothing in them is taken for a comment or a statement. */
const COMMENT = /('[^']*')|--.*|\/\*[\s\S]*?\*\//g

const unquoted = (name: string): string => name.replace(/^["'`[](.*).$/s, '$1').toLowerCase()

/** In the order of their creation. */
export function objectsOf(migrations: Migrations): SchemaObject[] {
  const objects = new Map<string, SchemaObject>()
  const text = migrations
    .flat()
    .join('\n;')
    .replace(COMMENT, (_, quoted) => quoted?.replaceAll(';', '') ?? ' ')
  for (const [, verb = '', kind = '', given = '', renamed] of text.matchAll(
    new RegExp(DEFINITION, 'gi'),
  )) {
    const name = unquoted(given)
    const type = kind.toLowerCase().replace(/\s+/, ' ') as SchemaObject['type']
    const known = objects.get(name)
    if (/create/i.test(verb)) objects.set(name, { type, name })
    else if (/drop/i.test(verb) || renamed) objects.delete(name)
    if (known && renamed) objects.set(unquoted(renamed), { ...known, name: unquoted(renamed) })
  }
  return [...objects.values()]
}

/** The tables that hold rows of their own. */
export const tablesOf = (migrations: Migrations): string[] =>
  objectsOf(migrations).flatMap(({ type, name }) => (type === 'table' ? name : []))

const DERIVED = String.raw`create\s+/\* derived \*/\s+table\s+${NAME}`

/** Without those that the steps mark as derived, which they fill again from the site's own rows. */
export function backedUpTablesOf(migrations: Migrations): string[] {
  const marked = migrations.flat().join('\n').matchAll(new RegExp(DERIVED, 'gi'))
  const derived = Array.from(marked, ([, name = '']) => unquoted(name))
  return tablesOf(migrations).filter((table) => !derived.includes(table))
}
