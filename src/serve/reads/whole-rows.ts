import { relinkFields } from '../../core/schema/field.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import type { Stored } from '../../core/utils/json.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import { type PageRow, toRecord } from './rows.ts'

/** A row with `blocks`, and the ids of the deleted pages that it references. */
export type WholeRow = PageRow & { gaps: string }

const gapsOutside = (coming: Sql): Sql => sql`(SELECT json_group_array(target_id) FROM refs
  WHERE page_id = pages.id AND NOT EXISTS (SELECT 1 FROM pages AS target WHERE target.id = target_id)
    AND target_id NOT IN (SELECT id FROM promises) AND NOT ${coming}) AS gaps`

/** A reference to a page in the trash stays, so that it outlasts a save and returns with that page. */
export const GAPS: Sql = gapsOutside(sql`target_id IN (SELECT id FROM trash)`)

/** For an export without the trash. */
export const EXPORT_GAPS: Sql = gapsOutside(sql`false`)

/**
 * Neither deleting a page nor upgrading a block type rewrites any document. Both are made up for here:
 * the page and its blocks are upgraded, a list loses the deleted page, and a single reference becomes null.
 */
export function toWholeRecord(site: Site, row: WholeRow): PageRecord {
  const record = currentRecord(site, toRecord(row))
  const gone: unknown[] = JSON.parse(row.gaps)
  const fix = (stored: Stored = {}): Stored =>
    relinkFields(site.fieldsOf(record.template), stored, {
      page: ({ target }) => (gone.includes(target) ? null : target),
    })
  return { ...record, fields: fix(record.fields), blocks: fix(record.blocks) }
}
