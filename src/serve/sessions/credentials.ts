/** Sessions, one-time links, preview links and API tokens. Only the hash of each secret is stored. */

import { sha256 } from '@noble/hashes/sha2.js'
import type { Scope, Token, User } from '../../core/protocol/users.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import { toUser, type UserRow } from './users.ts'

type Kind = 'session' | 'link' | 'code' | 'preview' | 'token'

export interface Credential {
  id: number
  userId: number | null
  pageId: number | null
  /** For a preview link that was made without a draft: the one revision that it shows. */
  pageRev: number | null
  name: string | null
  scope: Scope | null
  created: number
  /** The user who made it, or whose token did. It ends with that user's right to make it. */
  issuerId: number | null
}

type Grant = Partial<Omit<Credential, 'id' | 'created'>> & {
  expires?: number
  /** The token that made it, with which it ends. */
  issuerTokenId?: number | null
}

/** Not by `crypto.subtle`, whose wait would part a session's read from that of its page. */
const hashOf = (secret: string): string => sha256(new TextEncoder().encode(secret)).toHex()

export const newSecret = (): string => `fx_${crypto.getRandomValues(new Uint8Array(32)).toHex()}`

const isValid = (kind: Kind, hash: string): Sql =>
  sql`hash = ${hash} AND kind = ${kind} AND coalesce(expires > ${Date.now()}, true)`

/** Makes a secret. `first` runs before that, in the same batch. */
export async function issue(
  db: Database,
  kind: Kind,
  grant: Grant,
  first: readonly Sql[] = [],
): Promise<{ id: number; secret: string }> {
  const { userId = null, pageId = null, pageRev = null, name = null, scope = null } = grant
  const { issuerId = null, issuerTokenId = null, expires = null } = grant
  const secret = newSecret()
  const hash = hashOf(secret)
  const results = await db.write([
    ...first,
    sql`INSERT OR IGNORE INTO credentials (hash, kind, user_id, page_id, page_rev, name, scope, created, expires, issuer_id, issuer_token_id)
      VALUES (${hash}, ${kind}, ${userId}, ${pageId}, ${pageRev}, ${name}, ${scope}, ${Date.now()}, ${expires}, ${issuerId}, ${issuerTokenId})`,
    sql`SELECT id FROM credentials WHERE hash = ${hash}`,
  ])
  const [{ id }] = results.at(-1) as [{ id: number }]
  return { id, secret }
}

/** Gives a secret to the user whom a query finds, if it finds one. */
export const issueTo = (user: Sql, kind: Kind, secret: string, expires: number): Sql => sql`
  INSERT OR REPLACE INTO credentials (hash, kind, user_id, created, expires)
  SELECT ${hashOf(secret)}, ${kind}, id, ${Date.now()}, ${expires} FROM (${user})`

export async function findCredential(
  db: Database,
  kind: Kind,
  secret: string,
): Promise<Credential | undefined> {
  const [found] = await db.read(sql<Credential>`
    SELECT id, user_id AS userId, page_id AS pageId, page_rev AS pageRev, name, scope, created, issuer_id AS issuerId
    FROM credentials WHERE ${isValid(kind, hashOf(secret))}`)
  return found
}

export async function sessionUser(db: Database, secret: string): Promise<User | undefined> {
  const [row] = await db.read(sql<UserRow>`
    SELECT users.* FROM credentials JOIN users ON users.id = user_id WHERE ${isValid('session', hashOf(secret))}`)
  return row && toUser(row)
}

/** Whether this call was the one to end it. */
export async function revokeSecret(db: Database, kind: Kind, secret: string): Promise<boolean> {
  const [ended] = await db.write([
    sql`DELETE FROM credentials WHERE ${isValid(kind, hashOf(secret))} RETURNING id`,
  ])
  return ended.length > 0
}

export const revokeAll = (userId: number | Sql, ...kinds: Kind[]): Sql =>
  sql`DELETE FROM credentials WHERE user_id = ${userId} AND kind IN ${inArray(kinds)}`

/** Ends what a user has made for others. Format 2 did not note who made a preview link, so those end with anyone's. */
export const revokeIssued = (userId: number, ...kinds: Kind[]): Sql => sql`
  DELETE FROM credentials WHERE kind IN ${inArray(kinds)} AND (issuer_id = ${userId} OR (page_id > 0 AND name = 'unknown issuer'))`

export async function listTokens(db: Database): Promise<Token[]> {
  const rows = await db.read(sql<Omit<Token, 'created'> & { created: number }>`
    SELECT id, name, scope, created, issuer_id AS issuer FROM credentials WHERE kind = 'token' ORDER BY id`)
  return rows.map((row) => ({ ...row, created: formatTimestamp(row.created) }))
}

export async function revokeToken(db: Database, id: number): Promise<void> {
  const [ended] = await db.write([
    sql`DELETE FROM credentials WHERE id = ${id} AND kind = 'token' RETURNING id`,
  ])
  if (ended.length === 0 && !db.retried) throw new HttpError(404, 'There is no such token')
}

export const pruneCredentials = (): Sql[] => [
  sql`DELETE FROM credentials WHERE expires <= ${Date.now()}`,
  sql`DELETE FROM attempts WHERE expires <= ${Date.now()}`,
]
