/** Trashed pages leave `pages` altogether, so that no query can come across them. */

import type { Trashed } from '../../core/protocol/pages.ts'
import type { Target } from '../../core/schema/field.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import { keeping, protectionFrom } from '../../core/schema/protection.ts'
import type { Site } from '../../core/schema/site.ts'
import { misplacementIn } from '../../core/schema/tree-rules.ts'
import {
  concealingRules,
  inheritedRules,
  withAccessTables,
} from '../../core/selector/access-sql.ts'
import { nameOf, namesOf, parentKey, pathOf, pathProblem } from '../../core/url/path.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { enqueueCopies, enqueueIndexing } from '../../db/outbox.ts'
import type { Transition } from '../../db/page-changes.ts'
import { branchChangeRows } from '../../db/page-changes.ts'
import { assertUnchanged, conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { languageOf } from '../../serve/reads/languages.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import {
  BATCH_BYTES,
  inSubtree,
  type PageRow,
  SUMMARY,
  TRASHED_PAGES,
  toRecord,
} from '../../serve/reads/rows.ts'
import { indexOrEnqueue } from '../indexing/index-statements.ts'
import { freeKey } from '../reads/read-pages.ts'
import { protectionInTrash, type TrashedAccess } from '../reads/read-protection.ts'
import { endRedirects, takesRedirect } from '../redirects/old-paths.ts'
import { authorizeWrite } from '../write/authorize.ts'
import { relist } from '../write/page-statements.ts'

export const KEPT: Sql = sql`template, title, status, access, concealed, sort, rev, created, modified, published, translation_of, outdated_since, bytes, fields, blocks`
const MAX_LISTED = 1_000

/** A schedule with a problem is never due, so this pauses it. */
const PAUSED = 'The page is in the trash'

/** `root` is the page under which each is listed and restored. */
export const copyToTrash = (site: Site, doomed: Sql, root: Sql, author: string): Sql[] => [
  withAccessTables(
    site,
    sql`
    INSERT INTO trash (id, root_id, trashed, author, redirects, inherited, concealing, parent_id, key, ${KEPT})
    SELECT id, ${root}, ${Date.now()}, ${author}, (SELECT json_group_array(key) FROM redirects WHERE page_id = id),
      ${inheritedRules(site, sql`pages`)}, ${concealingRules(site, sql`pages`)}, parent_id, key, ${KEPT}
    FROM pages WHERE ${doomed}`,
  ),
  sql`UPDATE schedules SET problem = ${PAUSED} WHERE problem IS NULL AND page_id IN (SELECT id FROM pages WHERE ${doomed})`,
]

/** For rows of `trash` whose pages are back: their redirects and schedules return too. */
export const leaveTrash = (site: Site, returned: Sql): Sql[] => [
  sql`
    INSERT OR IGNORE INTO redirects SELECT former.value, trash.id FROM trash, json_each(redirects) AS former
    WHERE ${returned} AND ${takesRedirect(site, sql`former.value`, sql`trash.id`)}`,
  sql`
    UPDATE schedules SET problem = iif(at > ${Date.now()}, NULL, 'Its time passed while the page was in the trash')
    WHERE problem = ${PAUSED} AND page_id IN (SELECT id FROM trash WHERE ${returned})`,
  sql`DELETE FROM trash WHERE ${returned}`,
]

export async function listTrash(db: Database): Promise<Trashed[]> {
  const rows = await db.read(sql<Omit<Trashed, 'trashed'> & { trashed: number }>`
    SELECT id, key AS path, title, pages, trashed, author
    FROM (SELECT root_id AS id, count(*) AS pages FROM trash GROUP BY root_id) CROSS JOIN trash USING (id)
    ORDER BY trashed DESC LIMIT ${MAX_LISTED}`)
  return rows.map((row) => ({
    ...row,
    path: pathOf(row.path),
    trashed: formatTimestamp(row.trashed),
  }))
}

const notInTrash = (id: number): HttpError =>
  new HttpError(404, `The page ${id} is not in the trash`)

export async function emptyTrash(writer: WriteContext, id: number): Promise<void> {
  const { db } = writer
  const [root] = await db.read(
    sql<PageRow>`SELECT ${SUMMARY} FROM ${TRASHED_PAGES} WHERE id = ${id}`,
  )
  authorizeWrite(writer, root ? [[toRecord(root), undefined]] : [])
  const [deleted] = await db.write([sql`DELETE FROM trash WHERE root_id = ${id} RETURNING 1`])
  if (deleted.length === 0 && !db.retried) throw notInTrash(id)
}

/** The root first, and then as many of its descendants as fit in memory. */
const readTrashed = (
  db: Database,
  id: number,
): Promise<(PageRow & TrashedAccess & { longest: string })[]> =>
  db.read(sql`
    SELECT ${SUMMARY}, blocks, inherited, concealing,
      (SELECT key FROM trash WHERE root_id = ${id} ORDER BY octet_length(key) DESC LIMIT 1) AS longest
    FROM (
      SELECT id, 0 AS child_count, sum(bytes) OVER (ORDER BY key) AS bytes_so_far FROM trash WHERE root_id = ${id} ORDER BY key LIMIT ${MAX_LISTED}
    ) AS chosen CROSS JOIN ${TRASHED_PAGES} USING (id)
    WHERE bytes_so_far <= ${BATCH_BYTES / 2} ORDER BY key`)

/** The keys that a branch's translations will have, where another page has taken their language meanwhile. */
async function readReplaced(db: Database, id: number, from: string, to: string): Promise<string[]> {
  const { site } = db
  if (!site.languages.areSeveral) return []
  const [own, version] = [sql`own`, sql`version`]
  const rows = await db.read(sql<{ key: string }>`
    SELECT own.key FROM (
      SELECT ${to} || substr(key, length(${from}) + 1) AS key, translation_of FROM trash WHERE root_id = ${id} AND translation_of IS NOT NULL) AS own
    WHERE EXISTS (SELECT 1 FROM pages AS version
      WHERE (version.id = own.translation_of OR version.translation_of = own.translation_of) AND ${languageOf(site, version)} = ${languageOf(site, own)})`)
  return rows.map(({ key }) => key)
}

/**
 * Puts a branch back below its parent, or below `under`. A taken name gets a number. Where the place
 * lacks a restriction that the branch was under, its root gets that as its own.
 */
export function restore(
  writer: WriteContext,
  id: number,
  { parent: under, dryRun }: { parent?: Target; dryRun?: boolean } = {},
): Promise<{ key: string; kept: ReturnType<typeof keeping>; unlinked: string[] }> {
  const { db } = writer
  return retryOnConflict(async () => {
    const rows = await readTrashed(db, id)
    const [root] = rows
    if (!root) throw notInTrash(id)
    const former = parentKey(root.key) as string
    const found = await readTargets(db, under ? [under] : [root.parentId as number, former])
    const parent = found.find((stub) => stub.id === root.parentId) ?? found[0]
    if (!parent && typeof under === 'number') throw noSuchPage(under)
    if (!parent)
      throw new HttpError(
        409,
        `Its parent ${pathOf(String(under ?? former))} is gone: restore that first`,
      )
    const [to, above] = await Promise.all([
      freeKey(db, parent, nameOf(root.key)),
      readLineages(db, [parent.key]),
    ])
    const placed = { ...toRecord(root), key: to }
    const kept = keeping(
      placed,
      protectionInTrash(db.site, root),
      protectionFrom(db.site, [...above, placed])(to),
    )
    const rekeyed = (key: string): string => to + key.slice(root.key.length)
    const message =
      (parent.id !== root.parentId &&
        misplacementIn(db.site, to, root.template, parent.template)) ||
      pathProblem(namesOf(rekeyed(root.longest)))
    refuseAny(message ? [{ path: 'parent', message }] : [])

    const records = rows.map((row) => ({
      ...currentRecord(db.site, toRecord(row)),
      key: rekeyed(row.key),
    }))
    const replaced = await readReplaced(db, id, root.key, to)
    const transitions = records.map(
      (record): Transition => [
        undefined,
        {
          ...record,
          ...(record.id === id && { ...kept, parentId: parent.id }),
          ...(replaced.includes(record.key) && { translationOf: null }),
        },
      ],
    )
    authorizeWrite(writer, transitions)
    await writer.assess?.(transitions)
    const result = { key: to, kept, unlinked: replaced }
    if (dryRun) return result
    const index = await indexOrEnqueue(
      db.site,
      transitions.flatMap(([, after]) => after ?? []),
    )
    const change = changeOf(
      records.map((record) => [undefined, record]),
      true,
    )
    const pages = (): Sql =>
      branchChangeRows('created', sql`trash WHERE root_id = ${id}`, root.key, to)
    await commit(writer, { ...change, pages }, [
      assertUnchanged([
        [to, null],
        [parent.key, parent.id],
      ]),
      conflictIf(sql`SELECT 1 WHERE ${id} NOT IN (SELECT id FROM trash)`),
      sql`
        INSERT INTO pages (id, parent_id, key, listed, ${KEPT})
        SELECT id, iif(id = ${id}, ${parent.id}, parent_id), ${to} || substr(key, length(${root.key}) + 1), 0, ${KEPT}
        FROM trash WHERE root_id = ${id} ORDER BY key`,
      ...(kept
        ? [
            sql`UPDATE pages SET access = ${kept.access}, concealed = ${Number(kept.concealed)} WHERE id = ${id}`,
          ]
        : []),
      sql`UPDATE pages SET translation_of = NULL, outdated_since = 0 WHERE key IN ${inArray(replaced)}`,
      endRedirects(db.site, inSubtree(to)),
      ...leaveTrash(db.site, sql`root_id = ${id}`),
      relist([to]),
      ...index.statements,
      enqueueIndexing(sql`${inSubtree(to)} AND key > ${records.at(-1)?.key ?? to}`),
      enqueueCopies(inSubtree(to)),
    ])
    return result
  })
}
