import { Refusal } from '../refusal.ts'
import { sql } from '../sql.ts'
import { pathOf } from '../url/path.ts'
import { changeOf } from './change.ts'
import { commit, type Writer } from './change-log.ts'
import { forgetText } from './index-statements.ts'
import { enqueueCopies } from './outbox.ts'
import { noSuchPage, readPages } from './read-pages.ts'
import { inSubtree } from './rows.ts'
import { type Precondition, stillTrue, untilSettled } from './transaction.ts'

export function deletePage(
  writer: Writer,
  key: string,
  recursive: boolean,
  precondition: Precondition,
): Promise<void> {
  return untilSettled(async () => {
    const [page] = await readPages(writer.db, [key])
    precondition(page)
    if (!page) throw noSuchPage(key)
    if (page.childCount > 0 && !recursive) {
      throw new Refusal(
        409,
        `${pathOf(key)} has children (${page.childCount}): add ?recursive=true to delete them too`,
      )
    }
    // A child that arrives meanwhile fails the foreign key, and the next attempt sees it.
    const isBranch = page.childCount > 0
    const doomed = isBranch ? inSubtree(key) : sql`id = ${page.id}`
    await commit(writer, changeOf([[page, undefined]], isBranch), [
      stillTrue([[key, page.id, page.rev]]),
      enqueueCopies(doomed, true),
      ...forgetText(sql`(SELECT id FROM pages WHERE ${doomed})`),
      sql`DELETE FROM pages WHERE ${doomed}`,
    ])
  })
}
