/** `ctx.users`. Each of its statements and sessions leaves staff out, so no module is a way into the editor. */

import type { Context } from 'hono'
import { limits } from '../core/config/limits.ts'
import { HttpError } from '../core/utils/errors.ts'
import { type Sql, sql } from '../core/utils/sql.ts'
import type { Database } from '../db/database.ts'
import { revokeSecret } from '../manage/users/credentials.ts'
import { isPassword } from '../manage/users/passwords.ts'
import { beginSession, countGuess, endSession } from '../manage/users/sessions.ts'
import { userByEmail, userById } from '../manage/users/users.ts'
import { scopeOf } from '../serve/sessions/caller.ts'
import { findCredential, issueTo, newSecret, revokeAll } from '../serve/sessions/credentials.ts'
import { sessionSecret } from '../serve/sessions/session-cookie.ts'
import { isStaff, toUser, type UserRow } from '../serve/sessions/users.ts'
import { together } from './batch.ts'

/** One of these shows whose account it is. */
export type Proof =
  { link: string } | { email: string; code: string } | { email: string; password: string }

/** `secret` works once, after `statement` was written. */
export interface Issued {
  secret: string
  statement: Sql
}

export interface Users {
  /** A statement that makes a user without roles or password, unless the address has one. */
  add(email: string, name?: string): Sql
  rename(email: string, name: string): Sql
  remove(email: string): Sql
  /** Statements that remove one user, and give their roles, and their name if that lacks one, to another. */
  merge(from: string, into: string): Sql[]
  /** A secret for a link that signs in. */
  issueLink(email: string, ms: number): Issued
  /** Eight digits to type. The user's earlier code ends. */
  issueCode(email: string, ms: number): Issued
  /** Throws an error with the status 429 once a key or the caller's IP address was counted too often. */
  countAttempt(c: Context, key: string): Promise<void>
  /** Sets the cookie, and gives whether the proof was right. Codes and passwords are counted as attempts. */
  signIn(c: Context, proof: Proof): Promise<boolean>
  signOut(c: Context): Promise<void>
  /**
   * For whoever is signed in, whose other sessions end. Gives false if `current` is wrong. That is not
   * asked of someone who has no password, or has just signed in.
   */
  setPassword(c: Context, password: string, current?: string): Promise<boolean>
}

const CODE_DIGITS = 8

const tidy = (email: string): string => email.trim().toLowerCase()
const isMember = (email: string): Sql => sql`email = ${tidy(email)} AND NOT ${isStaff()}`
const memberId = (email: string): Sql => sql`SELECT id FROM users WHERE ${isMember(email)}`
/** With the address in it, a guess at a code is a guess at one account. */
const codeSecret = (email: string, code: string): string =>
  `${tidy(email)} ${code.replace(/\D/g, '')}`

function newCode(): string {
  const [random = 0n] = crypto.getRandomValues(new BigUint64Array(1))
  return String(random).padStart(CODE_DIGITS, '0').slice(-CODE_DIGITS)
}

const add = (email: string, name = ''): Sql =>
  sql`INSERT INTO users (email, name, roles) SELECT ${tidy(email)}, ${name}, '[]'
    WHERE NOT EXISTS (SELECT 1 FROM users WHERE email = ${tidy(email)})`

const remove = (email: string): Sql => sql`DELETE FROM users WHERE ${isMember(email)}`

function merge(from: string, into: string): Sql[] {
  if (tidy(from) === tidy(into)) return []
  const source = sql`(SELECT name, roles FROM users WHERE ${isMember(from)})`
  return [
    add(into),
    sql`UPDATE users SET name = coalesce(nullif(name, ''), (SELECT name FROM ${source}), ''),
      roles = (SELECT json_group_array(value) FROM (
        SELECT value FROM json_each(users.roles) UNION SELECT value FROM ${source} AS source, json_each(source.roles)))
      WHERE ${isMember(into)}`,
    sql`${remove(from)} AND EXISTS (${memberId(into)})`,
  ]
}

const unlessStaff = (row: UserRow | undefined): UserRow | undefined =>
  row && !scopeOf(toUser(row)) ? row : undefined

/** The user whom a proof shows. It is used up only if that is no staff. */
async function proven(db: Database, proof: Proof): Promise<UserRow | undefined> {
  if ('password' in proof) {
    const row = unlessStaff(await userByEmail(db, tidy(proof.email)))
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

async function changePassword(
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

export const createUsers = (db: Database): Users => ({
  add,
  remove,
  merge,
  rename: (email, name) => sql`UPDATE users SET name = ${name} WHERE ${isMember(email)}`,
  issueLink(email, ms) {
    const secret = newSecret()
    return { secret, statement: issueTo(memberId(email), 'link', secret, Date.now() + ms) }
  },
  issueCode(email, ms) {
    const secret = newCode()
    const statement = together(revokeAll(sql`(${memberId(email)})`, 'code'), [
      issueTo(memberId(email), 'code', codeSecret(email, secret), Date.now() + ms),
    ])
    return { secret, statement }
  },
  // In capitals, which no typed address keeps.
  countAttempt: async (c, key) => void (await countGuess(c, db, `MODULE ${key}`)),
  async signIn(c, proof) {
    const refund = 'email' in proof ? await countGuess(c, db, tidy(proof.email)) : []
    const row = await proven(db, proof)
    if (row) await beginSession(c, db, row, undefined, refund)
    return row !== undefined
  },
  signOut: (c) => endSession(c, db),
  setPassword: (c, password, current) => changePassword(c, db, password, current),
})
