/** Who is looking at a private page. */
export interface Visitor {
  /** Null for someone who is not signed in. */
  name: string | null
  /** Of the user who is signed in. */
  email?: string
  /** With the grants that modules have handed out. */
  roles: readonly string[]
  /** @internal Someone who has grants without being signed in. */
  isGuest?: boolean
}

export const ANONYMOUS: Visitor = { name: null, roles: [] }

export const isKnown = ({ name, roles, isGuest }: Visitor): boolean =>
  !isGuest && (name !== null || roles.length > 0)
