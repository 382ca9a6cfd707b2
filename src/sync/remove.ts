import { changeOf } from '../store/database/change.ts'
import { commit } from '../store/database/change-log.ts'
import { assertUnchanged } from '../store/database/transaction.ts'
import { removal, withoutSurvivingChildren } from '../store/editing/delete-page.ts'
import { copyToTrash } from '../store/editing/trash.ts'
import { readSummaryRecords } from '../store/pages/read-pages.ts'
import { forgetSynced, readStandings, recordSynced } from '../store/sync.ts'
import { pathOf } from '../url/path.ts'
import { among, sql } from '../utils/sql.ts'
import type { Run } from './run.ts'

/** Few enough that their tags are purged one by one. */
const PAGES_PER_STEP = 40

/** Puts pages whose files are gone in the trash. Those that were edited stay, and are reported. */
export async function removeOrphans({ writer, orphaned, overwrite }: Run): Promise<void> {
  const rows = orphaned.slice(0, PAGES_PER_STEP)
  const standings = await readStandings(
    writer.db,
    rows.map(({ key }) => key),
  )
  const made = standings.filter(({ id }) => rows.some(({ pageId }) => pageId === id))
  const free = made.filter(({ isOurs }) => isOurs || overwrite)
  const doomed = withoutSurvivingChildren(
    await readSummaryRecords(
      writer.db,
      free.map(({ id }) => id),
    ),
  )

  const kept = rows.flatMap((row) => {
    const has = ({ key }: { key: string }): boolean => key === row.key
    if (!made.some(has) || doomed.some(has)) return []
    const reason = free.some(has) ? 'has children' : 'was edited'
    return {
      ...row,
      sources: '[]',
      problem: `It is gone, but ${pathOf(row.key)} ${reason}, and stays`,
    }
  })
  const bookkeeping = [forgetSynced(rows.map(({ key }) => key)), ...recordSynced(kept)]
  if (doomed.length === 0) return void (await writer.db.write(bookkeeping))

  const isDoomed = sql`id IN ${among(doomed.map(({ id }) => id))}`
  await commit(writer, changeOf(doomed.map((record) => [record, undefined])), [
    assertUnchanged(free.map(({ key, id, rev }) => [key, id, rev])),
    ...copyToTrash(writer.db.site, isDoomed, sql`id`, writer.author),
    ...removal(isDoomed),
    ...bookkeeping,
  ])
}
