import { pathSchema } from 'flexedge/module'
import * as v from 'valibot'

export const repositorySchema = v.pipe(
  v.string(),
  v.regex(/^[\w-]{1,100}\/(?!\.\.?$)[\w.-]{1,100}$/, 'Expected "owner/name"'),
)

const text = v.pipe(
  v.string(),
  v.check(
    (given) => given.isWellFormed() && !given.includes('\0'),
    'Expected text without NUL characters or broken surrogate pairs',
  ),
)

/** A folder of a repository, and the page that it becomes. */
export const linkSchema = v.strictObject({
  repository: repositorySchema,
  branch: v.pipe(text, v.regex(/^(?!\.)(?!.*\.\.)\S{1,250}$/, 'Expected the name of a branch')),
  folder: v.optional(
    v.pipe(
      text,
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
  path: v.optional(pathSchema, '/'),
  /** For files whose front matter names none. */
  template: v.optional(v.string()),
  tags: v.optional(v.array(v.string()), []),
  /** Mappings for keys of front matter, and patterns for files that are left out. */
  keys: v.optional(v.array(text)),
  exclude: v.optional(v.array(text)),
})
export type Link = v.InferOutput<typeof linkSchema>

const fileMessages = v.array(v.object({ file: v.string(), message: v.string() }))

export const statusSchema = v.object({
  link: v.nullable(linkSchema),
  running: v.boolean(),
  /** Why it is held up. */
  error: v.nullable(v.string()),
  /** What may hold it up later. */
  warning: v.nullable(v.string()),
  finished: v.nullable(v.pipe(v.string(), v.isoTimestamp())),
  pages: v.number(),
  problems: fileMessages,
  /** What the pages lack of their files. */
  notes: fileMessages,
})
export type SyncStatus = v.InferOutput<typeof statusSchema>
