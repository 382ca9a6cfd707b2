/** Limits guesses at passwords. It counts in D1, since the rate limiter binding is loose and per location. */

import { limits } from '../../core/config/limits.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'

const WINDOW_MS = limits.signInMinutes * 60_000

/**
 * Counted before the password is looked at, so that guesses made at once cannot slip past. One that is
 * refused writes nothing, so a stranger cannot use up the day's writes, nor lock further accounts.
 */
export async function countAttempt(db: Database, email: string, address: string): Promise<void> {
  const now = Date.now()
  const counters = inArray([
    [`address ${address}`, limits.signInsByAddress],
    [`email ${email}`, limits.signInsByEmail],
  ])
  const spent = sql<{ expires: number }>`
    SELECT expires FROM ${counters} CROSS JOIN attempts ON key = value ->> 0
    WHERE count >= value ->> 1 AND expires > ${now} ORDER BY expires DESC`
  const [[lock]] = await db.write([
    spent,
    sql`INSERT INTO attempts SELECT value ->> 0, 1, ${now + WINDOW_MS} FROM ${counters} WHERE NOT EXISTS (${spent})
      ON CONFLICT DO UPDATE SET count = iif(expires <= ${now}, 1, count + 1),
        expires = iif(expires <= ${now}, excluded.expires, expires)`,
  ])
  if (!lock) return
  const seconds = Math.ceil((lock.expires - now) / 1000)
  const error = new HttpError(
    429,
    `Too many attempts to sign in. Try again in ${Math.ceil(seconds / 60)} minutes.`,
  )
  throw Object.assign(error, { retryAfter: seconds })
}

export const forgetAttempts = (email: string): Sql =>
  sql`DELETE FROM attempts WHERE key = ${`email ${email}`}`

/** A right password was no guess. The address's other attempts still count, or one account would buy guesses at all. */
export const refundAttempt = (address: string): Sql =>
  sql`UPDATE attempts SET count = count - 1 WHERE key = ${`address ${address}`} AND count > 0`
