import type { PageRecord } from '../core/schema/record.ts'
import { HttpError, StoreError } from '../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../core/utils/sql.ts'

/** What a write expects of a key: whose it is, or null for nobody's, its revision, and what a reorder, a restore or a write to its original changes without one. */
export type Expectation = [
  key: string,
  id: number | null,
  rev?: number,
  sort?: number,
  access?: readonly string[],
  outdatedSince?: number,
  concealed?: boolean,
]

/** Throws an HttpError if the page, or its absence, is not what the client expects. */
export type Precondition = (current: PageRecord | undefined, key: string) => void

/** Undoes its batch if the query finds any row. */
export const conflictIf = (query: Sql): Sql =>
  sql`INSERT INTO conflicts SELECT 1 WHERE EXISTS (${query})`

/** D1 has no open transactions, so a batch itself checks that what was read still holds. */
export const assertUnchanged = (expectations: readonly Expectation[]): Sql =>
  conflictIf(sql`
    SELECT 1 FROM ${inArray(expectations)} AS expected LEFT JOIN pages ON pages.key = expected.value ->> 0
    WHERE pages.id IS NOT expected.value ->> 1 OR pages.rev <> expected.value ->> 2 OR pages.sort <> expected.value ->> 3
      OR pages.access <> expected.value ->> 4
      OR pages.outdated_since <> expected.value ->> 5 OR pages.concealed <> expected.value ->> 6`)

/** Thrown by a write that finds for itself that it was overtaken. */
class WriteConflict extends Error {}

/** For a write that is built on pages read earlier: any other state of them starts it again. */
export function atRevisions(
  pages: readonly Pick<PageRecord, 'key' | 'id' | 'rev'>[],
): Precondition {
  const expected = new Map(pages.map((page) => [page.key, page]))
  return (current, key) => {
    const page = expected.get(key)
    if (current?.id !== page?.id || current?.rev !== page?.rev) throw new WriteConflict()
  }
}

const ATTEMPTS = 10
/** A foreign key that fails this often is a module's own, and no race. */
const FOREIGN_KEY_ATTEMPTS = 3
export const isForeignKeyError = (error: unknown): boolean =>
  error instanceof StoreError && error.message.includes('FOREIGN KEY constraint')

export const isConflict = (error: unknown): boolean =>
  error instanceof WriteConflict ||
  isForeignKeyError(error) ||
  (error instanceof StoreError && error.message.includes('write_conflict'))

/** Runs a read-then-write again whenever another write came between the two. */
export async function retryOnConflict<T>(attempt: () => Promise<T>): Promise<T> {
  let foreignKeyErrors = 0
  for (let count = 0; count < ATTEMPTS; count++) {
    try {
      return await attempt()
    } catch (error) {
      if (!isConflict(error)) throw error
      if (isForeignKeyError(error) && ++foreignKeyErrors === FOREIGN_KEY_ATTEMPTS) throw error
      await scheduler.wait(Math.random() * Math.min(20 * 2 ** count, 1_000))
    }
  }
  throw new HttpError(
    409,
    'Other writes kept changing the same pages. Nothing was written: try again.',
  )
}
