/** The one place that works out what a write opens or cuts off. It runs before the write, and writes nothing. */

import type { Impact, Proposal } from '../../protocol/impact.ts'
import type { PageRecord } from '../../schema/record.ts'
import { keyBelow } from '../../url/path.ts'
import { among, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'
import type { Transition } from '../database/page-changes.ts'
import { noSuchPage, readSummaryRecords, readTargets } from '../pages/read-pages.ts'
import type { PageRow } from '../pages/rows.ts'
import { isLive, readAudiences } from './audiences.ts'
import { assessClosed } from './closed.ts'
import { assessOpened } from './opened.ts'
import { assessSiblings } from './unlocked-siblings.ts'
import { assessWithdrawn } from './withdrawn.ts'

export async function assess(db: Database, transitions: readonly Transition[]): Promise<Impact[]> {
  const [audiences, siblings] = await Promise.all([
    readAudiences(db, transitions),
    assessSiblings(db, transitions),
  ])
  const parts = audiences
    ? await Promise.all(
        [assessOpened, assessClosed, assessWithdrawn].map((part) => part(db, audiences)),
      )
    : []
  return [...parts.flat(), ...siblings]
}

/** The transitions that some proposed writes would make. Pages that are gone are left out. */
export async function transitionsFor(
  db: Database,
  proposals: readonly Proposal[],
): Promise<Transition[]> {
  const ids = proposals.map(({ id }) => id)
  const [pages, parents, drafts] = await Promise.all([
    readSummaryRecords(db, ids),
    readTargets(
      db,
      proposals.flatMap(({ parent }) => parent ?? []),
    ),
    // Without their blocks, which change nobody's access to the page.
    db.read(sql<Pick<PageRow, 'id' | 'template' | 'title' | 'fields'>>`
      SELECT page_id AS id, content ->> 'template' AS template, content ->> 'title' AS title,
        (SELECT json_group_object(key, value) FROM json_each(content, '$.fields') WHERE type NOT IN ('array', 'object')) AS fields
      FROM drafts WHERE page_id IN ${among(proposals.flatMap(({ id, publish }) => (publish ? id : [])))} AND json_valid(content)`),
  ])
  return proposals.flatMap(({ id, remove, publish, parent: target, ...given }): Transition[] => {
    const before = pages.find((page) => page.id === id)
    if (!before) return []
    if (remove) return [[before, undefined]]
    const parent = parents.find((stub) => stub.id === target || stub.key === target)
    if (target !== undefined && !parent) throw noSuchPage(target)
    const draft = drafts.find((each) => each.id === id)
    const { access = before.access, concealed = before.concealed } = given
    const after: PageRecord = {
      ...before,
      ...(draft && { ...draft, fields: JSON.parse(draft.fields) }),
      ...(parent && { parentId: parent.id, key: keyBelow(parent.key, before.key) }),
      status: given.status ?? (publish && !isLive(before) ? 'published' : before.status),
      access,
      concealed: concealed && (access.length > 0 || given.concealed === true),
    }
    return [[before, after]]
  })
}
