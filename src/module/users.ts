/** `ctx.users`. Each of its statements and sessions leaves staff out, so no module is a way into the editor. */

import type { Context } from 'hono'
import { type Sql, sql } from '../core/utils/sql.ts'
import type { Database } from '../db/database.ts'
import { issueTo, newSecret, revokeAll } from '../serve/sessions/credentials.ts'
import { isStaff } from '../serve/sessions/users.ts'
import { together } from './batch.ts'

/** What shows `signIn` whose account it is. */
export type Proof =
  { link: string } | { email: string; code: string } | { email: string; password: string }

/**
 * A link's secret or a code, as `issueLink` and `issueCode` return it.
 *
 * @example
 * const { secret, statement } = ctx.users.issueCode('ada@example.com', 600_000)
 */
export interface Issued {
  /** The secret to send to the user. It works once. */
  secret: string
  /** The statement that makes the secret valid. Pass it to `ctx.db.write`. */
  statement: Sql
}

/**
 * Accounts and sessions, as a module finds them in `ctx.users`. None of these methods changes or
 * signs in an admin or an editor. `c` is Hono's context.
 */
export interface Users {
  /**
   * Returns a statement that creates a user without roles or a password. It does nothing if the
   * address already has a user.
   *
   * @example
   * await ctx.db.write([ctx.users.add('ada@example.com', 'Ada')])
   */
  add(email: string, name?: string): Sql
  /**
   * Returns a statement that changes a user's name.
   *
   * @example
   * await ctx.db.write([ctx.users.rename('ada@example.com', 'Ada Lovelace')])
   */
  rename(email: string, name: string): Sql
  /**
   * Returns a statement that deletes a user.
   *
   * @example
   * await ctx.db.write([ctx.users.remove('ada@example.com')])
   */
  remove(email: string): Sql
  /**
   * Returns statements that delete the user `from` and add their roles to the user `into`. If
   * `into` has no name, it gets that too.
   *
   * @example
   * await ctx.db.write(ctx.users.merge('ada@old.example.com', 'ada@example.com'))
   */
  merge(from: string, into: string): Sql[]
  /**
   * Creates the secret for a sign-in link that is valid for `ms` milliseconds.
   *
   * @example
   * const { secret, statement } = ctx.users.issueLink('ada@example.com', 600_000)
   * await ctx.db.write([statement])
   * const url = `https://example.com/sign-in?link=${secret}`
   */
  issueLink(email: string, ms: number): Issued
  /**
   * Creates an eight-digit sign-in code that is valid for `ms` milliseconds. It replaces the user's
   * earlier code.
   *
   * @example
   * const { secret: code, statement } = ctx.users.issueCode('ada@example.com', 600_000)
   * await ctx.db.write([statement])
   */
  issueCode(email: string, ms: number): Issued
  /**
   * Counts an attempt for a rate limit. It throws an `HttpError` with the status 429 once the key
   * has been counted 10 times in 15 minutes, or the caller's IP address 50 times.
   *
   * @example
   * await ctx.users.countAttempt(c, 'code for ada@example.com')
   */
  countAttempt(c: Context, key: string): Promise<void>
  /**
   * Checks a proof, sets the session cookie, and returns whether the proof was right. A proof is
   * `{ link }`, `{ email, code }` or `{ email, password }`. Codes and passwords count as attempts.
   *
   * @example
   * if (!(await ctx.users.signIn(c, { link: c.req.query('link') ?? '' })))
   *   throw new HttpError(401, 'This link has expired')
   */
  signIn(c: Context, proof: Proof): Promise<boolean>
  /**
   * Ends the session and clears its cookie.
   *
   * @example
   * await ctx.users.signOut(c)
   */
  signOut(c: Context): Promise<void>
  /**
   * Sets the password of the signed-in user, and ends their other sessions. Returns false if
   * `current` is wrong. A user who has no password, or has just signed in, does not need `current`.
   *
   * @example
   * const { password, current } = await c.req.json<{ password: string; current: string }>()
   * const isChanged = await ctx.users.setPassword(c, password, current)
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
