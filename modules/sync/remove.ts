import { AUTHOR, type Run } from './run.ts'
import { forgetSynced, recordSynced, type Synced } from './tables.ts'

/** Few enough that their tags are purged one by one. */
const PAGES_PER_STEP = 40

/** Puts pages whose files are gone in the trash. Those that were edited stay, and are reported. */
export async function removeOrphans(run: Run): Promise<void> {
  const rows = run.orphaned.slice(0, PAGES_PER_STEP)
  const keys = rows.map(({ key }) => key)
  const pages = await run.compare(keys)
  const made = rows.flatMap((row, index) => {
    const page = pages[index]
    return page && page.id === row.pageId
      ? { row, page, isFree: page.isUntouched || run.overwrite }
      : []
  })
  const staying = (trashed: readonly number[]): Synced[] =>
    made
      .filter(({ page }) => !trashed.includes(page.id))
      .map(({ row, page, isFree }) => ({
        ...row,
        sources: '[]',
        problem: `It is gone, but ${page.path} ${isFree ? 'has children' : 'was edited'}, and stays`,
      }))
  await run.ctx.pages.prune(
    made.flatMap(({ page, isFree }) => (isFree ? page : [])),
    { author: AUTHOR, with: (trashed) => [forgetSynced(keys), recordSynced(staying(trashed))] },
  )
}
