/** The sessions of `ctx.users`. They leave staff out, so no module is a way into the editor. */

import type { Context } from 'hono'
import { limits } from '../../core/config/limits.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import { codeSecret, normalize, type Proof } from '../../module/users.ts'
import { scopeOf } from '../../serve/sessions/caller.ts'
import { findCredential } from '../../serve/sessions/credentials.ts'
import { sessionSecret } from '../../serve/sessions/session-cookie.ts'
import { toUser, type UserRow } from '../../serve/sessions/users.ts'
import { revokeSecret } from '../users/credentials.ts'
import { isPassword } from '../users/passwords.ts'
import { beginSession, countGuess, endSession } from '../users/sessions.ts'
import { userByEmail, userById } from '../users/users.ts'

const unlessStaff = (row: UserRow | undefined): UserRow | undefined =>
  row && !scopeOf(toUser(row)) ? row : undefined

/** The user whom a proof shows. It is used up only if that is no staff. */
async function proven(db: Database, proof: Proof): Promise<UserRow | undefined> {
  if ('password' in proof) {
    const row = unlessStaff(await userByEmail(db, normalize(proof.email)))
    return (await isPassword(proof.password, row?.password)) ? row : undefined
  }
  const [kind, secret] =
    'link' in proof
      ? (['link', proof.link] as const)
      : (['code', codeSecret(proof.email, proof.code)] as const)
  const { userId } = (await findCredential(db, kind, secret)) ?? {}
  const row = userId ? unlessStaff(await userById(db, userId)) : undefined
  return row && (await revokeSecret(db, kind, secret)) ? row : undefined
}

export async function setPassword(
  c: Context,
  db: Database,
  password: string,
  current = '',
): Promise<boolean> {
  if (password.length < limits.passwordLength || password.length > 1_000)
    throw new HttpError(422, `A password has from ${limits.passwordLength} to 1,000 characters`)
  const session = await findCredential(db, 'session', sessionSecret(c) ?? '')
  const row = session?.userId && unlessStaff(await userById(db, session.userId))
  if (!row) throw new HttpError(403, 'This needs a signed-in user who is not staff')
  const refund = await countGuess(c, db, row.email)
  // Whoever has forgotten their password signs in by mail, and then chooses another.
  const isFresh = Date.now() - session.created < limits.signInMinutes * 60_000
  if (row.password && !isFresh && !(await isPassword(current, row.password))) return false
  await beginSession(c, db, row, password, refund)
  return true
}

export async function countAttempt(c: Context, db: Database, key: string): Promise<void> {
  // In capitals, which no typed address keeps.
  await countGuess(c, db, `MODULE ${key}`)
}

export async function signIn(c: Context, db: Database, proof: Proof): Promise<boolean> {
  const refund = 'email' in proof ? await countGuess(c, db, normalize(proof.email)) : []
  const row = await proven(db, proof)
  if (row) await beginSession(c, db, row, undefined, refund)
  return row !== undefined
}

export const signOut = (c: Context, db: Database): Promise<void> => endSession(c, db)
