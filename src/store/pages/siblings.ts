import { tightened } from '../../schema/protection.ts'
import type { Site } from '../../schema/site.ts'
import { among, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'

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
  const counts = sql`id NOT IN ${among(exceptIds)} AND (access <> '[]' OR status <> 'unpublished')`
  // The test ends at the first public child, so an ordinary parent costs a row or two.
  const rows = await db.read(sql<{ parentId: number; access: string; concealed: number }>`
    SELECT DISTINCT parent_id AS parentId, access, concealed FROM pages WHERE ${counts} AND parent_id IN (
      SELECT value FROM ${among([...new Set(parentIds)])}
      WHERE NOT EXISTS (SELECT 1 FROM pages WHERE parent_id = value AND ${counts} AND access = '[]'))`)
  return new Map(
    Array.from(
      Map.groupBy(rows, ({ parentId }) => parentId),
      ([parentId, siblings]) => [
        parentId,
        {
          access: tightened(
            [],
            siblings.map(({ access }) => JSON.parse(access)),
          ),
          concealed: siblings.every(({ concealed }) => concealed),
        },
      ],
    ),
  )
}

/** A home page's children are a site's sections, which have nothing in common. */
export const hasLikeChildren = ({ languages }: Site, parentKey: string | undefined): boolean =>
  parentKey !== undefined && parentKey !== '/' && !languages.isHome(parentKey)
