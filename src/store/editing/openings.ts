/**
 * A restore can lift a restriction: by a page's access, its template or its place. That is right for
 * the backup's own pages, but not for those below them that came later.
 */
import {
  type AccessRule,
  type Guarded,
  lostRules,
  ownRules,
  rulesAmong,
  tightened,
} from '../../schema/access.ts'
import { among, type Sql, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import { conflictIf } from '../database/transaction.ts'
import { readLineages } from '../pages/read-pages.ts'
import type { PageWrite } from './page-statements.ts'
import type { Relocation } from './relocation.ts'

export interface Openings {
  /** The rules that each page was under, by id. */
  before: Map<number, AccessRule[]>
  /** The pages that lose some, by id. */
  lost: Map<number, AccessRule[]>
  /** Their other children, which get those as their own access. */
  kept: { id: number; key: string; access: string[] }[]
  statements: Sql[]
}

/** Gives the rules for any of these pages' keys, as they will be once the pages are written. */
export async function rulesAfter(
  db: Database,
  pages: readonly Guarded[],
): Promise<(key: string) => AccessRule[]> {
  const keys = new Set(pages.map(({ key }) => key))
  const others = (await readLineages(db, [...keys])).filter(({ key }) => !keys.has(key))
  return rulesAmong(db.site, [...others, ...pages])
}

export async function planOpenings(
  db: Database,
  pages: readonly PageWrite[],
  relocation: Relocation | undefined,
): Promise<Openings> {
  const { site } = db
  const records = pages.map(({ record }) => record)
  const formerKey = ({ id, key }: { id: number; key: string }): string =>
    relocation?.found.get(id)?.key ?? key
  const [stored, trashed, after] = await Promise.all([
    readLineages(db, records.map(formerKey)),
    db.read(sql<{ id: number; template: string; access: string; inherited: string }>`
      SELECT id, template, access, inherited FROM trash WHERE id IN ${among(records.map(({ id }) => id))}`),
    rulesAfter(db, records),
  ])
  const rulesAt = rulesAmong(site, stored)
  const before: Openings['before'] = new Map([
    ...pages.flatMap(({ record, previous }) =>
      previous ? [[record.id, rulesAt(formerKey(record))] as const] : [],
    ),
    ...trashed.map(
      ({ id, template, access, inherited }) =>
        [
          id,
          ownRules(site, { template, access: JSON.parse(access), rules: JSON.parse(inherited) }),
        ] as const,
    ),
  ])
  const lost: Openings['lost'] = new Map()
  for (const { id, key } of records) {
    const rules = lostRules(before.get(id) ?? [], after(key))
    if (rules.length > 0) lost.set(id, rules)
  }
  if (lost.size === 0) return { before, lost, kept: [], statements: [] }

  const isOther = sql`parent_id IN ${among([...lost.keys()])} AND id NOT IN ${among(records.map(({ id }) => id))}`
  const children = await db.read(sql<{ id: number; parentId: number; key: string; access: string }>`
    SELECT id, parent_id AS parentId, key, access FROM pages WHERE ${isOther}`)
  const kept = children.map(({ id, parentId, key, access }) => ({
    id,
    key,
    access: tightened(JSON.parse(access), lost.get(parentId) ?? []),
  }))
  const read = among(children.map(({ id, access }) => [id, access]))
  const statements = [
    conflictIf(
      sql`SELECT 1 FROM pages WHERE ${isOther} AND (id, access) NOT IN (SELECT value ->> 0, value ->> 1 FROM ${read})`,
    ),
    sql`UPDATE pages SET access = value -> 1 FROM ${among(kept.map(({ id, access }) => [id, access]))} WHERE id = value ->> 0`,
  ]
  return { before, lost, kept, statements }
}
