import * as v from 'valibot'
import { limits } from '../../config/limits.ts'
import {
  BACKUP_KINDS,
  BACKUP_RECORDS,
  type BackupKind,
  EXTRA_KINDS,
  EXTRA_RECORDS,
  type ExtraKind,
  listedModuleSchema,
  siteRecordSchema,
} from '../../protocol/backup.ts'
import { toDocument } from '../../protocol/document.ts'
import { documentSchema, mediumSchema } from '../../protocol/pages.ts'
import { readAppliedSteps } from '../../store/database/module-schema.ts'
import { readRowsAfter } from '../../store/pages/read-pages.ts'
import { EXPORT_GAPS, GAPS, toWholeRecord } from '../../store/pages/rows.ts'
import { type Cursor, readBackup, writeBackup } from '../../store/transfer/backup.ts'
import {
  readExtras,
  readMediaAfter,
  readSiteRecord,
  writeExtras,
  writeSiteRecord,
} from '../../store/transfer/backup-extras.ts'
import { formatMoment } from '../../utils/time.ts'
import { type Route, route } from '../route.ts'
import { flag } from './document.ts'

const after = v.optional(v.string(), '')
/** `trash` is for a backup that has the trash too, and so keeps what belongs to its pages or references them. */
const query = v.object({ after, trash: flag })
const restoredSchema = v.object({ restored: v.number() })
export const stepOf = <Schema extends v.GenericSchema>(
  record: Schema,
): v.GenericSchema<unknown, { records: v.InferOutput<Schema>[]; next: string | null }> =>
  v.object({ records: v.array(record), next: v.nullable(v.string()) })

function toCursor(after: string): Cursor {
  const [, page = 0, second = ''] = /^(\d+) (.*)$/s.exec(after) ?? []
  return [Number(page), second.startsWith('/') ? second : Number(second)]
}

const routesFor = (kind: BackupKind): Route[] => [
  route({
    method: 'GET',
    path: `/api/backup/${kind}`,
    access: 'read',
    summary: `Some of all ${kind}. Pass "next" as "after" until it is null.`,
    query,
    result: stepOf(BACKUP_RECORDS[kind]),
    async handle({ db, query: { after, trash } }) {
      const { records, next } = await readBackup(db, kind, toCursor(after), trash)
      return { records, next: next?.join(' ') ?? null }
    },
  }),
  route({
    method: 'POST',
    path: `/api/backup/${kind}`,
    // It writes history, under any author's name.
    access: 'admin',
    summary: `Restores ${kind} of the pages that an import has created`,
    body: v.strictObject({ import: v.number(), records: v.array(BACKUP_RECORDS[kind]) }),
    limit: [limits.importBytes, 'An import'],
    result: restoredSchema,
    handle: async ({ writer, body }) => ({
      restored: await writeBackup(writer, body.import, kind, body.records),
    }),
  }),
]

const extraRoutesFor = (kind: ExtraKind): Route[] => [
  route({
    method: 'GET',
    path: `/api/backup/${kind}`,
    access: 'admin',
    summary: `Some of a backup's records of the kind "${kind}". Pass "next" as "after" until it is null.`,
    query: v.object({ after }),
    result: stepOf(EXTRA_RECORDS[kind]),
    handle: ({ db, query }) => readExtras(db, kind, query.after),
  }),
  route({
    method: 'POST',
    path: `/api/backup/${kind}`,
    access: 'admin',
    summary: `Restores records of the kind "${kind}" that the site lacks`,
    body: v.object({ records: v.array(EXTRA_RECORDS[kind]) }),
    limit: [limits.importBytes, 'An import'],
    result: restoredSchema,
    handle: async ({ db, body }) => ({ restored: await writeExtras(db, kind, body.records) }),
  }),
]

export const backupRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/backup/site',
    access: 'read',
    summary: 'What a backup notes of the site itself',
    result: siteRecordSchema,
    handle: ({ db }) => readSiteRecord(db),
  }),
  route({
    method: 'POST',
    path: '/api/backup/site',
    access: 'admin',
    summary: "Keeps a backup's ids from being used again, and what was private private",
    body: siteRecordSchema,
    handle: ({ db, body }) => writeSiteRecord(db, body),
  }),
  route({
    method: 'GET',
    path: '/api/backup/media',
    access: 'read',
    summary:
      'Some of all images and files, the oldest first. Pass "next" as "after" until it is null.',
    query: v.object({ after }),
    result: stepOf(
      v.object({
        ...v.pick(mediumSchema, ['id', 'name', 'alt', 'focus', 'created']).entries,
        restricted: v.optional(v.boolean()),
      }),
    ),
    async handle({ db, query }) {
      const rows = await readMediaAfter(db, Number(query.after) || 0)
      return {
        records: rows.map(({ id, name, alt, focus, created, restricted }) => ({
          id,
          name,
          alt,
          focus: focus ? JSON.parse(focus) : undefined,
          created: formatMoment(created),
          restricted: restricted ? true : undefined,
        })),
        next: rows.at(-1)?.position.toString() ?? null,
      }
    },
  }),
  route({
    method: 'GET',
    path: '/api/backup/pages',
    access: 'read',
    summary:
      'Some of all pages. Unlike one export, these steps have no limit on the size of the site.',
    query,
    result: stepOf(documentSchema),
    async handle({ db, query: { after, trash } }) {
      const rows = await readRowsAfter(db, after, undefined, trash ? GAPS : EXPORT_GAPS)
      return {
        records: rows.map((row) => toDocument(toWholeRecord(db.site, row))),
        next: rows.at(-1)?.key ?? null,
      }
    },
  }),
  route({
    method: 'GET',
    path: '/api/backup/modules',
    access: 'read',
    summary: 'The modules that have tables. Those in the code have routes to back them up.',
    result: v.object({ modules: v.array(listedModuleSchema) }),
    handle: async ({ db, invocation }) => ({
      modules: Array.from((await readAppliedSteps(db)).keys(), (name) => {
        const module = invocation.runtime.modules.find((each) => each.name === name)
        return { name, isInCode: module !== undefined, isPrivate: module?.isPrivate === true }
      }),
    }),
  }),
  ...BACKUP_KINDS.flatMap(routesFor),
  ...EXTRA_KINDS.flatMap(extraRoutesFor),
]
