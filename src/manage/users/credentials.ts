import type { Token } from '../../core/protocol/users.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import type { Database } from '../../db/database.ts'
import {
  type Credential,
  hashOf,
  isValid,
  type Kind,
  newSecret,
} from '../../serve/sessions/credentials.ts'

type Grant = Partial<Omit<Credential, 'id' | 'created'>> & {
  expires?: number
  /** The token that made it, with which it ends. */
  issuerTokenId?: number | null
}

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

/** Whether this call was the one to end it. */
export async function revokeSecret(db: Database, kind: Kind, secret: string): Promise<boolean> {
  const [ended] = await db.write([
    sql`DELETE FROM credentials WHERE ${isValid(kind, hashOf(secret))} RETURNING id`,
  ])
  return ended.length > 0
}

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
