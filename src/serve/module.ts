import type { Bindings } from '../core/config/bindings.ts'
import type { ScreenLink } from '../core/protocol/screens.ts'
import type { User } from '../core/protocol/users.ts'
import type { ActionContext } from '../core/schema/template.ts'
import type { ModuleSchema } from '../db/database.ts'
import type { Transition } from '../db/page-changes.ts'
import type { Queue } from '../manage/jobs/queue.ts'
import type { Quota } from '../manage/jobs/quota.ts'
import type { Route } from '../manage/route.ts'
import type { Invocation } from './invocation.ts'

/** An optional feature, as `defineModule` gives it. */
export interface Module {
  /** Without it, a function that makes a module would pass for one. */
  readonly kind: 'module'
  readonly name: string
  /** @internal For one worker. All that serves modules hangs on this, so a site without any has none of it. */
  install(): InstalledModule
}

/** A signed push to a repository, from `POST /webhooks/github`. */
export interface Push {
  /** As `owner/name`. */
  repository: string
  /** Such as `refs/heads/main`. */
  ref: string
  /** The same when GitHub delivers it again. */
  delivery: string
}

export type PushResult = 'queued' | 'repeated' | 'ignored'

/** A one-time link by which a user chooses a password. */
export interface SignInLink {
  reason: 'invitation' | 'reset'
  user: User
  url: string
  /** In ISO 8601. */
  expires: string
}

/** What the core asks of a module. */
export interface InstalledModule {
  readonly name: string
  readonly isPrivate: boolean
  readonly requires: readonly string[]
  readonly signInPath: string | undefined
  readonly schema: ModuleSchema
  /** Each of its queues, and whether it is a long task's. */
  readonly queueNames: ReadonlyMap<string, { isSlow: boolean }>
  /** The queue that gets each changed page. */
  readonly listener: string | undefined
  readonly screens: readonly ScreenLink[]
  /** Its own routes, which may have any path. */
  readonly routes: readonly Route[]
  /** Those that serve its screens and its backup, which are under `/api/`. */
  apiRoutes(): Route[]
  queues(invocation: Invocation, quota: Quota): Queue[]
  problems(invocation: Invocation): Promise<string[]>
  missingSettings(env: Bindings): string[]
  grantTitles?(invocation: Invocation): Promise<Readonly<Record<string, string>>>
  pageGrant?(id: number): string
  impact?(invocation: Invocation, transitions: readonly Transition[]): Promise<string[]>
  cron?(invocation: Invocation): Promise<void>
  action?(invocation: Invocation, view: ActionContext): Promise<unknown>
  signInLinks?: {
    isReady(env: Bindings): boolean
    send(invocation: Invocation, link: SignInLink): Promise<unknown>
  }
  grants?(invocation: Invocation, user: User | null, request: Request): Promise<readonly string[]>
  onPush?(invocation: Invocation, push: Push): Promise<PushResult | undefined>
}
