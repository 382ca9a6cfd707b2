import type { User } from '../../core/protocol/users.ts'
import { STAFF } from '../../core/schema/access.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'

export interface UserRow extends Pick<User, 'id' | 'email' | 'name'> {
  roles: string
  password: string | null
}

export const toUser = ({ id, email, name, roles, password }: UserRow): User => ({
  id,
  email,
  name,
  roles: JSON.parse(roles),
  hasPassword: password !== null,
})

/** For a row of `users`. */
export const isStaff = (): Sql =>
  sql`EXISTS (SELECT 1 FROM json_each(roles) WHERE value IN ${inArray(STAFF)})`
