/** `ctx.users`. Each of its statements and sessions leaves staff out, so no module is a way into the editor. */

import type { Context } from 'hono'
import { type Sql, sql } from '../core/utils/sql.ts'
import type { Database } from '../db/database.ts'
import { issueTo, newSecret, revokeAll } from '../serve/sessions/credentials.ts'
import { isStaff } from '../serve/sessions/users.ts'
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

export const normalize = (email: string): string => email.trim().toLowerCase()
const isMember = (email: string): Sql => sql`email = ${normalize(email)} AND NOT ${isStaff()}`
const memberId = (email: string): Sql => sql`SELECT id FROM users WHERE ${isMember(email)}`
/** With the address in it, a guess at a code is a guess at one account. */
export const codeSecret = (email: string, code: string): string =>
  `${normalize(email)} ${code.replace(/\D/g, '')}`

function newCode(): string {
  const [random = 0n] = crypto.getRandomValues(new BigUint64Array(1))
  return String(random).padStart(CODE_DIGITS, '0').slice(-CODE_DIGITS)
}

const add = (email: string, name = ''): Sql =>
  sql`INSERT INTO users (email, name, roles) SELECT ${normalize(email)}, ${name}, '[]'
    WHERE NOT EXISTS (SELECT 1 FROM users WHERE email = ${normalize(email)})`

const remove = (email: string): Sql => sql`DELETE FROM users WHERE ${isMember(email)}`

function merge(from: string, into: string): Sql[] {
  if (normalize(from) === normalize(into)) return []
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

const signing = () => import('../manage/modules/sign-in.ts')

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
  countAttempt: async (c, key) => (await signing()).countAttempt(c, db, key),
  signIn: async (c, proof) => (await signing()).signIn(c, db, proof),
  signOut: async (c) => (await signing()).signOut(c, db),
  setPassword: async (c, password, current) =>
    (await signing()).setPassword(c, db, password, current),
})
