import { tightened } from '../../core/schema/protection.ts'
import type { Site } from '../../core/schema/site.ts'
import { inArray, limitOf, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

/** Of a parent's children, only the last are looked at, so that a new page costs the same in any section. */
const MAX_SIBLINGS = 200

/**
 * For each of these parents whose other children are all restricted, as a course's lessons are: an
 * access that is as strict as each of theirs. Unpublished children without one do not count.
 */
export async function readSiblingAccess(
  db: Database,
  parentIds: readonly number[],
  exceptIds: readonly number[] = [],
): Promise<Map<number, { access: string[]; concealed: boolean }>> {
  if (parentIds.length === 0) return new Map()
  const counting = sql`
    FROM (SELECT access, concealed, status FROM pages WHERE parent_id = parent.value AND id NOT IN ${inArray(exceptIds)}
      ORDER BY sort DESC ${limitOf(MAX_SIBLINGS)})
    WHERE (access <> '[]' OR status <> 'unpublished')`
  // The test ends at the first public child, so an ordinary parent costs a row or two.
  const rows = await db.read(sql<{ parentId: number; siblings: string }>`
    SELECT value AS parentId, (SELECT json_group_array(DISTINCT json_array(json(access), concealed)) ${counting}) AS siblings
    FROM ${inArray([...new Set(parentIds)])} AS parent WHERE NOT EXISTS (SELECT 1 ${counting} AND access = '[]')`)
  return new Map(
    rows.flatMap(({ parentId, ...row }) => {
      const siblings: [access: string[], concealed: number][] = JSON.parse(row.siblings)
      const access = tightened(
        [],
        siblings.map(([rule]) => rule),
      )
      const concealed = siblings.every(([, each]) => each === 1)
      return siblings.length > 0 ? [[parentId, { access, concealed }]] : []
    }),
  )
}

/** A home page's children are a site's sections, which have nothing in common. */
export const hasLikeChildren = ({ languages }: Site, parentKey: string | undefined): boolean =>
  parentKey !== undefined && parentKey !== '/' && !languages.isHome(parentKey)
