/** What a module's hooks receive and return. */

import type { User } from '../core/protocol/users.ts'
import type { StoredPage } from './page-types.ts'

/**
 * A signed push to a GitHub repository, as `onPush` receives it from `POST /webhooks/github`.
 *
 * @example
 * const isMain = (push: Push) => push.ref === 'refs/heads/main'
 */
export interface Push {
  /** The repository, as `owner/name`. */
  repository: string
  /** The ref that was pushed to, such as `refs/heads/main`. */
  ref: string
  /** The id of the delivery. It stays the same when GitHub delivers the push again. */
  delivery: string
}

/**
 * What `onPush` returns to skip the purge: the push was queued, had been seen before, or is of no
 * interest.
 *
 * @example
 * const resultOf = (isNew: boolean): PushResult => (isNew ? 'queued' : 'repeated')
 */
export type PushResult = 'queued' | 'repeated' | 'ignored'

/**
 * A one-time link with which a user chooses a password, as `signInLinks.send` receives it.
 *
 * @example
 * const textOf = ({ user, url }: SignInLink) => `Hello ${user.name}, choose a password at ${url}`
 */
export interface SignInLink {
  /** Why the link is sent. */
  reason: 'invitation' | 'reset'
  /** The user to send it to. */
  user: User
  /** The link itself. */
  url: string
  /** When the link expires, in ISO 8601. */
  expires: string
}

/**
 * A change that is about to be made to a page, as the `impact` hook receives it. The page's blocks
 * may be left out. A move or a deletion also affects the page's descendants, which are not listed.
 *
 * @example
 * const isRemoval = ({ after }: PendingChange) => after === null
 */
export interface PendingChange {
  /** The page as it is now. */
  before: StoredPage
  /** The page as the write would leave it, or null if it is to be trashed or deleted. */
  after: StoredPage | null
}
