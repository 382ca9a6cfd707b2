/** Who is looking at a private page. */
export interface Visitor {
  /** Null for someone who is not signed in. */
  name: string | null
  roles: readonly string[]
}

export const ANONYMOUS: Visitor = { name: null, roles: [] }

export const isKnown = ({ name, roles }: Visitor): boolean => name !== null || roles.length > 0
