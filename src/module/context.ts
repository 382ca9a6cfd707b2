import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import { describeSite, type SiteDescription } from '../core/schema/describe.ts'
import type { Label } from '../core/schema/field.ts'
import type { Site } from '../core/schema/site.ts'
import type { Stored } from '../core/utils/json.ts'
import { formatDay } from '../core/utils/zones.ts'
import type { Invocation } from '../serve/invocation.ts'
import { createDatabase, type ModuleDatabase } from './database.ts'
import type { Queue } from './define-queue.ts'
import type { Pages } from './page-types.ts'
import { createPages } from './pages.ts'
import { type QueueHandle, queueHandle } from './queue-handle.ts'
import { createUsers, type Users } from './users.ts'

/** What a module's routes, jobs, cron and screens get as `ctx`. */
export interface ModuleContext {
  env: Bindings & Env
  db: ModuleDatabase
  /** It has an editor's rights, whoever is calling. */
  pages: Pages
  /** Accounts and sessions. It neither changes nor signs in an admin or an editor. */
  users: Users
  /** One of the module's own queues, another's as `module.queue`, or as `*.queue` those of all that have it. */
  queue<Job>(queue: Queue<Job>): QueueHandle<Job>
  queue(name: string): QueueHandle
  /** Puts an image or another file in the library, and gives the value for an image field. */
  upload(
    file: Uint8Array,
    details?: { name?: string; alt?: string },
  ): Promise<{ id: string; alt: string }>
  /** Redirects old addresses, all or none. One that has a redirect keeps it. Gives what there is to know of them. */
  redirect(redirects: readonly { from: string; to: string | number }[]): Promise<string[]>
  /** The site's templates and fields, as `GET /api/schema` has them. */
  schema(): SiteDescription
  /** A message in a language, by default the site's first, with values for their `{placeholders}`. */
  translate(message: Label, values?: Stored, language?: string): string
  /** The code of the site's language that is nearest to this one: itself, one such as `de` for `de-CH`, or the first. */
  languageFor(code: string): string
  /** The site's day at a timestamp, as `2026-01-31`. */
  dayOf(time: number): string
  /** @internal */
  '~site': Site
}

export interface ContextOptions {
  module?: string
  /** For revisions. By default the module's name. */
  author?: string
  /** A queue of changed pages that does not get those of this context. */
  skipListener?: string
  /** Of the job that it is for. */
  depth?: number
}

export function createContext(
  invocation: Invocation,
  { module = '', author, skipListener, depth = 0 }: ContextOptions,
): ModuleContext {
  const { db, env } = invocation
  const { languages } = db.site
  const base = invocation.writer(author || module, 'write')
  const writer = {
    ...base,
    depth,
    listeners: base.listeners.filter((queue) => queue !== skipListener),
  }
  return {
    env: env as Bindings & Env,
    db: createDatabase(writer, module),
    pages: createPages(invocation, writer),
    users: createUsers(db),
    queue: (queue: string | Queue) => queueHandle(invocation, module, queue, depth),
    // Both copy first, as `ctx.pages` does.
    upload: async (file, { name, alt } = {}) =>
      (await import('../manage/modules/upload.ts')).upload(invocation, file, { name, alt }),
    async redirect(redirects) {
      const copies = redirects.map((each) => ({ ...each }))
      return (await import('../manage/modules/redirect.ts')).redirect(writer, copies)
    },
    schema: () => describeSite(db.site),
    translate: (message, values, code = '') =>
      languages.translate(message, languages.nearest(code), values),
    languageFor: (code) => languages.nearest(code).code,
    dayOf: (time) => formatDay(time, db.site.timeZone),
    '~site': db.site,
  }
}
