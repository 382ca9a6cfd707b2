import { messageOf } from '../../core/utils/errors.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import { changeOf } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import {
  assertUnchanged,
  type Expectation,
  isConflict,
  retryOnConflict,
} from '../../db/transaction.ts'
import { useStatements } from '../media/uses.ts'
import { readWithinBytes } from '../reads/read-pages.ts'
import type { Derived } from './derive.ts'
import { DERIVED_CHARACTERS, deriveWithin, indexStatements } from './index-statements.ts'
import { recordSchemaHashes } from './schema-hashes.ts'

/** Enough to find one page among 500, and within an invocation's 50 queries. */
const MAX_BATCHES = 12

export interface Reindexed {
  /** Null for a page that is done or gone, and else why it failed. A page that it lacks is still to do. */
  outcomes: Map<number, string | null>
  /** Whether a batch was refused, and was split to find out why. */
  wasSplit: boolean
}

async function write(writer: WriteContext, pages: readonly Derived[]): Promise<unknown> {
  const { site } = writer.db
  const records = pages.map(({ record }) => record)
  return commit(
    writer,
    { ...changeOf(records.map((record) => [record, record])), pages: undefined },
    [
      assertUnchanged(records.map(({ key, id, rev }): Expectation => [key, id, rev])),
      ...recordSchemaHashes(site, records),
      ...useStatements(site, records),
      ...(await indexStatements(site, pages)),
    ],
  )
}

/** Derives the rows of some of these pages anew. A page that fails holds up no other. */
export function reindex(writer: WriteContext, ids: readonly number[]): Promise<Reindexed> {
  return retryOnConflict(async () => {
    const { records, found } = await readWithinBytes(writer.db, sql`id IN ${inArray(ids)}`)
    const { derived, errors } = deriveWithin(writer.db.site, records, DERIVED_CHARACTERS)
    const existing = new Set(found.map(({ id }) => id))
    const outcomes: Reindexed['outcomes'] = new Map(errors)
    for (const id of ids) if (!existing.has(id)) outcomes.set(id, null)

    const batches = derived.length > 0 ? [derived] : []
    let count = 0
    for (let batch = batches.shift(); batch && count < MAX_BATCHES; batch = batches.shift()) {
      count++
      try {
        await write(writer, batch)
        for (const { record } of batch) outcomes.set(record.id, null)
      } catch (error) {
        if (isConflict(error)) throw error
        const [first, second] = batch
        if (first && !second) outcomes.set(first.record.id, messageOf(error))
        else batches.unshift(...inGroups(batch, Math.ceil(batch.length / 2)))
      }
    }
    return { outcomes, wasSplit: count > 1 }
  })
}
