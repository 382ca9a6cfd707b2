/** What is derived from a page's document: reference rows, selector terms and the search index. */
import { type PageRecord, storedFields } from '../content/record.ts'
import { referencesIn } from '../schema/field.ts'
import type { Steps } from '../schema/place.ts'
import type { Site } from '../schema/site.ts'
import { searchText } from '../search/page-text.ts'
import { wordsOf } from '../search/words.ts'
import { NATIVE_TERMS, termOf, termOperand } from '../selector/terms.ts'
import { among, packed, type Sql, sql } from '../sql.ts'

/** Leaves room, within D1's 2 MB, for text that grows as it is split into words. */
const MOST_INDEXED_BYTES = 1_800_000

/** Only rows that differ are written, since D1 bills each. */
export function indexStatements(site: Site, records: readonly PageRecord[]): Sql[] {
  const shapes = [...new Set(records.map(({ template }) => template))].map((name) => [
    name,
    site.shapeOf(name),
  ])
  return [
    sql`INSERT OR IGNORE INTO shapes SELECT value ->> 0, value ->> 1 FROM json_each(${shapes})`,
    ...referenceStatements(site, records),
    ...termStatements(site, records),
    ...searchStatements(site, records),
  ]
}

const jsonPath = (steps: Steps): string =>
  `$${steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('')}`

function referenceStatements(site: Site, records: readonly PageRecord[]): Sql[] {
  const rows = records.map((record) =>
    referencesIn(site.fieldsOf(record.template), storedFields(record)).map(
      ({ name, steps, target }) => [record.id, name, jsonPath(steps), target],
    ),
  )
  const wanted = (pack: string): Sql =>
    sql`SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM json_each(${pack})`
  const ids = among(records.map(({ id }) => id))
  const packs = packed(rows.flat())
  const outdated =
    packs.length === 1
      ? sql`(page_id, field, place, target_id) NOT IN (${wanted(packs[0] as string)})`
      : sql`true`
  return [
    sql`DELETE FROM refs WHERE page_id IN ${ids} AND ${outdated}`,
    ...packs.map(
      (pack) => sql`INSERT OR IGNORE INTO refs (page_id, field, place, target_id) ${wanted(pack)}`,
    ),
  ]
}

export function termStatements(site: Site, records: readonly PageRecord[]): Sql[] {
  const rows = records.flatMap((record) => {
    const fields = site.fieldsOf(record.template)
    const kinds = {
      ...Object.fromEntries(
        Object.entries(fields).map(([name, field]) => [name, field.selectable]),
      ),
      ...NATIVE_TERMS,
    }
    return Object.entries(kinds).flatMap(([name, kind]) => {
      const term = termOf(record, fields, name)
      return term && kind
        ? [
            [
              record.id,
              name,
              record.template,
              termOperand(name, kind).indexed,
              term.value,
              term.words,
            ],
          ]
        : []
    })
  })
  const names = [...Map.groupBy(rows, ([id]) => id)].map(([id, terms]) => [
    id,
    terms.map(([, name]) => name),
  ])
  return [
    ...packed(names).map(
      (pack) => sql`
      DELETE FROM terms WHERE (page_id, field) IN (
        SELECT page_id, field FROM json_each(${pack}) AS page CROSS JOIN terms ON page_id = page.value ->> 0
        WHERE instr(page.value ->> 1, '"' || field || '"') = 0)`,
    ),
    ...packed(rows).map(
      (pack) => sql`
      INSERT INTO terms (page_id, field, template, is_indexed, value, words)
      SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5 FROM json_each(${pack}) WHERE true
      ON CONFLICT DO UPDATE SET template = excluded.template, is_indexed = excluded.is_indexed, value = excluded.value, words = excluded.words
      WHERE (template, is_indexed, terms.value) IS NOT (excluded.template, excluded.is_indexed, excluded.value)`,
    ),
  ]
}

function clipped(text: string): string {
  if (text.length * 3 < MOST_INDEXED_BYTES) return text
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(MOST_INDEXED_BYTES))
  return text.slice(0, read)
}

function searchStatements(site: Site, records: readonly PageRecord[]): Sql[] {
  const isPublic = ({ status, template }: PageRecord): boolean =>
    status === 'published' && !site.templates.get(template)?.definition.private
  const rows = records
    .filter(isPublic)
    .map((record) => [record.id, record.title, clipped(searchText(site, record))] as const)
  const spaced = (text: string): string => clipped(wordsOf(text).join(' '))
  const gone = among(records.filter((record) => !isPublic(record)).map(({ id }) => id))
  const changed = sql`NOT EXISTS (SELECT 1 FROM texts WHERE page_id = value ->> 0 AND title = value ->> 1 AND body = value ->> 2)`
  return [
    ...forgetText(gone),
    // A text that has changed leaves the index, and whatever is not in the index then enters it.
    ...packed(rows).flatMap((pack) => [
      sql`DELETE FROM search WHERE rowid IN (SELECT value ->> 0 FROM json_each(${pack}) WHERE ${changed})`,
      sql`INSERT OR REPLACE INTO texts SELECT value ->> 0, value ->> 1, value ->> 2 FROM json_each(${pack}) WHERE ${changed}`,
    ]),
    ...packed(rows.map(([id, title, body]) => [id, spaced(title), spaced(body)])).map(
      (pack) => sql`
      INSERT INTO search (rowid, title, body) SELECT value ->> 0, value ->> 1, value ->> 2 FROM json_each(${pack})
      WHERE NOT EXISTS (SELECT 1 FROM search WHERE rowid = value ->> 0)`,
    ),
  ]
}

export const forgetText = (ids: Sql): Sql[] => [
  sql`DELETE FROM search WHERE rowid IN ${ids}`,
  sql`DELETE FROM texts WHERE page_id IN ${ids}`,
]
