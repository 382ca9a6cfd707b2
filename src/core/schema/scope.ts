/** Each includes those before it. */
export const SCOPES = ['read', 'write', 'admin'] as const

export type Scope = (typeof SCOPES)[number]

export const allows = (scope: Scope | null, needed: Scope): boolean =>
  scope !== null && SCOPES.indexOf(scope) >= SCOPES.indexOf(needed)

/** `open` routes work without `ADMIN_TOKEN`, and `user` is anyone who is signed in. */
export type Access = 'open' | 'anyone' | 'user' | Scope
