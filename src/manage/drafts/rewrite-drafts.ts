import type { Content } from '../../core/protocol/pages.ts'
import { withStamp } from '../../core/schema/page-version.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own, sameJson } from '../../core/utils/json.ts'
import { identifier, inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { conflictIf } from '../../db/transaction.ts'
import { indexDraft } from '../indexing/staff-search.ts'
import { keepDraft } from './draft-history.ts'
import { toContent } from './revisions.ts'

export interface DraftRewrite {
  /** For the start of the batch. */
  guards: Sql[]
  /** By page. */
  statements: Map<number, Sql[]>
}

/**
 * Takes a change to pages into their drafts and schedules, which would undo it when they are published.
 * Each gets a new version too, so that a tab which has the old one cannot save over it.
 */
export async function rewriteDrafts(
  db: Database,
  pages: readonly number[],
  edit: (draft: Content, id: number) => Content,
): Promise<DraftRewrite> {
  if (pages.length === 0) return { guards: [], statements: new Map() }
  const ids = inArray(pages)
  const all = sql<{ kind: string; id: number; version: string; content: string }>`
    SELECT 'drafts' AS kind, page_id AS id, version, content FROM drafts WHERE page_id IN ${ids}
    UNION ALL SELECT 'schedules', page_id, version, content FROM schedules WHERE page_id IN ${ids}`
  const rows = await db.read(all)
  const versions = new Map(rows.map(({ version }) => [version, crypto.randomUUID()]))
  const statements = new Map<number, Sql[]>()
  for (const { kind, id, version, content } of rows) {
    const old = toContent(db.site, content)
    const edited = edit(old, id)
    // A draft may have another template than its page.
    const declared = db.site.fieldsOf(old.template)
    const fields = Object.entries(edited.fields).filter(
      ([name]) => Object.hasOwn(declared, name) || Object.hasOwn(old.fields, name),
    )
    const draft = { ...edited, fields: Object.fromEntries(fields) }
    const next = versions.get(version) as string
    statements.set(id, [
      ...(statements.get(id) ?? []),
      ...(kind === 'drafts' && !sameJson(old, draft) ? keepDraft(id, [version], true) : []),
      sql`UPDATE ${identifier(kind)} SET content = ${JSON.stringify(withStamp(db.site, draft))}, version = ${next}
        WHERE page_id = ${id} AND version = ${version}`,
      ...(kind === 'drafts' ? [indexDraft(db.site, id, next, draft)] : []),
    ])
  }
  const read = inArray(rows.map(({ kind, id, version }) => `${kind} ${id} ${version}`))
  return {
    guards: [
      conflictIf(
        sql`SELECT 1 FROM (${all}) WHERE kind || ' ' || id || ' ' || version NOT IN ${read}`,
      ),
    ],
    statements,
  }
}

/** A draft with those of a page's new values that it has not changed itself. */
export function following(draft: Content, before: Stored, values: Stored): Content {
  const taken = Object.entries(values).filter(([name]) =>
    sameJson(own(draft.fields, name) ?? null, own(before, name) ?? null),
  )
  return { ...draft, fields: { ...draft.fields, ...Object.fromEntries(taken) } }
}
