/** Members, and what managing them asks of their holdings. */

import { coreTables, inArray, type Sql, sql } from 'flexedge/module'
import type { Holding } from './grants.ts'
import { type Product, type Reader, read } from './products.ts'

export interface Member {
  id: number
  email: string
  name: string
  isStaff: number
  hasPassword: number
}

/** For a row of `coreTables().users`. */
export const MEMBER = sql`id, email, name, is_staff AS isStaff, has_password AS hasPassword`

export const readMembers = (ctx: Reader, emails: readonly string[]): Promise<Member[]> =>
  read(ctx, sql`SELECT ${MEMBER} FROM ${coreTables(ctx).users} WHERE email IN ${inArray(emails)}`)

/** Whether money is still to be taken for it. */
export const isBilled = ({ renews, state }: Holding): boolean => renews === 1 || state === 'pending'

/** `owns` in SQL, for the row of users that is named `member`. */
export const ownsAny = (products: readonly Product[]): Sql => sql`(
  EXISTS (SELECT 1 FROM member_purchases AS bought CROSS JOIN member_lines ON purchase_id = bought.id
    WHERE buyer = member.email AND until > ${Date.now()} AND product IN ${inArray(products.flatMap(({ productIds }) => productIds))})
  OR EXISTS (SELECT 1 FROM member_free_access WHERE owner = member.email AND +page_id IN ${inArray(products.flatMap(({ pageIds }) => pageIds))}))`
