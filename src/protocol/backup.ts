/** The records of a backup besides its pages and media. docs/import.md describes the file. */
import * as v from 'valibot'
import { pathSchema, STATUSES } from '../schema/page-input.ts'
import { momentSchema, textSchema } from '../schema/values.ts'
import { contentSchema, versionSchema } from './pages.ts'

const count = v.pipe(v.number(), v.safeInteger())
const signed = { page: count, saved: momentSchema, author: textSchema, content: contentSchema }
const status = v.picklist(STATUSES)

export const BACKUP_RECORDS = {
  revisions: v.object({ ...signed, rev: count, status }),
  drafts: v.object({ ...signed, baseRev: count, version: versionSchema }),
  schedules: v.object({
    ...signed,
    at: momentSchema,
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
