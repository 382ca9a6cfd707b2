import { importedDraft, type Undo } from '../../core/protocol/operations.ts'
import type { AccessRule } from '../../core/schema/access.ts'
import type { PageInput } from '../../core/schema/page-input.ts'
import { currentFields } from '../../core/schema/page-version.ts'
import { describeAccess, keeping, type OwnAccess } from '../../core/schema/protection.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { sharedValuesOf } from '../../core/schema/shared-fields.ts'
import { lineage, pathOf } from '../../core/url/path.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { assertUnchanged, atRevisions, conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { endDrafts } from '../drafts/drafts.ts'
import { isAsAt, isTranslatedAsAt } from '../drafts/revisions.ts'
import { withoutDeletedImages } from '../media/deleted-images.ts'
import { removal, withoutSurvivingChildren } from '../pages/delete-page.ts'
import { copyToTrash } from '../pages/trash.ts'
import { readSummaryRecords } from '../reads/read-pages.ts'
import { readProtectionAfter } from '../reads/read-protection.ts'
import { REDIRECTS_CHANGED } from '../redirects/save-redirects.ts'
import { planCascade } from '../translations/cascade.ts'
import { reconcileStoredSets } from '../translations/translation-sets.ts'
import { authorizePlan, authorizeWrite } from '../write/authorize.ts'
import { reserveReferencedIds } from '../write/check-links.ts'
import { commitPlan } from '../write/commit.ts'
import { acceptAsStored, keepHistory, skipUnchanged } from '../write/history.ts'
import { planPages } from '../write/plan.ts'
import { buildStoredRecords } from '../write/records.ts'
import { endImport } from './imports.ts'
import { undoMove } from './undo-moves.ts'

const PAGES_PER_STEP = 500

interface Entry {
  key: string
  id: number
  rev: number | null
  /** The page as it was before, or null if the import made it. */
  previous: string | null
  /** Whether a restore took it out of the trash. */
  wasTrashed: number
  /** These two are the page's own, as they are now. */
  access: string
  concealed: number
  isUntouched: number | null
  /** Whether its shared fields are as the import left them too. */
  isExact: number | null
}

const laterDraft = (importId: number): Sql =>
  sql`SELECT 1 FROM drafts WHERE page_id = pages.id AND version <> ${importedDraft(importId)} AND saved >= (SELECT started FROM imports WHERE id = ${importId})`

const HAS_SAME_ACCESS = sql`(pages.access, pages.concealed) = (entry.access, entry.concealed)`

/** Children come before their parents. */
const readEntries = (db: Database, importId: number): Promise<Entry[]> =>
  db.read(sql<Entry>`
    SELECT entry.key, page_id AS id, pages.rev,
      -- Revisions do not tell of a later order, restriction or link, and those stay.
      json_remove(previous, iif(pages.sort = entry.sort, '$.none', '$.sort'), iif(${HAS_SAME_ACCESS}, '$.none', '$.access'),
        iif(${HAS_SAME_ACCESS}, '$.none', '$.concealed'),
        iif(pages.translation_of IS entry.translation_of, '$.none', '$.translationOf'),
        iif(pages.translation_of IS entry.translation_of AND previous ->> 'outdatedSince', '$.none', '$.outdatedSince')) AS previous,
      was_trashed AS wasTrashed, pages.access, pages.concealed,
      ${isAsAt(sql`entry.rev`)} AS isExact,
      pages.key = entry.key AND (${isAsAt(sql`entry.rev`)} OR ${isTranslatedAsAt(db.site, sql`entry.rev`)})
        AND NOT EXISTS (${laterDraft(importId)}) AS isUntouched
    FROM (
      SELECT key AS chosen, sum(size) OVER (ORDER BY key DESC) AS bytes_so_far FROM (
        SELECT key, coalesce(octet_length(previous), 0) AS size
        FROM imported WHERE import_id = ${importId} ORDER BY key DESC LIMIT ${PAGES_PER_STEP})
    ) CROSS JOIN imported AS entry ON import_id = ${importId} AND entry.key = chosen LEFT JOIN pages ON pages.id = page_id
    WHERE bytes_so_far <= ${BATCH_BYTES / 2} ORDER BY entry.key DESC`)

type Untouched = Entry & { rev: number }
type Notes = Undo['notes']
/** `rules` and `concealing` are what protected it before a restore, inherited or not. */
type Previous = PageInput &
  OwnAccess & { rules?: AccessRule[] | null; concealing?: AccessRule[] | null }

/** Writes what pages were before the import. Text that a restriction covered then does not come back without it. */
async function writeBack(
  writer: WriteContext,
  entries: readonly Untouched[],
  statements: readonly Sql[],
): Promise<Notes> {
  const { site } = writer.db
  // A shared value that came from another translation since stays, or is undone with that one.
  const ids = entries.flatMap(({ id, isExact }) => (isExact ? [] : id))
  const followed = new Map(
    (ids.length > 0 ? await readByIds(writer.db, ids) : []).map((record) => [record.id, record]),
  )
  const earlier = await withoutDeletedImages(
    writer.db,
    entries.map(({ id, previous, access, concealed }): Previous => {
      const page = {
        access: JSON.parse(access),
        concealed: concealed === 1,
        ...JSON.parse(previous as string),
      }
      const now = followed.get(id)
      if (!now) return page
      return {
        ...page,
        fields: {
          ...currentFields(site, page.template, page.fields),
          ...sharedValuesOf(site, now.template, now.fields),
        },
      }
    }),
  )
  const protectionAt = await readProtectionAfter(
    writer.db,
    earlier.map(({ content: { path, template, access, concealed } }) => ({
      key: path,
      template,
      access,
      concealed,
    })),
  )
  const notes: Notes = []
  const submissions = earlier.map(({ content: { rules, concealing, ...input }, deleted }) => {
    const path = pathOf(input.path)
    const before = { rules: rules ?? [], concealing: concealing ?? [] }
    const kept = keeping(input, before, protectionAt(input.path))
    for (const id of deleted)
      notes.push({ path, note: `The image ${id} was deleted meanwhile, and is left out` })
    if (kept)
      notes.push({
        path,
        note: `It is ${describeAccess(kept)}, since its text was not public before the import`,
      })
    return { input: { ...input, ...kept }, position: [path] }
  })

  const plan = await planPages(writer, submissions, atRevisions(entries))
  keepHistory(plan)
  acceptAsStored(plan)
  buildStoredRecords(plan)
  reserveReferencedIds(plan)
  await reconcileStoredSets(plan)
  await planCascade(plan)
  skipUnchanged(plan)
  authorizePlan(plan)
  plan.after.push(...statements)
  await commitPlan(plan)
  return notes
}

/** For the translations that the import itself has made outdated. */
const unmark = (importId: number, originals: readonly Entry[]): Sql[] =>
  [sql`pages`, sql`trash`].map(
    (table) => sql`
      UPDATE ${table} SET outdated_since = 0 FROM imported
      WHERE import_id = ${importId} AND imported.key IN ${inArray(originals.map(({ key }) => key))}
        AND ${table}.translation_of = page_id AND outdated_since = imported.rev - 1`,
  )

/** Each page goes under the topmost of them that is above it, so that a branch is one again. */
function backToTrash(writer: WriteContext, records: readonly PageRecord[]): Sql[] {
  const ids = new Map(records.map(({ key, id }) => [key, id]))
  const roots = Object.fromEntries(
    records.map(({ key, id }) => [
      id,
      lineage(key)
        .map((above) => ids.get(above))
        .find(Boolean),
    ]),
  )
  const root = sql`${JSON.stringify(roots)} ->> ('$.' || id)`
  return copyToTrash(writer.db.site, sql`id IN ${inArray([...ids.values()])}`, root, writer.author)
}

/** Its redirects and schedules go at the end, when the redirects to the pages that stay are no longer its own. */
async function removeExtras(
  writer: WriteContext,
  importId: number,
): Promise<Pick<Undo, 'redirects' | 'notes'>> {
  const version = importedDraft(importId)
  const own = sql`redirect_rules WHERE import_id = ${importId}`
  const [[{ redirects = 0 } = {}], scheduled] = await Promise.all([
    writer.db.read(sql<{ redirects: number }>`SELECT count(*) AS redirects FROM ${own}`),
    writer.db.read(
      sql<{
        id: number
        key: string
      }>`SELECT id, key FROM drafts CROSS JOIN pages ON id = page_id WHERE version = ${version}`,
    ),
  ])
  if (redirects + scheduled.length > 0)
    await commit(writer, REDIRECTS_CHANGED, [
      sql`DELETE FROM ${own}`,
      ...endDrafts(scheduled.map(({ id }) => [id, version])),
    ])
  return {
    redirects: redirects || undefined,
    notes: scheduled.map(({ key }) => ({ path: pathOf(key), note: 'It is no longer scheduled' })),
  }
}

/** Pages that stay although nobody has edited them. */
export interface Spared {
  /** By the pages' ids. */
  reasons: ReadonlyMap<number, string>
  /** They undo the deletion of the others if the reasons are out of date. */
  guards: readonly Sql[]
}

/** Takes back some of an import's pages. It is called until none remain. Later edits are kept. */
export async function undoImport(
  writer: WriteContext,
  importId: number,
  spare?: () => Promise<Spared>,
): Promise<Undo> {
  const { db } = writer
  await endImport(db, importId, 'undone')
  const forget = (done: readonly { key: string }[]): Sql =>
    sql`DELETE FROM imported WHERE import_id = ${importId} AND key IN ${inArray(done.map(({ key }) => key))}`

  return retryOnConflict(async () => {
    const spared = await spare?.()
    const entries = await readEntries(db, importId)
    const untouched = entries.filter(
      (entry): entry is Untouched => entry.isUntouched === 1 && !spared?.reasons.has(entry.id),
    )
    const changed = untouched.filter(({ previous }) => previous)
    const made = untouched.filter(({ previous }) => !previous)
    const notes =
      changed.length > 0
        ? await writeBack(writer, changed, [...unmark(importId, changed), forget(changed)])
        : []
    // That may have changed shared fields of the pages that are to go.
    const later =
      changed.length > 0 && made.length > 0 && db.site.languages.areSeveral
        ? await readEntries(db, importId)
        : []
    const revs = new Map(
      later.flatMap(({ id, rev, isUntouched }) => (isUntouched && rev ? [[id, rev] as const] : [])),
    )

    const returning = new Set(changed.flatMap(({ id, wasTrashed }) => (wasTrashed ? id : [])))
    const leaving = await readSummaryRecords(db, [...made.map(({ id }) => id), ...returning])
    const doomed = withoutSurvivingChildren(leaving)
    const isDoomed = sql`id IN ${inArray(doomed.map(({ id }) => id))}`
    const trashed = doomed.filter(({ id }) => returning.has(id))
    if (doomed.length > 0) {
      const transitions = doomed.map((record): Transition => [record, undefined])
      authorizeWrite(writer, transitions)
      await commit(writer, changeOf(transitions), [
        assertUnchanged(
          [...made, ...trashed].map(({ key, id, rev }) => [key, id, revs.get(id) ?? rev]),
        ),
        conflictIf(sql`SELECT 1 FROM pages WHERE ${isDoomed} AND EXISTS (${laterDraft(importId)})`),
        ...(spared?.guards ?? []),
        ...backToTrash(writer, trashed),
        ...removal(db.site, isDoomed),
        forget(doomed),
      ])
    }
    for (const record of leaving.filter(({ id }) => returning.has(id))) {
      const note = trashed.includes(record)
        ? 'It is back in the trash'
        : 'It stays out of the trash, since it has children that stay'
      notes.push({ path: pathOf(record.key), note })
    }

    const undone = new Set([...changed, ...doomed].map(({ key }) => key))
    const staying = entries.filter(({ key, rev }) => rev !== null && !undone.has(key))
    const kept = staying.map(({ id, key, isUntouched }) => ({
      path: pathOf(key),
      reason:
        spared?.reasons.get(id) ??
        (isUntouched ? 'It has children that stay' : 'It was edited after the import'),
    }))
    if (entries.length === 0) notes.push(...(await undoMove(writer, importId)))
    const [, , , [left]] = await db.write([
      forget(entries),
      sql`UPDATE redirect_rules SET import_id = NULL WHERE import_id = ${importId} AND page_id IN ${inArray(staying.map(({ id }) => id))}`,
      sql`DELETE FROM imported_moves WHERE import_id = ${importId} AND page_id IN ${inArray(staying.map(({ id }) => id))}`,
      sql<{ count: number }>`SELECT (SELECT count(*) FROM imported WHERE import_id = ${importId})
        + (SELECT count(*) FROM imported_moves WHERE import_id = ${importId}) AS count`,
    ])
    const extras = left?.count ? undefined : await removeExtras(writer, importId)
    notes.push(...(extras?.notes ?? []))
    const deleted = doomed.length - trashed.length
    return {
      restored: changed.length,
      deleted,
      redirects: extras?.redirects,
      kept,
      notes,
      remaining: left?.count ?? 0,
    }
  })
}
