/**
 * A restore can lift a restriction: by a page's access, its template or its place. That is right for
 * what the backup has, but not for what was written since: later pages, and the drafts that the site keeps.
 */

import {
  keeping,
  lifted,
  type OwnAccess,
  type Protection,
  type ProtectionGap,
  protectionFrom,
} from '../../core/schema/protection.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { enqueueIndexing } from '../../db/outbox.ts'
import type { Transition } from '../../db/page-changes.ts'
import { conflictIf } from '../../db/transaction.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import type { PageRow } from '../../serve/reads/rows.ts'
import { readSummaryRecords } from '../reads/read-pages.ts'
import { protectionInTrash, readProtection, type TrashedAccess } from '../reads/read-protection.ts'
import type { Plan } from '../write/plan.ts'
import type { Relocation } from './relocation.ts'

type Kept = OwnAccess & Pick<PageRecord, 'id' | 'key'>

export interface LiftedRestrictions {
  /** What protected each of the backup's pages, by id. */
  before: Map<number, Protection>
  /** What they lose of that, by id. */
  lost: Map<number, ProtectionGap>
  /** Those of them that keep it as their own, for the sake of their drafts. */
  drafted: Kept[]
  /** Their other children, which keep it too. */
  later: Kept[]
}

async function readBefore(
  { writer: { db }, writes }: Plan,
  relocation: Relocation | undefined,
): Promise<LiftedRestrictions['before']> {
  const formerKey = ({ id, key }: PageRecord): string => relocation?.found.get(id)?.key ?? key
  const stored = writes.flatMap(({ previous, record }) => (previous ? record : []))
  const [protectionAt, trashed] = await Promise.all([
    readProtection(db, stored.map(formerKey)),
    db.read(sql<TrashedAccess & { id: number }>`
      SELECT id, template, access, inherited, concealing
      FROM trash WHERE id IN ${inArray(writes.map(({ record }) => record.id))}`),
  ])
  return new Map([
    ...stored.map((record) => [record.id, protectionAt(formerKey(record))] as const),
    ...trashed.map((row) => [row.id, protectionInTrash(db.site, row)] as const),
  ])
}

/** Restricts those of the plan's records that have drafts, and adds statements for the later pages. */
export async function keepProtections(
  plan: Plan,
  relocation: Relocation | undefined,
): Promise<LiftedRestrictions> {
  const { db } = plan.writer
  const records = plan.writes.map(({ record }) => record)
  const ids = inArray(records.map(({ id }) => id))
  const keys = new Set(records.map(({ key }) => key))
  const [before, lineages, drafts] = await Promise.all([
    readBefore(plan, relocation),
    readLineages(db, [...keys]),
    db.read(sql<{ id: number }>`SELECT page_id AS id FROM drafts WHERE page_id IN ${ids}`),
  ])
  const around = [...lineages.filter(({ key }) => !keys.has(key)), ...records]
  const draftedIds = new Set(drafts.map(({ id }) => id))
  const lost: LiftedRestrictions['lost'] = new Map()
  const drafted: Kept[] = []
  let after = protectionFrom(db.site, around)
  // Parents first, whose children then lose nothing.
  for (const record of records.toSorted((a, b) => a.key.length - b.key.length)) {
    const was = before.get(record.id)
    const part = was && lifted(was, after(record.key))
    if (!part) continue
    if (!draftedIds.has(record.id)) lost.set(record.id, part)
    else {
      drafted.push(Object.assign(record, keeping(record, was, after(record.key))))
      after = protectionFrom(db.site, around)
    }
  }
  if (lost.size === 0) return { before, lost, drafted, later: [] }

  const opened = inArray([...lost.keys()])
  const isOther = sql`parent_id IN ${opened} AND id NOT IN ${ids}`
  const parents = new Map(records.map((record) => [record.id, record]))
  const children = await db.read(sql<
    Pick<PageRow, 'id' | 'key' | 'access' | 'concealed'> & { parentId: number }
  >`
    SELECT id, parent_id AS parentId, key, access, concealed FROM pages WHERE ${isOther}`)
  const later = children.map(({ id, parentId, key, access, concealed }) => ({
    id,
    key,
    ...(keeping(
      { access: JSON.parse(access), concealed: concealed === 1 },
      before.get(parentId) as Protection,
      after(parents.get(parentId)?.key ?? '/'),
    ) as OwnAccess),
  }))
  const read = inArray(children.map(({ id, access, concealed }) => [id, access, concealed]))
  plan.before.push(
    conflictIf(sql`SELECT 1 FROM drafts WHERE page_id IN ${opened}`),
    conflictIf(sql`SELECT 1 FROM pages WHERE ${isOther}
      AND (id, access, concealed) NOT IN (SELECT value ->> 0, value ->> 1, value ->> 2 FROM ${read})`),
    sql`UPDATE pages SET access = value -> 'access', concealed = value ->> 'concealed' FROM ${inArray(later)} WHERE id = value ->> 'id'`,
    enqueueIndexing(sql`id IN ${inArray(later.map(({ id }) => id))}`),
  )
  return { before, lost, drafted, later }
}

/** What that does to the later pages, which are written beside the backup's. */
export async function keptBy(db: Database, { later }: LiftedRestrictions): Promise<Transition[]> {
  const kept = new Map(later.map((page) => [page.id, page]))
  const pages = kept.size > 0 ? await readSummaryRecords(db, [...kept.keys()]) : []
  return pages.map((page) => [page, { ...page, ...kept.get(page.id) }])
}
