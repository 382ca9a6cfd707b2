/** The records of a backup besides its pages and media. docs/reference/backups.md describes the file. */

import * as v from 'valibot'
import { pathSchema, STATUSES, uidSchema } from '../schema/page-input.ts'
import { SCOPES } from '../schema/scope.ts'
import { textSchema } from '../utils/json.ts'
import { timestampSchema } from '../utils/time.ts'
import { cellsSchema } from './module-backup.ts'
import { contentSchema, documentSchema, mediumSchema, versionSchema } from './pages.ts'

const count = v.pipe(v.number(), v.safeInteger())
const signed = { page: count, saved: timestampSchema, author: textSchema, content: contentSchema }
const status = v.picklist(STATUSES)

export const BACKUP_RECORDS = {
  revisions: v.object({ ...signed, rev: count, status }),
  drafts: v.object({ ...signed, baseRev: count, version: versionSchema }),
  schedules: v.object({
    ...signed,
    at: timestampSchema,
    status,
    version: versionSchema,
    problem: v.nullable(textSchema),
  }),
  redirects: v.object({ page: count, path: pathSchema }),
}

export type BackupKind = keyof typeof BACKUP_RECORDS
export type BackupRecord<Kind extends BackupKind = BackupKind> = v.InferOutput<
  (typeof BACKUP_RECORDS)[Kind]
>

/** In the order in which they can be restored. */
export const BACKUP_KINDS = ['revisions', 'drafts', 'schedules', 'redirects'] as const

/** What a site knows of itself. It comes before the pages. */
export const siteRecordSchema = v.object({
  /** Of its database. Absent before 3. */
  format: v.optional(count),
  /** A random number, by which a site knows its own backups. An empty site takes it over. */
  site: v.optional(count),
  /** The same for its users and tokens, in a backup that has those. */
  accounts: v.optional(count),
  /** The highest id that a page has ever had. */
  lastId: v.pipe(count, v.maxValue(2 ** 48)),
  /** The same for users, whose ids modules' tables may hold. */
  lastUserId: v.optional(v.pipe(count, v.maxValue(2 ** 48))),
  privateTypes: v.array(v.object({ kind: v.picklist(['item', 'template']), name: textSchema })),
})
export type SiteRecord = v.InferOutput<typeof siteRecordSchema>

const names = v.array(textSchema)

/** What only a backup of all has. */
export const EXTRA_RECORDS = {
  trash: v.object({
    ...contentSchema.entries,
    id: count,
    uid: v.optional(uidSchema),
    /** The page under which it is listed in the trash. */
    root: count,
    parent: v.nullable(count),
    path: pathSchema,
    redirects: v.array(pathSchema),
    trashed: timestampSchema,
    author: textSchema,
    status,
    access: names,
    /** The rules that it had from its ancestors. */
    inherited: v.array(names),
    concealed: v.optional(v.boolean()),
    /** The rules by which it was concealed, its ancestors' too. */
    concealing: v.optional(v.array(names)),
    sort: count,
    rev: count,
    created: timestampSchema,
    modified: timestampSchema,
    published: v.nullable(timestampSchema),
    translationOf: v.optional(count),
    outdatedSince: v.optional(count),
  }),
  users: v.object({
    id: count,
    email: textSchema,
    name: textSchema,
    roles: names,
    /** Its hash. */
    password: v.nullable(textSchema),
  }),
  tokens: v.object({
    hash: textSchema,
    name: textSchema,
    scope: v.picklist(SCOPES),
    /** The address of the admin who made it. */
    issuer: v.optional(textSchema),
    created: timestampSchema,
  }),
}

export type ExtraKind = keyof typeof EXTRA_RECORDS
export type ExtraRecord<Kind extends ExtraKind = ExtraKind> = v.InferOutput<
  (typeof EXTRA_RECORDS)[Kind]
>

/** In the order in which they can be restored, which is before the others. */
export const EXTRA_KINDS = ['trash', 'users', 'tokens'] as const

export const listedModuleSchema = v.object({
  name: v.string(),
  isInCode: v.boolean(),
  isPrivate: v.boolean(),
})
export type ListedModule = v.InferOutput<typeof listedModuleSchema>

/** What an export takes besides what each has. */
export const exportScopeSchema = v.object({
  all: v.optional(v.boolean(), false),
  modules: v.optional(names, []),
})
export type ExportScope = v.InferOutput<typeof exportScopeSchema>

export const exportChangesSchema = v.object({
  site: siteRecordSchema,
  /** As in a module's record. */
  lastIds: v.record(v.string(), count),
  /** For each table, the keys of the rows that have changed, and the records of those that are still there. */
  changes: v.array(
    v.object({
      kind: v.string(),
      table: v.string(),
      keys: v.array(cellsSchema),
      records: v.array(v.unknown()),
    }),
  ),
  /** The `since` of the next request. */
  until: count,
  /** Whether nothing else had changed by then. */
  isCurrent: v.boolean(),
})
export type ExportChanges = v.InferOutput<typeof exportChangesSchema>

export const backupPageSchema = v.object({ ...documentSchema.entries, uid: v.optional(uidSchema) })
export type BackupPage = v.InferOutput<typeof backupPageSchema>

export const backupMediumSchema = v.object({
  ...v.pick(mediumSchema, ['id', 'name', 'alt', 'focus', 'created']).entries,
  /** Whether a restricted page or a protected block has used it. */
  restricted: v.optional(v.boolean()),
})
export type BackupMedium = v.InferOutput<typeof backupMediumSchema>
