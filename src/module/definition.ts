import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import type { DeprecatedModuleKeys } from '../core/deprecated.ts'
import type { User } from '../core/protocol/users.ts'
import type { ActionContext } from '../core/schema/template.ts'
import type { Migrations } from '../db/migrations/migrate.ts'
import type { PageChange } from '../db/page-changes.ts'
import type { RestoreSteps } from '../manage/backup/module-restore.ts'
import type { ModuleContext } from './context.ts'
import type { StoredPage } from './page-types.ts'
import type { ModuleRoute } from './route.ts'
import type { Screen } from './screen.ts'

export type Awaitable<T> = T | Promise<T>

type Sentences = readonly (string | false | null | undefined)[]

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

export interface JobContext extends ModuleContext {
  /** The same on each try of a job, for services that take an idempotency key. */
  jobId: string
}

/** Does one job. If it throws, the job is set aside and tried again later, and the others go on. */
export type JobHandler = (data: never, ctx: JobContext) => unknown

/** Work that is too long for one invocation. Its jobs are short texts, and each waits once at most. */
export interface Task {
  /**
   * Does a part of the work, and gives true once these jobs are done. A job's `version` rises when it
   * is added again. If it throws, the whole queue waits.
   */
  step(jobs: readonly { data: string; version: number }[], ctx: ModuleContext): Promise<boolean>
}

/** A page as it is, and as a write would leave it. A move and a deletion take the pages below it along. */
export interface PendingChange {
  before: StoredPage
  /** Null if it is to be trashed or deleted. */
  after: StoredPage | null
}

/** The keys that a module can give at once, or load on first use. */
export interface Loadable {
  /** Steps of SQL statements that make its tables. A step that has run never changes: add another. */
  migrations: Migrations
  /**
   * SQL statements that run just before a backup replaces its tables, and just after, in the same
   * transaction. They carry over what must outlast a restore, by way of a table of their own.
   */
  onRestore: RestoreSteps
  /** They come before the API and the pages. */
  routes(): readonly ModuleRoute[]
  /** Work that follows a write, by the name of its queue. */
  queues: Readonly<Record<string, JobHandler | Task>>
  /** Runs from the outbox after each change to a page, as a job does. */
  onChange(change: PageChange, ctx: JobContext): unknown
  /** Runs each minute. */
  cron(ctx: ModuleContext): unknown
  /** The grants that the editor offers for a page's access, each with its title. */
  grantTitles(ctx: ModuleContext): Awaitable<Readonly<Record<string, string>>>
  /**
   * What a write to some pages would open or cut off in this module, in sentences for whoever writes. It
   * is called before the write, which may never happen. Empty entries are skipped.
   */
  impact(changes: readonly PendingChange[], ctx: ModuleContext): Awaitable<Sentences>
  /** The settings that it lacks, which `flexedge check` names without failing. Empty entries are skipped. */
  missingSettings(env: Bindings & Env): Sentences
  /** Its problems, for the editor's status screen and `flexedge check`. Empty entries are skipped. */
  status(ctx: ModuleContext): Awaitable<Sentences>
  /** Called when GitHub sends a push webhook. By default a push purges the whole cache. Return a status to skip the purge. */
  onPush(push: Push, ctx: ModuleContext): Awaitable<PushResult | undefined>
  /**
   * Takes a POST to any page by giving a result, which blocks find in `ctx.result`. Without one, the
   * template's own action has its turn. `view` is the `ctx` that that would get.
   */
  action(view: ActionContext, ctx: ModuleContext): unknown
  /** Sends users the links of invitations and password resets. While it is ready, they can ask for a reset themselves. */
  signInLinks: {
    isReady(env: Bindings): boolean
    send(link: SignInLink, ctx: ModuleContext): unknown
  }
  /** Tables in the editor. */
  screens: readonly Screen[]
}

/**
 * Some keys of a module, as its `load` gives them.
 *
 * @example
 * export const jobs = (days: number): ModulePart<'cron'> => ({ cron: (ctx) => prune(ctx, days) })
 */
export type ModulePart<Key extends keyof Loadable> = Pick<Loadable, Key>

/** Stands in place of a key's value, which is then loaded on first use. */
export interface Lazy<Key extends keyof Loadable> {
  /** Such as `() => import('./manage.ts')`, where that file exports the value under the key's name. */
  load(): Promise<ModulePart<Key>>
}

/** What the worker must know of a lazy key before it has loaded it. */
interface Outlines {
  migrations: {
    /** How many there are. */
    steps: number
  }
  routes: {
    /** The method and path of each, such as `GET /api/votes/{id}`. */
    paths: readonly string[]
  }
}

type InlineOrLazy = {
  [Key in keyof Loadable as Exclude<Key, 'queues'>]?:
    | Loadable[Key]
    | (Lazy<Key> & (Key extends keyof Outlines ? Outlines[Key] : unknown))
}

export interface ModuleDefinition extends InlineOrLazy, DeprecatedModuleKeys {
  /** Stored with its tables and its jobs, so it must not change. */
  name: string
  /** Its tables hold secrets or belong to this one site, so only `export --all` takes them. */
  excludeFromExport?: boolean
  /** The names of the modules that it cannot do without. */
  requires?: readonly string[]
  /**
   * Work that follows a write, by the name of its queue. A lazy one that has a `step` says `task: true`,
   * and one whose jobs give way to all others says `lowPriority: true`.
   */
  queues?: Readonly<
    Record<string, JobHandler | Task | (Lazy<'queues'> & { task?: boolean; lowPriority?: boolean })>
  >
  /**
   * Adds to what a visitor may see: roles of the site, or names that begin with the module's and a
   * colon. `user` is null for someone without a session.
   */
  grants?(
    user: User | null,
    ctx: ModuleContext & { request: Request },
  ): Awaitable<readonly string[]>
  /**
   * Whether its `action` may want a POST. It is asked before any `load` runs, so a POST that nothing wants costs little.
   *
   * @example
   * acceptsPost: ({ form }) => form.has('vote')
   */
  acceptsPost?(post: Pick<ActionContext, 'form' | 'request'>): boolean
  /** The grant that stands for a page, as a product's does. In a duplicate of that page's branch, the copy's takes its place. */
  pageGrant?(id: number): string
  /**
   * Where users who are not staff sign in, in place of the editor. It gets `?next=` and `language` of the page that
   * sent them, or `?link=` with the secret of an invitation.
   */
  signInPath?: string
}
