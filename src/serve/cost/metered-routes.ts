import type { Access } from '../../core/schema/scope.ts'

/** The others are for staff alone. */
const PUBLIC: readonly Access[] = ['open', 'anyone', 'user']
/** Staff must be able to sign in, and a webhook's sender shares its addresses with strangers. */
const EXEMPT_PATH = /^\/(?:webhooks|api\/session)(?:\/|$)/

/** By the path that a route declares, since the URL is the client's to choose. */
export const isMeteredRoute = (path: string, access: Access): boolean =>
  PUBLIC.includes(access) && !EXEMPT_PATH.test(path)
