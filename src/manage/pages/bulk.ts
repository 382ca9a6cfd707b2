/** One step of a change to many pages. A page that is refused holds up no other. */

import type { Bulk, BulkResult, Refusal } from '../../core/protocol/bulk.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { Status } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { contentOf, storedFields } from '../../core/schema/record.ts'
import { own, sameJson } from '../../core/utils/json.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { conflictIf, retryOnConflict } from '../../db/transaction.ts'
import { beginDraft, endDrafts } from '../drafts/drafts.ts'
import { withLivingTargets } from '../drafts/publish.ts'
import { storedContent, toContent } from '../drafts/revisions.ts'
import { following } from '../drafts/rewrite-drafts.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import type { PageWrite } from '../write/planned-page.ts'
import { validateLeniently } from '../write/validate.ts'
import { moveAll, trashAll } from './bulk-tree.ts'
import type { Edit, Outcome } from './save-many.ts'
import { readSome, refusal, saveEdits, saveMany, saveWithDrafts, storedIds } from './save-many.ts'

type Entries<Action> = (Bulk & { action: Action })['pages']
type Editing = Exclude<Bulk, { action: 'move' | 'trash' }>

async function setFields(
  writer: WriteContext,
  pages: readonly PageRecord[],
  entries: Entries<'set'>,
): Promise<Outcome> {
  const given = new Map(entries.map(({ id, fields }) => [id, fields]))
  const stored = new Map(pages.map((page) => [page.id, storedFields(page)]))
  const changed = (content: Content, id: number): Content =>
    following(content, stored.get(id) ?? {}, given.get(id) ?? {})
  const edits = pages
    .filter(({ id }) =>
      Object.entries(given.get(id) ?? {}).some(
        ([name, value]) => !sameJson(value, own(stored.get(id), name) ?? null),
      ),
    )
    .map((page) => ({ page, status: page.status, content: changed(storedContent(page), page.id) }))
  return saveWithDrafts(writer, edits, changed)
}

async function publishAll(writer: WriteContext, pages: readonly PageRecord[]): Promise<Outcome> {
  const { db } = writer
  const rows = await db.read(sql<{
    id: number
    baseRev: number
    version: string
    content: string
    at: number | null
  }>`
    SELECT page_id AS id, base_rev AS baseRev, drafts.version, drafts.content, iif(problem IS NULL, at, NULL) AS at
    FROM drafts LEFT JOIN schedules USING (page_id) WHERE page_id IN ${inArray(pages.map(({ id }) => id))}`)
  const drafts = new Map(rows.map((row) => [row.id, row]))
  const objections: Refusal[] = []
  const ready = pages.flatMap((page) => {
    const draft = drafts.get(page.id)
    if (!draft && page.status !== 'unpublished') return []
    const content = draft ? toContent(db.site, draft.content) : storedContent(page)
    const problem =
      (draft?.at && 'It is scheduled for later') ||
      (draft && draft.baseRev !== page.rev && 'It was changed after its draft was begun') ||
      (!content.title.trim() && 'It has no title')
    if (problem) objections.push(refusal(page, problem))
    return problem ? [] : { page, content }
  })
  const edits = await Promise.all(
    ready.map(
      async ({ page, content }): Promise<Edit> => ({
        page,
        content: await withLivingTargets(db, content),
        status: page.status === 'hidden' ? 'hidden' : 'published',
      }),
    ),
  )
  const { writes, refused } = await saveMany(writer, edits, (plan) => {
    const versions = storedIds(plan).map((id): [number, string | null] => [
      id,
      drafts.get(id)?.version ?? null,
    ])
    plan.after.push(
      conflictIf(
        sql`SELECT 1 FROM json_each(${versions}) LEFT JOIN drafts ON page_id = value ->> 0 WHERE version IS NOT value ->> 1`,
      ),
      ...endDrafts(versions),
    )
    return saveEdits(plan)
  })
  return { edits, writes, refused: [...objections, ...refused] }
}

const unpublishAll = (writer: WriteContext, pages: readonly PageRecord[]): Promise<Outcome> =>
  saveMany(
    writer,
    pages
      .filter(({ status }) => status !== 'unpublished')
      .map((page) => ({ page, content: storedContent(page), status: 'unpublished' })),
    saveEdits,
  )

function restrictAll(
  writer: WriteContext,
  pages: readonly PageRecord[],
  entries: Entries<'restrict'>,
): Promise<Outcome> {
  const given = new Map(entries.map((entry) => [entry.id, entry]))
  const edits = pages.flatMap((page) => {
    const { access, concealed } = given.get(page.id) as Entries<'restrict'>[number]
    const isSame = sameJson(access, page.access) && (concealed ?? page.concealed) === page.concealed
    return isSame
      ? []
      : { page, content: storedContent(page), status: page.status, access, concealed }
  })
  return saveMany(writer, edits, saveEdits)
}

async function revertAll(
  writer: WriteContext,
  pages: readonly PageRecord[],
  entries: Entries<'revert'>,
): Promise<Outcome> {
  const { db, author } = writer
  const wanted = entries.filter(({ id }) => pages.some((page) => page.id === id))
  const rows = await db.read(sql<{ id: number; status: Status; content: string }>`
    SELECT page_id AS id, status, content FROM json_each(${wanted})
    CROSS JOIN revisions ON page_id = value ->> 'id' AND rev = value ->> 'to'`)
  const earlier = new Map(rows.map((row) => [row.id, row]))
  const edits = pages.flatMap((page) => {
    const row = earlier.get(page.id)
    return row ? { page, status: row.status, content: toContent(db.site, row.content) } : []
  })
  const { writes, refused } = await saveMany(writer, edits, async (plan) => {
    // It was stored once, so the code may have no say in it.
    await validateLeniently(plan)
    await completePlan(plan)
    authorizePlan(plan)
    // What was live until now goes on as a draft.
    for (const { previous, record } of plan.writes) {
      if (previous && !sameJson(contentOf(previous), contentOf(record)))
        plan.after.push(
          beginDraft(db.site, record, crypto.randomUUID(), author, storedContent(previous)),
        )
    }
    await commitPlan(plan)
  })
  const gone = pages.filter(({ id }) => !earlier.has(id))
  return {
    edits,
    writes,
    refused: [
      ...gone.map((page) => refusal(page, 'Its history no longer has that revision')),
      ...refused,
    ],
  }
}

function undoOf(bulk: Editing, writes: readonly PageWrite[]): Bulk {
  const pages = writes.map(({ record: { id, rev }, previous }) => ({
    id,
    rev,
    previous: previous as PageRecord,
  }))
  if (bulk.action === 'restrict')
    return {
      action: 'restrict',
      pages: pages.map(({ previous: { access, concealed }, ...page }) => ({
        ...page,
        access: [...access],
        concealed,
      })),
    }
  if (bulk.action !== 'set')
    return {
      action: 'revert',
      pages: pages.map(({ previous, ...page }) => ({ ...page, to: previous.rev })),
    }
  return {
    action: 'set',
    pages: pages.map(({ previous, ...page }) => {
      const names = Object.keys(bulk.pages.find(({ id }) => id === page.id)?.fields ?? {})
      const values = names.map((name) => [name, own(storedFields(previous), name) ?? null])
      return { ...page, fields: Object.fromEntries(values) }
    }),
  }
}

function run(writer: WriteContext, bulk: Editing, pages: readonly PageRecord[]): Promise<Outcome> {
  if (bulk.action === 'set') return setFields(writer, pages, bulk.pages)
  if (bulk.action === 'restrict') return restrictAll(writer, pages, bulk.pages)
  if (bulk.action === 'revert') return revertAll(writer, pages, bulk.pages)
  return (bulk.action === 'publish' ? publishAll : unpublishAll)(writer, pages)
}

async function editAll(
  writer: WriteContext,
  bulk: Editing,
  pages: readonly PageRecord[],
): Promise<BulkResult> {
  const { edits, writes, refused } = await run(writer, bulk, pages)
  const touched = new Set([...edits.map(({ page }) => page), ...refused].map(({ id }) => id))
  return {
    changed: writes.map(({ record }) => record.id),
    unchanged: pages.flatMap(({ id }) => (touched.has(id) ? [] : id)),
    refused,
    undo: undoOf(bulk, writes),
  }
}

function change(
  writer: WriteContext,
  bulk: Bulk,
  pages: readonly PageRecord[],
): Promise<BulkResult> {
  if (bulk.action !== 'move' && bulk.action !== 'trash') return editAll(writer, bulk, pages)
  const ids = bulk.pages.map(({ id }) => id)
  const inOrder = pages.toSorted((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
  return bulk.action === 'move' ? moveAll(writer, inOrder, bulk.pages) : trashAll(writer, inOrder)
}

export const changeMany = (writer: WriteContext, bulk: Bulk): Promise<BulkResult> =>
  retryOnConflict(async () => {
    const expected = new Map(bulk.pages.map(({ id, rev }) => [id, rev]))
    const { pages, missing } = await readSome(writer.db, [...expected.keys()])
    const { current = [], overtaken = [] } = Object.groupBy(pages, ({ id, rev }) =>
      (expected.get(id) ?? rev) === rev ? 'current' : 'overtaken',
    )
    const result = await change(writer, bulk, current)
    return {
      ...result,
      refused: [
        ...missing.map((id) => ({ id, title: `Page ${id}`, problem: 'It is gone' })),
        ...overtaken.map((page) => refusal(page, 'It was changed meanwhile')),
        ...result.refused,
      ],
    }
  })
