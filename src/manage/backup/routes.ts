import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { isExcludedFromExport } from '../../core/deprecated.ts'
import {
  BACKUP_KINDS,
  BACKUP_RECORDS,
  type BackupKind,
  backupMediumSchema,
  backupPageSchema,
  EXTRA_KINDS,
  EXTRA_RECORDS,
  type ExtraKind,
  type ExtraRecord,
  listedModuleSchema,
  siteRecordSchema,
} from '../../core/protocol/backup.ts'
import { keyOf } from '../../core/url/path.ts'
import { sql } from '../../core/utils/sql.ts'
import { readAppliedSteps } from '../../db/migrations/module-steps.ts'
import { isInStepAfter } from '../reads/read-pages.ts'
import { type Route, route } from '../route.ts'
import { flag, stepOf } from '../route-schemas.ts'
import {
  type Cursor,
  RECORDS_PER_STEP,
  readBackupPages,
  readHistoryAfter,
  writeBackup,
} from './backup.ts'
import {
  checkTrash,
  readExtras,
  readMediaWhere,
  readSiteRecord,
  writeExtras,
  writeSiteRecord,
} from './backup-extras.ts'
import { readStep } from './steps.ts'

const after = v.optional(v.string(), '')
/** `trash` is for a backup that has the trash too, and so keeps what belongs to its pages or references them. */
const query = v.object({ after, trash: flag })
const restoredSchema = v.object({ restored: v.number() })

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
      const { records, next } = await readHistoryAfter(db, kind, toCursor(after), trash)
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
    body: v.object({
      records: v.array(EXTRA_RECORDS[kind]),
      /** These two as for `/api/import`. */
      ownBackup: v.optional(v.boolean(), false),
      dryRun: v.optional(v.boolean(), false),
    }),
    limit: [limits.importBytes, 'An import'],
    result: restoredSchema,
    async handle({ db, body: { records, ownBackup, dryRun } }) {
      if (kind === 'trash') await checkTrash(db, records as ExtraRecord<'trash'>[], ownBackup)
      return { restored: dryRun ? 0 : await writeExtras(db, kind, records) }
    },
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
    result: stepOf(backupMediumSchema),
    async handle({ db, query }) {
      const { records, next } = await readStep(
        db,
        readMediaWhere(db, sql`rowid > ${Number(query.after) || 0}`, RECORDS_PER_STEP),
        ({ position }) => [position],
        sql`SELECT max(rowid) FROM media`,
      )
      return {
        records: records.map(({ position: _position, ...record }) => record),
        next: next?.join() ?? null,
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
    result: stepOf(backupPageSchema),
    async handle({ db, query: { after, trash } }) {
      const { records, next } = await readStep(
        db,
        readBackupPages(db, isInStepAfter(after), trash),
        ({ path }) => [keyOf(path)],
        sql`SELECT max(key) FROM pages`,
      )
      return { records, next: next?.join() ?? null }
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
        return {
          name,
          isInCode: module !== undefined,
          isPrivate: isExcludedFromExport(module?.definition ?? {}),
        }
      }),
    }),
  }),
  ...BACKUP_KINDS.flatMap(routesFor),
  ...EXTRA_KINDS.flatMap(extraRoutesFor),
]
