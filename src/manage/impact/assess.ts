/** The one place that works out what a write opens or cuts off. It runs before the write, and writes nothing. */

import type { Impact, Proposal } from '../../core/protocol/impact.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { keyBelow } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Transition } from '../../db/page-changes.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import type { PageRow } from '../../serve/reads/rows.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { readSummaryRecords } from '../reads/read-pages.ts'
import { isLive, readAudiences } from './audiences.ts'
import { assessClosed } from './closed.ts'
import { assessOpenVersions, assessShownFiles } from './exposed.ts'
import { assessOpened } from './opened.ts'
import { assessRetyped } from './retyped.ts'
import { assessSiblings } from './unlocked-siblings.ts'
import { assessWithdrawn } from './withdrawn.ts'

export async function assess(db: Database, transitions: readonly Transition[]): Promise<Impact[]> {
  const [audiences, ...arrivals] = await Promise.all([
    readAudiences(db, transitions),
    assessSiblings(db, transitions),
    assessOpenVersions(db, transitions),
    assessShownFiles(db, transitions),
    assessRetyped(db, transitions),
  ])
  const parts = audiences
    ? await Promise.all(
        [assessOpened, assessClosed, assessWithdrawn].map((part) => part(db, audiences)),
      )
    : []
  return [...parts, ...arrivals].flat()
}

/** The transitions that some proposed writes would make. */
export async function transitionsFor(
  db: Database,
  proposals: readonly Proposal[],
): Promise<Transition[]> {
  const ids = proposals.map(({ id }) => id)
  const publishing = inArray(proposals.flatMap(({ id, publish }) => (publish ? id : [])))
  const [pages, parents, drafts, withMedia] = await Promise.all([
    readSummaryRecords(db, ids),
    readTargets(
      db,
      proposals.flatMap(({ parent }) => parent ?? []),
    ),
    // Without their blocks, which change nobody's access to the page.
    db.read(sql<Pick<PageRow, 'id' | 'template' | 'title' | 'fields'>>`
      SELECT page_id AS id, content ->> 'template' AS template, content ->> 'title' AS title,
        (SELECT json_group_object(key, value) FROM json_each(content, '$.fields') WHERE type NOT IN ('array', 'object')) AS fields
      FROM drafts WHERE page_id IN ${publishing} AND json_valid(content)`),
    // All values of those that may show a file, as far as they fit in memory.
    db.read(sql<{ id: number; fields: string }>`
      SELECT id, fields FROM (
        SELECT id, fields, sum(octet_length(fields)) OVER (ORDER BY id) AS bytes_so_far FROM (
          SELECT id, iif(json_valid(content), content -> 'fields', json_patch(fields, blocks)) AS fields
          FROM pages LEFT JOIN drafts ON page_id = id WHERE id IN ${publishing})
        WHERE fields GLOB ${`*[/"]${'?'.repeat(32)}-*`})
      WHERE bytes_so_far <= ${BATCH_BYTES}`),
  ])
  const byId = new Map(pages.map((page) => [page.id, page]))
  refuseAny(
    ids.flatMap((id, index) =>
      byId.has(id) ? [] : { path: `changes.${index}.id`, message: noSuchPage(id).message },
    ),
  )
  return proposals.map(({ id, remove, publish, parent: target, ...given }): Transition => {
    const before = byId.get(id) as PageRecord
    if (remove) return [before, undefined]
    const parent = parents.find((stub) => stub.id === target || stub.key === target)
    if (target !== undefined && !parent) throw noSuchPage(target)
    const draft = drafts.find((each) => each.id === id)
    const { access = before.access, concealed = before.concealed } = given
    const after: PageRecord = {
      ...before,
      ...(draft && { ...draft, fields: JSON.parse(draft.fields) }),
      blocks: JSON.parse(withMedia.find((each) => each.id === id)?.fields ?? '{}'),
      ...(parent && { parentId: parent.id, key: keyBelow(parent.key, before.key) }),
      status: given.status ?? (publish && !isLive(before) ? 'published' : before.status),
      access,
      concealed: concealed && (access.length > 0 || given.concealed === true),
    }
    return [before, after]
  })
}
