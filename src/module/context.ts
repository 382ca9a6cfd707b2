import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import { describeSite, type SiteDescription } from '../core/schema/describe.ts'
import type { Label } from '../core/schema/field.ts'
import type { Site } from '../core/schema/site.ts'
import type { Stored } from '../core/utils/json.ts'
import { formatDay } from '../core/utils/zones.ts'
import type { Invocation } from '../serve/invocation.ts'
import { createDatabase, type ModuleDatabase } from './database.ts'
import type { AsJson, Queue } from './define-queue.ts'
import type { Pages } from './page-types.ts'
import { createPages } from './pages.ts'
import { type QueueHandle, queueHandle } from './queue-handle.ts'
import { createUsers, type Users } from './users.ts'

/**
 * The `ctx` that a module's routes, jobs, hooks, cron and screens receive.
 *
 * @example
 * const countPosts = ({ pages }: ModuleContext) => pages.of(post).count()
 */
export interface ModuleContext {
  /**
   * The worker's bindings, variables and secrets. They have the types of `Cloudflare.Env`, and
   * anything that is not declared there is `unknown`.
   *
   * @example
   * const url = String(ctx.env.CHAT_URL)
   */
  env: Bindings & Env
  /**
   * Reads and writes the module's tables.
   *
   * @example
   * const entries = await ctx.db.read(sql`SELECT * FROM guestbook`)
   */
  db: ModuleDatabase
  /**
   * Finds, reads and writes pages. It has an editor's rights, whoever is calling.
   *
   * @example
   * const about = await ctx.pages.get('/about/')
   */
  pages: Pages
  /**
   * Creates users and signs them in. It never changes or signs in an admin or an editor.
   *
   * @example
   * await ctx.db.write([ctx.users.add('ada@example.com', 'Ada')])
   */
  users: Users
  /**
   * Returns the handle of a queue. Pass a queue from `defineQueue` to have its jobs type-checked.
   *
   * You can also pass a name: `'notify'` for a queue of this module, or `'mail.send'` for another
   * module's. `'*.purchased'` stands for that queue in every module that has one, and supports only
   * `add`.
   *
   * @example
   * await ctx.db.write([ctx.queue(notify).add({ name: 'Ada' })])
   */
  queue<Job>(queue: Queue<Job>): QueueHandle<AsJson<Job>>
  queue(name: string): QueueHandle
  /**
   * Puts an image or another file in the media library, and returns the value for an image field.
   *
   * @example
   * const cover = await ctx.upload(await request.bytes(), { name: 'oak.jpg', alt: 'An oak' })
   * await ctx.pages.of(post).update('/blog/oak/', { fields: { cover } })
   */
  upload(
    file: Uint8Array,
    details?: { name?: string; alt?: string },
  ): Promise<{ id: string; alt: string }>
  /**
   * Adds 301 redirects from old addresses to a path or a page's id, in one transaction. An address
   * that already has a redirect keeps it. Returns any notes on the redirects.
   *
   * @example
   * const notes = await ctx.redirect([{ from: '/about.html', to: '/about/' }])
   */
  redirect(redirects: readonly { from: string; to: string | number }[]): Promise<string[]>
  /**
   * Returns the site's templates and fields, as `GET /api/schema` does.
   *
   * @example
   * const names = ctx.schema().templates.map(({ name }) => name)
   */
  schema(): SiteDescription
  /**
   * Translates a message into a language, by default the site's default language. `values` fills
   * the message's `{placeholders}`.
   *
   * @example
   * ctx.translate({ en: 'Hello, {name}', de: 'Hallo, {name}' }, { name: 'Ada' }, 'de')
   */
  translate(message: Label, values?: Stored, language?: string): string
  /**
   * Returns the code of the site's language that is nearest to `code`. If none is near, it returns
   * the default language.
   *
   * @example
   * ctx.languageFor('de-CH') // 'de', if the site has that language
   */
  languageFor(code: string): string
  /**
   * Returns the date of a timestamp in the site's time zone.
   *
   * @example
   * ctx.dayOf(Date.now()) // '2026-01-31'
   */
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
