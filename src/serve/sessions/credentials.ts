/** Sessions, one-time links, preview links and API tokens. Only the hash of each secret is stored. */

import { sha256 } from '@noble/hashes/sha2.js'
import type { User } from '../../core/protocol/users.ts'
import type { Scope } from '../../core/schema/scope.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { toUser, type UserRow } from './users.ts'

export type Kind = 'session' | 'link' | 'code' | 'preview' | 'token'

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

/** Not by `crypto.subtle`, whose wait would part a session's read from that of its page. */
export const hashOf = (secret: string): string => sha256(new TextEncoder().encode(secret)).toHex()

export const newSecret = (): string => `fx_${crypto.getRandomValues(new Uint8Array(32)).toHex()}`

export const isValid = (kind: Kind, hash: string): Sql =>
  sql`hash = ${hash} AND kind = ${kind} AND coalesce(expires > ${Date.now()}, true)`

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

export const revokeAll = (userId: number | Sql, ...kinds: Kind[]): Sql =>
  sql`DELETE FROM credentials WHERE user_id = ${userId} AND kind IN ${inArray(kinds)}`
