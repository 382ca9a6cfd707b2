import type { User } from '../../core/protocol/users.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { conflictIf } from '../../db/transaction.ts'
import { toUser, type UserRow } from '../../serve/sessions/users.ts'

const noSuchUser = (): HttpError => new HttpError(404, 'There is no such user')

export const emailTaken = (): HttpError => {
  const message = 'Another user has this email address'
  return new HttpError(409, message, [{ path: 'email', message }])
}

/** With a limit, those who have a role come first: a site may have many thousands who have none. */
export async function listUsers(db: Database, text = '', limit?: number): Promise<User[]> {
  const rows = await db.read(sql<UserRow>`
    SELECT * FROM users WHERE instr(email, ${text.toLowerCase()}) OR instr(lower(name), lower(${text}))
    ORDER BY ${limit === undefined ? sql`id` : sql`roles = '[]', id ${limitOf(limit)}`}`)
  return rows.map(toUser)
}

export const hasUsers = async (db: Database): Promise<boolean> =>
  (await db.read(sql`SELECT 1 FROM users LIMIT 1`)).length > 0

export const userByEmail = async (db: Database, email: string): Promise<UserRow | undefined> =>
  (await db.read(sql<UserRow>`SELECT * FROM users WHERE email = ${email}`))[0]

export async function userById(db: Database, id: number): Promise<UserRow> {
  const [row] = await db.read(sql<UserRow>`SELECT * FROM users WHERE id = ${id}`)
  if (!row) throw noSuchUser()
  return row
}

export type Details = Pick<User, 'email' | 'name' | 'roles'>

export async function createUser(db: Database, { email, name, roles }: Details): Promise<User> {
  const [added, [row]] = await db.write([
    sql`INSERT OR IGNORE INTO users (email, name, roles) VALUES (${email}, ${name}, ${roles}) RETURNING id`,
    sql<UserRow>`SELECT * FROM users WHERE email = ${email}`,
  ])
  if (added.length === 0 && !(db.retried && row?.password === null)) throw emailTaken()
  return toUser(row as UserRow)
}

/** With the password, so that a failure afterwards locks nobody out. Of two at once, one wins. */
export async function createFirstAdmin(
  db: Database,
  { email, name }: Omit<Details, 'roles'>,
  hash: string,
): Promise<UserRow> {
  const [, [row]] = await db.write([
    sql`INSERT INTO users (email, name, roles, password)
      SELECT ${email}, ${name}, ${['admin']}, ${hash} WHERE NOT EXISTS (SELECT 1 FROM users)`,
    sql<UserRow>`SELECT * FROM users WHERE email = ${email} AND password = ${hash}`,
  ])
  if (!row) throw new HttpError(409, 'This site is set up already. Sign in instead.')
  return row
}

export const setPassword = (id: number, hash: string): Sql =>
  sql`UPDATE users SET password = ${hash} WHERE id = ${id}`

/** Undoes its batch if the account has changed since this row of it was read. */
export const assertSameUser = ({ id, email, roles, password }: UserRow): Sql =>
  conflictIf(sql`SELECT 1 WHERE NOT EXISTS (
    SELECT 1 FROM users WHERE id = ${id} AND (email, roles, password) IS (${email}, ${roles}, ${password}))`)
