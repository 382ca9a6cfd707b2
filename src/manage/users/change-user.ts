/** A change of role, address or account ends all that the old state had earned. */

import type { User } from '../../core/protocol/users.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { retryOnConflict } from '../../db/transaction.ts'
import { revokeAll } from '../../serve/sessions/credentials.ts'
import { toUser, type UserRow } from '../../serve/sessions/users.ts'
import { revokeIssued } from './credentials.ts'
import { assertSameUser, type Details, emailTaken, userById } from './users.ts'

const rankOf = ({ roles }: Pick<User, 'roles'>): number =>
  roles.includes('admin') ? 2 : roles.includes('editor') ? 1 : 0

function revocations(before: User, after: User, isOwnChange: boolean): Sql[] {
  const { id } = before
  const [was, is] = [rankOf(before), rankOf(after)]
  const isReaddressed = after.email !== before.email
  // The old address may have been a stranger's by mistake. And a member gets in by links that are
  // long-lived and get passed on, so whoever set that password must not come to open the editor.
  const changesHands = (isReaddressed && !isOwnChange) || (was === 0 && is > 0)
  return [
    changesHands && sql`UPDATE users SET password = NULL WHERE id = ${id}`,
    (changesHands || is > was) && revokeAll(id, 'session'),
    (isReaddressed || is > was) && revokeAll(id, 'link', 'code'),
    was > 0 && (changesHands || is === 0) && revokeIssued(id, 'preview'),
    was === 2 && (changesHands || is < 2) && revokeIssued(id, 'token', 'link'),
  ].filter((statement) => statement !== false)
}

/** `callerId` is the user who asks for it, if any does. */
export const updateUser = (
  db: Database,
  id: number,
  changes: Partial<Details>,
  callerId?: number,
): Promise<User> =>
  retryOnConflict(async () => {
    const row = await userById(db, id)
    const before = toUser(row)
    const { email = before.email, name = before.name, roles = before.roles } = changes
    const results = await db
      .write([
        assertSameUser(row),
        ...revocations(before, { ...before, email, roles }, callerId === id),
        sql`UPDATE users SET email = ${email}, name = ${name}, roles = ${roles} WHERE id = ${id} RETURNING *`,
      ])
      .catch((error) =>
        Promise.reject(/failed: users\.email/.test(messageOf(error)) ? emailTaken() : error),
      )
    return toUser(results.at(-1)?.[0] as UserRow)
  })

/** Foreign keys end the user's sessions and links, and all that they have made for others. */
export async function deleteUser(db: Database, id: number): Promise<void> {
  const isStaff = rankOf(toUser(await userById(db, id))) > 0
  await db.write([
    ...(isStaff ? [revokeIssued(id, 'preview')] : []),
    sql`DELETE FROM users WHERE id = ${id}`,
  ])
}
