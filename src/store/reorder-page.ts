import { refuseAny } from '../refusal.ts'
import { sql } from '../sql.ts'
import { parentKey, pathOf } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import { noSuchPage, readPages } from './read-pages.ts'
import { stillTrue, untilSettled } from './transaction.ts'

/** Puts a page next to a sibling. All siblings are numbered anew, and only those that differ are written. */
export function reorderPage(
  writer: Writer,
  key: string,
  side: 'before' | 'after',
  siblingKey: string,
): Promise<void> {
  return untilSettled(async () => {
    const found = await readPages(writer.db, [key, siblingKey])
    const [page, sibling] = [key, siblingKey].map((wanted) =>
      found.find((each) => each.key === wanted),
    )
    if (!page || !sibling) throw noSuchPage(page ? siblingKey : key)
    if (page === sibling || parentKey(key) !== parentKey(siblingKey)) {
      refuseAny([
        { path: side, message: `${pathOf(siblingKey)} is not a sibling of ${pathOf(key)}` },
      ])
    }
    await commit(writer, changeOf([[page, page]], true), [
      stillTrue([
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
