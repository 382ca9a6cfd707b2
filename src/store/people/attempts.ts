/** Limits guesses at passwords. It counts in D1, since the rate limiter binding is loose and per location. */
import { limits } from '../../config/limits.ts'
import { HttpError } from '../../utils/errors.ts'
import { type Sql, sql } from '../../utils/sql.ts'
import type { Database } from '../database/database.ts'

const WINDOW_MS = limits.signInMinutes * 60_000

/** Counted before the password is looked at, so that guesses made at once cannot slip past. */
export async function countAttempt(db: Database, email: string, address: string): Promise<void> {
  const now = Date.now()
  const count = (key: string, onlyIf: Sql): Sql<{ count: number; expires: number }> => sql`
    INSERT INTO attempts SELECT ${key}, 1, ${now + WINDOW_MS} WHERE ${onlyIf}
    ON CONFLICT DO UPDATE SET count = iif(expires <= ${now}, 1, count + 1),
      expires = iif(expires <= ${now}, excluded.expires, expires)
    RETURNING count, expires`
  const origin = `address ${address}`
  const [[fromAddress], [forEmail]] = await db.write([
    count(origin, sql`true`),
    // An address that is past its limit locks no more accounts.
    count(
      `email ${email}`,
      sql`(SELECT count FROM attempts WHERE key = ${origin}) <= ${limits.signInsByAddress}`,
    ),
  ])
  if (forEmail && forEmail.count <= limits.signInsByEmail) return
  const seconds = Math.ceil((((forEmail ?? fromAddress)?.expires ?? now) - now) / 1000)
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
