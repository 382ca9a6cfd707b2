import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import { limits, megabytes } from '../core/config/limits.ts'
import { fileExtension } from '../core/media/detect-file.ts'
import { OTHER_FILES } from '../core/media/identify.ts'
import type { NewRedirect } from '../core/protocol/redirects.ts'
import { describeSite, type SiteDescription } from '../core/schema/describe.ts'
import type { Label } from '../core/schema/field.ts'
import type { Site } from '../core/schema/site.ts'
import type { ValuePath } from '../core/schema/validation.ts'
import { HttpError } from '../core/utils/errors.ts'
import type { Stored } from '../core/utils/json.ts'
import { formatDay } from '../core/utils/zones.ts'
import { inParts } from '../manage/media/stream-file.ts'
import { saveFile, saveImage } from '../manage/media/upload.ts'
import { createPages } from '../manage/modules/pages.ts'
import { saveRedirects } from '../manage/redirects/save-redirects.ts'
import type { Invocation } from '../serve/invocation.ts'
import { createDatabase, type ModuleDatabase } from './database.ts'
import type { Pages } from './page-types.ts'
import { type QueueHandle, queueHandle } from './queue-handle.ts'
import type { Users } from './users.ts'
import { createUsers } from './users.ts'

/** What a module's routes, jobs, cron and screens get as `ctx`. */
export interface ModuleContext {
  env: Bindings & Env
  db: ModuleDatabase
  /** It has an editor's rights, whoever is calling. */
  pages: Pages
  /** Accounts and sessions. It neither changes nor signs in an admin or an editor. */
  users: Users
  /** One of the module's own queues, another's as `module.queue`, or as `*.queue` those of all that have it. */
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
  /** Some words in a language, by default the site's first, with values for their `{placeholders}`. */
  translate(words: Label, values?: Stored, language?: string): string
  /** The code of the site's language that is nearest to this one: itself, one such as `de` for `de-CH`, or the first. */
  languageFor(code: string): string
  /** The site's day at a moment, as `2026-01-31`. */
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
    queue: (name) => queueHandle(invocation, module, name, depth),
    async upload(file, { name = '', alt = '' } = {}) {
      if (file.length > limits.uploadBytes)
        throw new HttpError(413, `An upload is at most ${megabytes(limits.uploadBytes)}`)
      const details = { name, alt, created: Date.now() }
      const extension = fileExtension(file, name)
      const parts = inParts(new Response(file).body)
      const { id } = extension
        ? await saveFile(
            db,
            env.MEDIA,
            (await parts.next()).value as Uint8Array,
            parts,
            extension,
            details,
          )
        : await saveImage(db, env.MEDIA, { ...details, file }, OTHER_FILES)
      return { id, alt }
    },
    async redirect(redirects) {
      const inputs = redirects.map((each, index): [NewRedirect, ValuePath] => [
        { ...each, status: 301 },
        [index],
      ])
      // Only paths of this site are compared with it.
      const { notes } = await saveRedirects(writer, 'https://site.invalid', inputs, {
        replace: false,
      })
      return notes.map(({ message }) => message)
    },
    schema: () => describeSite(db.site),
    translate: (words, values, code = '') =>
      languages.translate(words, languages.nearest(code), values),
    languageFor: (code) => languages.nearest(code).code,
    dayOf: (time) => formatDay(time, db.site.timeZone),
    '~site': db.site,
  }
}
