/** What the API says of the site's state, of imports and of the sync. */
import * as v from 'valibot'
import { pathSchema } from '../schema/page-input.ts'
import { textSchema } from '../utils/json.ts'
import { moment } from './pages.ts'

const names = v.array(v.string())
export const resultSchema = v.object({ result: v.string() })

export const statusSchema = v.object({
  /** Null while D1 is down. */
  pending: v.nullable(v.number()),
  lastError: v.nullable(
    v.object({ lane: v.nullable(v.string()), message: v.string(), at: moment }),
  ),
  lanes: v.array(
    v.object({
      name: v.string(),
      pending: v.number(),
      failures: v.number(),
      retryAt: v.nullable(moment),
    }),
  ),
  /** The first jobs that were set aside, each about one page. */
  failed: v.array(
    v.object({ lane: v.string(), page: v.string(), message: v.string(), retryAt: moment }),
  ),
  missing: v.object({ bindings: names, settings: names, secrets: names }),
  cdn: v.boolean(),
  memory: v.object({ pages: v.number(), bytes: v.number() }),
})
export type SiteStatus = v.InferOutput<typeof statusSchema>

const findingSchema = v.object({ page: v.string(), path: v.string(), message: v.string() })
export type Finding = v.InferOutput<typeof findingSchema>

export const checkSchema = v.object({
  checked: v.number(),
  findings: v.array(findingSchema),
  next: v.nullable(v.string()),
})
export type Check = v.InferOutput<typeof checkSchema>

export const importResultSchema = v.object({
  created: v.number(),
  updated: v.number(),
  unchanged: v.number(),
  /** In a dry run, and in a recorded import. */
  changes: v.optional(
    v.array(v.object({ path: v.string(), change: v.picklist(['create', 'update']) })),
  ),
  /** What else happens to a page: it moves, leaves the trash, or loses a restriction. A bystander is not among this request's pages. */
  notes: v.optional(
    v.array(
      v.object({ id: v.number(), path: v.string(), note: v.string(), isBystander: v.boolean() }),
    ),
  ),
})
export type ImportResult = v.InferOutput<typeof importResultSchema>

export const importSchema = v.object({
  id: v.number(),
  label: v.string(),
  started: moment,
  state: v.picklist(['open', 'finished', 'undone']),
  pages: v.number(),
})
export type Import = v.InferOutput<typeof importSchema>

export const undoSchema = v.object({
  restored: v.number(),
  deleted: v.number(),
  kept: v.array(v.object({ path: v.string(), reason: v.string() })),
  /** What did not come back with a page. */
  notes: v.array(v.object({ path: v.string(), note: v.string() })),
  remaining: v.number(),
})
export type Undo = v.InferOutput<typeof undoSchema>

export const repositorySchema = v.pipe(
  v.string(),
  v.regex(/^[\w-]{1,100}\/(?!\.\.?$)[\w.-]{1,100}$/, 'Expected "owner/name"'),
)

export const syncLinkSchema = v.strictObject({
  repository: repositorySchema,
  branch: v.pipe(
    textSchema,
    v.regex(/^(?!\.)(?!.*\.\.)\S{1,250}$/, 'Expected the name of a branch'),
  ),
  folder: v.optional(
    v.pipe(
      textSchema,
      v.maxLength(500),
      v.transform((folder) =>
        folder
          .split('/')
          .filter((name) => name && name !== '.')
          .join('/'),
      ),
    ),
    '',
  ),
  /** The page that the folder becomes. */
  path: v.optional(pathSchema, '/'),
  /** For files whose front matter names none. */
  template: v.optional(v.string()),
  tags: v.optional(names, []),
})
export type SyncLink = v.InferOutput<typeof syncLinkSchema>

export const syncSchema = v.object({
  link: v.nullable(syncLinkSchema),
  running: v.boolean(),
  /** Why it is held up. */
  error: v.nullable(v.string()),
  finished: v.nullable(moment),
  pages: v.number(),
  problems: v.array(v.object({ file: v.string(), message: v.string() })),
})
export type SyncStatus = v.InferOutput<typeof syncSchema>
