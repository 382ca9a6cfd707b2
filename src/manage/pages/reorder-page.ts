import { parentKey, pathOf } from '../../core/url/path.ts'
import { HttpError, quote, refuseAny } from '../../core/utils/errors.ts'
import type { Sql } from '../../core/utils/sql.ts'
import { sql } from '../../core/utils/sql.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import { branchChangeRows } from '../../db/page-changes.ts'
import { assertUnchanged, retryOnConflict } from '../../db/transaction.ts'
import { noSuchPage, readPages } from '../../serve/reads/read-pages.ts'
import { authorizeWrite } from '../write/authorize.ts'

/** Puts a page next to a sibling. All siblings are numbered anew, and only those that differ are written. */
export function reorderPage(
  writer: WriteContext,
  key: string,
  side: 'before' | 'after',
  siblingKey: string,
): Promise<void> {
  return retryOnConflict(async () => {
    const found = await readPages(writer.db, [key, siblingKey, parentKey(key) ?? key])
    const [page, sibling, parent] = [key, siblingKey, parentKey(key)].map((wanted) =>
      found.find((each) => each.key === wanted),
    )
    if (!page || !sibling) throw noSuchPage(page ? siblingKey : key)
    if (page === sibling || parentKey(key) !== parentKey(siblingKey)) {
      refuseAny([
        { path: side, message: `${pathOf(siblingKey)} is not a sibling of ${pathOf(key)}` },
      ])
    }
    const sort = writer.db.site.templates.get(parent?.template ?? '')?.definition.children?.sort
    if (sort)
      throw new HttpError(
        409,
        `These pages are sorted by ${quote(sort)}, so they cannot be put in order by hand`,
      )
    authorizeWrite(writer, [[page, { ...page, sort: sibling.sort }]])
    const pages = (): Sql => branchChangeRows('edited', sql`pages WHERE id = ${page.id}`, key)
    await commit(writer, { ...changeOf([[page, page]], true), pages }, [
      assertUnchanged([
        [key, page.id],
        [siblingKey, sibling.id],
      ]),
      sql`
        UPDATE pages SET sort = position FROM (
          SELECT id, row_number() OVER (ORDER BY
            iif(id = ${page.id}, (SELECT sort FROM pages WHERE id = ${sibling.id}), sort),
            iif(id = ${page.id}, ${sibling.id + (side === 'before' ? -0.5 : 0.5)}, id)) - 1 AS position
          FROM pages WHERE parent_id = ${page.parentId}
        ) AS ordered WHERE pages.id = ordered.id AND sort <> position`,
    ])
  })
}
