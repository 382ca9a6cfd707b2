import { limits } from '../../core/config/limits.ts'
import { mentionsIn } from '../../core/schema/mentions.ts'
import { pageSchema } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { Validation } from '../../core/schema/validation.ts'
import { keyOf, pathOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import {
  atRevisions,
  isConflict,
  isForeignKeyError,
  retryOnConflict,
} from '../../db/transaction.ts'
import { toBatch } from '../../module/batch.ts'
import { rethrowSqlError } from '../../module/database.ts'
import type { BulkPages, ImportOptions, PageVersion } from '../../module/page-types.ts'
import { comparePages } from '../drafts/revisions.ts'
import { markCaughtUp, validateImport } from '../imports/import-pages.ts'
import { reservePages } from '../imports/upcoming.ts'
import { trashLeaves } from '../pages/delete-page.ts'
import { authorizePlan } from '../write/authorize.ts'
import { commitPlan } from '../write/commit.ts'
import { completePlan } from '../write/complete.ts'
import { isUnchanged, keepHistory, skipUnchanged } from '../write/history.ts'
import { planPages } from '../write/plan.ts'
import type { PartialWrite } from '../write/what-fits.ts'
import { writeWhatFits } from '../write/what-fits.ts'

type Version = Pick<PageRecord, 'id' | 'key' | 'rev'>

export const versionOf = ({ id, key, rev }: Version): PageVersion => ({
  id,
  path: pathOf(key),
  rev,
})
const withKey = ({ id, path, rev }: PageVersion): Version => ({ id, key: keyOf(path), rev })

export const withAuthor = (
  writer: WriteContext,
  { author = writer.author }: { author?: string },
): WriteContext => ({ ...writer, author })

function throwConflict(error: unknown): never {
  if (!isConflict(error) || isForeignKeyError(error)) rethrowSqlError(error)
  throw new HttpError(409, 'Another write has changed these pages meanwhile. Nothing was written.')
}

async function importPages(
  writer: WriteContext,
  pages: readonly unknown[],
  options: ImportOptions,
): ReturnType<BulkPages['import']> {
  if (pages.length > limits.importPages)
    throw new HttpError(413, `An import has at most ${limits.importPages} pages: split it`)
  const results: Awaited<ReturnType<BulkPages['import']>> = pages.map(() => null)
  const candidates = pages.flatMap((page, index) => {
    const validation = new Validation()
    const input = validation.parse(pageSchema, page)
    const [issue] = validation.issues
    if (issue) results[index] = { problem: `${issue.path}: ${issue.message}` }
    return input ? { input, index } : []
  })
  const upcoming = new Set(Array.from(options.upcoming ?? [], keyOf))
  const mentioned = new Set(
    mentionsIn(candidates.map(({ input }) => [input.fields, input.translationOf])),
  )
  await reservePages(
    writer.db,
    Array.from(upcoming.intersection(mentioned), (path) => ({ path })),
  )

  const { expected } = options
  let saved = new Map<number, PageVersion>()
  const save = (): Promise<PartialWrite<(typeof candidates)[number]>> =>
    writeWhatFits(candidates, async (fitting) => {
      const plan = await planPages(writer, fitting, expected && atRevisions(expected.map(withKey)))
      keepHistory(plan)
      await validateImport(plan)
      await completePlan(plan)
      markCaughtUp(plan)
      const versions = plan.writes.map((write) =>
        versionOf((isUnchanged(write) && write.previous) || write.record),
      )
      skipUnchanged(plan)
      authorizePlan(plan)
      saved = new Map(fitting.map(({ index }, at) => [index, versions[at] as PageVersion]))
      plan.after.push(...toBatch(options.with?.(saved) ?? []))
      await commitPlan(plan)
      return plan
    })
  const { refused } = await (expected ? save() : retryOnConflict(save)).catch(throwConflict)
  for (const [index, version] of saved) results[index] = version
  for (const [{ index }, problem] of refused) results[index] = { problem }
  return results
}

export const bulkPages = (writer: WriteContext): BulkPages => ({
  import: (pages, options = {}) => importPages(withAuthor(writer, options), pages, options),
  async compare(earlier) {
    const rows = await comparePages(
      writer.db,
      earlier.map(({ path, id = null, rev = null }) => [keyOf(path), id, rev]),
    )
    const byKey = new Map(
      rows.map((row) => [row.key, { ...versionOf(row), isUntouched: row.isUntouched === 1 }]),
    )
    return earlier.map(({ path }) => byKey.get(keyOf(path)) ?? null)
  },
  async prune(pages, options = {}) {
    const idsOf = (records: readonly PageRecord[]): number[] => records.map(({ id }) => id)
    const also = (doomed: readonly PageRecord[]) => toBatch(options.with?.(idsOf(doomed)) ?? [])
    return trashLeaves(withAuthor(writer, options), pages.map(withKey), also).then(
      idsOf,
      throwConflict,
    )
  },
})
