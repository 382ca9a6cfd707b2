/** Writes what it can of some stored pages, and names the others with their reasons. */

import type { Refusal } from '../../core/protocol/bulk.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { PageInput, Status } from '../../core/schema/page-input.ts'
import { versionIn } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { contentOf } from '../../core/schema/record.ts'
import { pathOf } from '../../core/url/path.ts'
import { sql } from '../../core/utils/sql.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions } from '../../db/transaction.ts'
import { readByIds } from '../../serve/reads/read-pages.ts'
import { BATCH_BYTES } from '../../serve/reads/rows.ts'
import { rewriteDrafts } from '../drafts/rewrite-drafts.ts'
import { describeIssue } from '../write/describe-issue.ts'
import type { PageWrite } from '../write/page-statements.ts'
import type { SaveOptions } from '../write/save-pages.ts'
import { saveWhatFits } from '../write/save-pages.ts'

export interface Edit extends Pick<PageInput, 'access' | 'concealed'> {
  page: PageRecord
  content: Content
  status: Status
}

export interface Outcome {
  edits: readonly Edit[]
  writes: readonly PageWrite[]
  refused: Refusal[]
}

export const refusal = ({ id, title, key }: PageRecord, problem: string): Refusal => ({
  id,
  title: title || pathOf(key),
  problem,
})

/** The first of these pages that fit in memory together with their drafts. One that is gone is left out. */
export async function readSome(
  db: Database,
  ids: readonly number[],
): Promise<{ pages: PageRecord[]; missing: number[] }> {
  const rows = await db.read(sql<{ id: number; bytes: number | null }>`
    SELECT value AS id, bytes + 2 * coalesce(octet_length(content), 0) AS bytes
    FROM json_each(${[...new Set(ids)]}) AS wanted LEFT JOIN pages ON pages.id = value LEFT JOIN drafts ON page_id = value
    ORDER BY wanted.key`)
  let room = BATCH_BYTES / 4
  const fitting = rows.filter(({ bytes }) => {
    const fits = room > 0
    room -= bytes ?? 0
    return fits
  })
  return {
    pages: await readByIds(
      db,
      fitting.map(({ id }) => id),
    ),
    missing: fitting.flatMap(({ id, bytes }) => (bytes === null ? id : [])),
  }
}

/** With the version of its template that it is stored in. */
export const storedContent = (page: PageRecord): Content => ({
  ...contentOf(page),
  version: versionIn(page.fields),
})

export async function saveMany(
  writer: WriteContext,
  edits: readonly Edit[],
  optionsFor: (pages: readonly PageRecord[]) => SaveOptions = () => ({}),
): Promise<Outcome> {
  const candidates = edits.map((edit) => ({
    ...edit,
    input: {
      ...edit.content,
      path: edit.page.key,
      status: edit.status,
      access: edit.access,
      concealed: edit.concealed,
    },
  }))
  let writes: readonly PageWrite[] = []
  const refused = await saveWhatFits(writer, candidates, (fitting) => {
    const pages = fitting.map(({ page }) => page)
    const options = optionsFor(pages)
    return {
      ...options,
      precondition: atRevisions(pages),
      also(written, all) {
        writes = written
        return options.also?.(written, all) ?? []
      },
    }
  })
  return {
    edits,
    writes,
    refused: Array.from(refused, ([{ page, content }, problem]) =>
      refusal(page, describeIssue(writer.db.site, content, problem)),
    ),
  }
}

/** The same, for a change that the pages' drafts and schedules get too. */
export async function saveWithDrafts(
  writer: WriteContext,
  edits: readonly Edit[],
  editDraft: (draft: Content, id: number) => Content,
): Promise<Outcome> {
  const rewrites = await rewriteDrafts(
    writer.db,
    edits.map(({ page }) => page.id),
    editDraft,
  )
  return saveMany(writer, edits, (pages) => ({
    carriesDrafts: true,
    first: () => rewrites.guards,
    also: () => pages.flatMap(({ id }) => rewrites.statements.get(id) ?? []),
  }))
}
