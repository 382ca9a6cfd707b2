/** Signing in and out, for the editor and for modules. */

import type { User } from '../../core/protocol/users.ts'
import { clientNetwork } from '../../core/utils/client-network.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { isConflict } from '../../db/transaction.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import { revokeAll } from '../../serve/sessions/credentials.ts'
import {
  SESSION_SECONDS,
  sessionSecret,
  setSessionCookie,
} from '../../serve/sessions/session-cookie.ts'
import { toUser, type UserRow } from '../../serve/sessions/users.ts'
import { countAttempt, forgetAttempts, refundAttempt } from './attempts.ts'
import { issue, revokeSecret } from './credentials.ts'
import { hashPassword } from './passwords.ts'
import { assertSameUser, setPassword } from './users.ts'

/** With a new password, all of the user's other sessions and links end. */
export async function beginSession(
  c: HonoContext,
  db: Database,
  row: UserRow,
  password: string | undefined,
  also: Sql[] = [],
): Promise<User> {
  // The proof was for the account as it was read, and not for what it may have become since.
  const first = [assertSameUser(row), forgetAttempts(row.email), ...also]
  const hash = password ? await hashPassword(password) : undefined
  if (hash) first.push(setPassword(row.id, hash), revokeAll(row.id, 'session', 'link', 'code'))
  const expires = Date.now() + SESSION_SECONDS * 1000
  const { secret } = await issue(db, 'session', { userId: row.id, expires }, first).catch((error) =>
    Promise.reject(
      isConflict(error)
        ? new HttpError(409, 'The account has just been changed. Sign in again.')
        : error,
    ),
  )
  setSessionCookie(c, secret)
  return toUser({ ...row, password: hash ?? row.password })
}

export async function endSession(c: HonoContext, db: Database): Promise<void> {
  await revokeSecret(db, 'session', sessionSecret(c) ?? '')
  setSessionCookie(c, '')
}

/** Counts a guess, and gives what takes that back if it was right. */
export async function countGuess(c: HonoContext, db: Database, key: string): Promise<Sql[]> {
  const address = clientNetwork(c.req.raw) || 'unknown'
  await countAttempt(db, key, address)
  return [refundAttempt(address)]
}
