/** Where an image or a file is, for those who manage it: in pages, and also in drafts and in the trash. */

import type { MediaUse } from '../../core/protocol/pages.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { AWAITING_INDEX } from '../../db/outbox.ts'

/** The stored text of all that `media_uses` does not tell of. */
const UNINDEXED = sql`
  SELECT id, 'page' AS source, fields || blocks AS text FROM (${AWAITING_INDEX}) CROSS JOIN pages ON id = CAST(job AS INTEGER)
  UNION ALL SELECT page_id, 'draft', content FROM drafts
  UNION ALL SELECT page_id, 'draft', content FROM schedules
  UNION ALL SELECT id, 'trash', fields || blocks FROM trash`

export interface Usage extends Omit<MediaUse, 'path'> {
  key: string
}

/** One for each page, by their ids. */
export const readUsages = (
  db: Database,
  id: string,
  after: number,
  limit: number,
): Promise<Usage[]> =>
  db.read(sql`
    SELECT id, coalesce(pages.key, trash.key) AS key, coalesce(pages.title, trash.title) AS title,
      iif(pages.id IS NULL, 'trash', max(source)) AS "where"
    FROM (
      SELECT page_id AS id, 'page' AS source FROM media_uses WHERE media_id = ${id} AND page_id > ${after}
      UNION ALL SELECT id, source FROM (${UNINDEXED}) WHERE id > ${after} AND instr(text, ${id}))
    LEFT JOIN pages USING (id) LEFT JOIN trash USING (id)
    GROUP BY id ORDER BY id LIMIT ${limit}`)

/** The hash of each id that those texts have, as a value or in an address. SQLite splits a text only as a JSON list. */
const mentioned = (ignored: Sql): Sql => sql`
  SELECT substr(value, 1, 32) FROM (SELECT text FROM (${UNINDEXED}) WHERE id NOT IN ${ignored}) CROSS JOIN json_each(
    '["' || replace(replace(replace(replace(text, '"id":"', '/media/'), '\\', ''), '"', ''), '/media/', '","') || '"]')
  WHERE instr(text, '/media/') OR text GLOB ${`*"${'?'.repeat(32)}-*`}`

/** With `ignored`, it is as if those pages were gone. */
export const isUnused = (id: Sql, ignored: readonly number[] = []): Sql =>
  sql`NOT EXISTS (SELECT 1 FROM media_uses WHERE media_id = ${id} AND page_id NOT IN ${inArray(ignored)})
    AND substr(${id}, 1, 32) NOT IN (${mentioned(inArray(ignored))})`
