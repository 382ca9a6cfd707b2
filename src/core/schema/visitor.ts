/**
 * The person who requests a page. `ctx.visitor` has this type, and the `visitor` option of
 * `createWorker` returns it.
 *
 * @example
 * const isMember = (visitor: Visitor) => visitor.roles.includes('member')
 */
export interface Visitor {
  /** The visitor's name, or `null` if they are not signed in. */
  name: string | null
  /** The email address of the signed-in user. */
  email?: string
  /** The visitor's roles, including the grants that modules have handed out. */
  roles: readonly string[]
  /** @internal Someone who has grants without being signed in. */
  isGuest?: boolean
}

export const ANONYMOUS: Visitor = { name: null, roles: [] }

export const isKnown = ({ name, roles, isGuest }: Visitor): boolean =>
  !isGuest && (name !== null || roles.length > 0)
