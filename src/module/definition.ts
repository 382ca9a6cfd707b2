import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import type { DeprecatedModuleKeys } from '../core/deprecated.ts'
import type { User } from '../core/protocol/users.ts'
import type { ActionContext } from '../core/schema/template.ts'
import type { Migrations } from '../db/migrations/migrate.ts'
import type { PageChange } from '../db/page-changes.ts'
import type { RestoreSteps } from '../manage/backup/module-restore.ts'
import type { ModuleContext } from './context.ts'
import type { PendingChange, Push, PushResult, SignInLink } from './hook-types.ts'
import type { ModuleRoute } from './route.ts'
import type { Screen } from './screen.ts'

export type Awaitable<T> = T | Promise<T>

type Sentences = readonly (string | false | null | undefined)[]

/**
 * The `ctx` of a job and of `onChange`.
 *
 * @example
 * const run = (job: { name: string }, { jobId }: JobContext) => console.log(jobId, job.name)
 */
export interface JobContext extends ModuleContext {
  /**
   * An id that is the same on each attempt at a job. Pass it to services that accept an idempotency
   * key.
   *
   * @example
   * const headers = { 'Idempotency-Key': ctx.jobId }
   */
  jobId: string
}

/** Does one job. If it throws, the job is set aside and tried again later, and the others go on. */
export type JobHandler = (data: never, ctx: JobContext) => unknown

/**
 * A queue for work that is too long for one invocation. Its jobs are short strings, and adding a
 * job that is already waiting does not queue it twice.
 */
export interface Task {
  /**
   * Does a part of the work, and returns true once all of `jobs` are done. Keep the progress in a
   * table of your own. A job's `version` rises when the job is added again.
   *
   * Each call runs in place of other jobs and webhooks, and may make about 20 queries. On the paid
   * plan, one cron run may call it several times. If it throws, the whole queue waits.
   *
   * @example
   * const batch = sql`DELETE FROM poll_votes WHERE rowid IN (SELECT rowid FROM poll_votes LIMIT 500) RETURNING 1`
   * const reset = defineQueue({
   *   name: 'reset',
   *   step: async (_jobs, { db }) => (await db.write([batch]))[0].length < 500,
   * })
   */
  step(jobs: readonly { data: string; version: number }[], ctx: ModuleContext): Promise<boolean>
}

/** The keys that a module can give at once, or load on first use. */
export interface Loadable {
  /**
   * The steps that create and change the module's tables. Each step is a list of SQL statements.
   * Never change a step that has run: add another.
   *
   * @example
   * defineModule({
   *   name: 'poll',
   *   migrations: [['CREATE TABLE poll_votes (choice TEXT)'], ['ALTER TABLE poll_votes ADD at INTEGER']],
   * })
   */
  migrations: Migrations
  /**
   * SQL statements that run before and after a backup replaces the module's tables, in the same
   * transaction. Use them to keep what an old backup must not undo, such as a deleted member.
   *
   * @example
   * const before = ['CREATE TABLE poll_kept AS SELECT * FROM poll_bans']
   * const after = ['INSERT OR IGNORE INTO poll_bans SELECT * FROM poll_kept', 'DROP TABLE poll_kept']
   * defineModule({ name: 'poll', onRestore: { before, after } })
   */
  onRestore: RestoreSteps
  /**
   * Returns the module's HTTP routes, each from `route`. They are matched before the API and the
   * pages.
   *
   * @example
   * defineModule({ name: 'poll', routes: () => [vote] })
   */
  routes(): readonly ModuleRoute[]
  /** @hidden The form that a lazy file exports. `ModuleDefinition` documents the key. */
  queues: Readonly<Record<string, JobHandler | Task>>
  /**
   * Called after each change to a page. It runs as a job: it is queued with the write, runs after
   * the response, and is retried if it throws.
   *
   * @example
   * defineModule({ name: 'audit', onChange: ({ kind, path }) => console.log(kind, path) })
   */
  onChange(change: PageChange, ctx: JobContext): unknown
  /**
   * Called every minute. While it throws, the status screen lists that as a problem of the module.
   * All modules' cron functions share one invocation with the queues, so keep yours to a few
   * queries and queue anything larger.
   *
   * @example
   * defineModule({
   *   name: 'poll',
   *   cron: ({ db }) => db.write([sql`DELETE FROM poll_votes WHERE at < ${Date.now() - 86_400_000}`]),
   * })
   */
  cron(ctx: ModuleContext): unknown
  /**
   * Returns the grants that the editor's access dialog offers besides the site's roles, each with
   * its title.
   *
   * @example
   * defineModule({ name: 'courses', grantTitles: () => ({ 'courses:oak': 'buyers of Oak' }) })
   */
  grantTitles(ctx: ModuleContext): Awaitable<Readonly<Record<string, string>>>
  /**
   * Returns sentences for the impact report, which the editor, the API and the command line show
   * for a change to pages. Empty entries are skipped.
   *
   * It is called before each write, which may never happen. Read only when the change matters to
   * you, and write nothing. If it throws, the report says so and the write goes ahead.
   *
   * @example
   * defineModule({
   *   name: 'bookings',
   *   impact: (changes) =>
   *     changes.map(({ before, after }) => !after && before.template === 'event' && 'Its bookings end'),
   * })
   */
  impact(changes: readonly PendingChange[], ctx: ModuleContext): Awaitable<Sentences>
  /**
   * Returns the names of the settings that the module lacks. `flexedge check` lists them, but does
   * not fail because of them. Empty entries are skipped.
   *
   * @example
   * defineModule({ name: 'chat', missingSettings: (env) => [!env.CHAT_URL && 'CHAT_URL'] })
   */
  missingSettings(env: Bindings & Env): Sentences
  /**
   * Returns the module's problems, such as a malformed secret, for the editor's status screen and
   * `flexedge check`. Empty entries are skipped.
   *
   * @example
   * defineModule({
   *   name: 'chat',
   *   status: ({ env }) => [!URL.canParse(String(env.CHAT_URL)) && 'CHAT_URL is not a URL'],
   * })
   */
  status(ctx: ModuleContext): Awaitable<Sentences>
  /**
   * Called when GitHub sends a signed push webhook. By default a push purges the whole cache.
   * Return `'queued'`, `'repeated'` or `'ignored'` to skip the purge.
   *
   * @example
   * defineModule({
   *   name: 'docs',
   *   onPush: ({ ref }) => (ref === 'refs/heads/main' ? undefined : 'ignored'),
   * })
   */
  onPush(push: Push, ctx: ModuleContext): Awaitable<PushResult | undefined>
  /**
   * Called for each POST to a page, before the action of the page's template. `view` is the `ctx`
   * that the template's action would receive. Return a result to handle the POST, and blocks find
   * it in `ctx.result`. Return nothing to leave the POST to the template.
   *
   * @example
   * defineModule({
   *   name: 'poll',
   *   action: ({ form }) => (form.has('vote') ? { voted: form.get('vote') } : undefined),
   * })
   */
  action(view: ActionContext, ctx: ModuleContext): unknown
  /**
   * Delivers the links of invitations and password resets. `send(link, ctx)` sends one. While
   * `isReady(env)` returns true, users can request a reset themselves.
   *
   * @example
   * defineModule({
   *   name: 'links',
   *   signInLinks: { isReady: () => true, send: (link, { db, queue }) => db.write([queue('send').add(link)]) },
   * })
   */
  signInLinks: {
    isReady(env: Bindings): boolean
    send(link: SignInLink, ctx: ModuleContext): unknown
  }
  /**
   * The module's screens in the editor, each from `screen`.
   *
   * @example
   * defineModule({ name: 'guestbook', screens: [entries] })
   */
  screens: readonly Screen[]
}

/**
 * The type of what a `load` function returns: some keys of a module. Use it when a lazy file
 * exports a function that accepts the module's options.
 *
 * @example
 * export const jobs = (days: number): ModulePart<'cron'> => ({
 *   cron: ({ db }) => db.write([sql`DELETE FROM poll_votes WHERE at < ${Date.now() - days * 86_400_000}`]),
 * })
 */
export type ModulePart<Key extends keyof Loadable> = Pick<Loadable, Key>

/** Stands in place of a key's value, which is then loaded on first use. */
export interface Lazy<Key extends keyof Loadable> {
  /**
   * Returns an object that has the value under the same key. Usually it is
   * `() => import('./manage.ts')`, for a file that exports the value under the key's name.
   *
   * @example
   * const load = async () => ({ cron: () => console.log('A minute has passed') })
   * defineModule({ name: 'clock', cron: { load } })
   */
  load(): Promise<ModulePart<Key>>
}

/**
 * What the worker must know of a lazy key before it has loaded it.
 *
 * @hidden It only adds `steps` and `paths` to `Lazy`, and the reference has those in a table.
 */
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

/**
 * The argument of `defineModule`. Only `name` is required. Most keys also accept `{ load }` in
 * place of their value, which is then loaded on first use.
 *
 * @example
 * const definition: ModuleDefinition = { name: 'guestbook', requires: ['mail'] }
 */
export interface ModuleDefinition extends InlineOrLazy, DeprecatedModuleKeys {
  /**
   * The module's name. It is stored with the module's tables and jobs, so it must not change.
   *
   * @example
   * defineModule({ name: 'guestbook' })
   */
  name: string
  /**
   * Leaves the module's tables out of `flexedge export`, unless that is run with `--all`. Set it if
   * the tables hold secrets or belong to this one site.
   *
   * @example
   * defineModule({ name: 'tokens', excludeFromExport: true })
   */
  excludeFromExport?: boolean
  /**
   * The names of the modules that this one depends on. The site does not start without them.
   *
   * @example
   * defineModule({ name: 'newsletter', requires: ['mail'] })
   */
  requires?: readonly string[]
  /**
   * The module's queues of background jobs, by name. Each is a queue from `defineQueue`, listed
   * under its own name. A plain function `(job, ctx)` or an object with `step` works too, but the
   * compiler cannot check the jobs that you add to it.
   *
   * @example
   * defineModule({ name: 'guestbook', queues: { notify } })
   */
  queues?: Readonly<
    Record<string, JobHandler | Task | (Lazy<'queues'> & { task?: boolean; lowPriority?: boolean })>
  >
  /**
   * Returns grants that count as the visitor's roles. It is called on each request for a restricted
   * or personalised page. `user` is null without a session, and `ctx.request` is the request.
   *
   * Each grant must start with the module's name and a colon, or be one of the site's `roles`. If
   * the hook throws or returns any other name, the module grants nothing. Grants alone do not make
   * a visitor signed in.
   *
   * @example
   * defineModule({
   *   name: 'courses',
   *   async grants(user, { db }) {
   *     const bought = sql<{ id: number }>`SELECT id FROM courses_bought WHERE email = ${user?.email ?? null}`
   *     return user ? (await db.read(bought)).map(({ id }) => `courses:${id}`) : []
   *   },
   * })
   */
  grants?(
    user: User | null,
    ctx: ModuleContext & { request: Request },
  ): Awaitable<readonly string[]>
  /**
   * Returns whether the module's `action` may want a POST. A POST that nothing wants is refused
   * before any `load` runs. Without this key, `action` receives every POST.
   *
   * @example
   * defineModule({ name: 'poll', acceptsPost: ({ form }) => form.has('vote') })
   */
  acceptsPost?(post: Pick<ActionContext, 'form' | 'request'>): boolean
  /**
   * Returns the grant that stands for a page, such as a product's. When an editor duplicates that
   * page's branch, the copies get the new page's grant in place of the original's.
   *
   * @example
   * defineModule({ name: 'courses', pageGrant: (id) => `courses:${id}` })
   */
  pageGrant?(id: number): string
  /**
   * The path at which users who are not staff sign in, in place of `/admin/`. It receives the query
   * parameters `next` and `language` from a 403 page, and `link` from an invitation.
   *
   * @example
   * defineModule({ name: 'club', signInPath: '/club/sign-in/' })
   */
  signInPath?: string
}
