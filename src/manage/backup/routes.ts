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
import { EXAMPLE_RECORDS } from './example-records.ts'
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
    summary: `Lists a batch of ${kind} for a backup`,
    description:
      "`trash=true` includes those of pages in the trash. Pass the response's `next` as `after` until it is null.",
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
    example: { body: { import: 1, records: [EXAMPLE_RECORDS[kind]] } },
    body: v.strictObject({ import: v.number(), records: v.array(BACKUP_RECORDS[kind]) }),
    limit: [limits.importBytes, 'An import'],
    result: restoredSchema,
    handle: async ({ writer, body }) => ({
      restored: await writeBackup(writer, body.import, kind, body.records),
    }),
  }),
]

const extraName = (kind: ExtraKind): string => (kind === 'trash' ? 'trashed pages' : kind)

const extraRoutesFor = (kind: ExtraKind): Route[] => [
  route({
    method: 'GET',
    path: `/api/backup/${kind}`,
    access: 'admin',
    summary: `Lists a batch of ${extraName(kind)} for a backup`,
    description: "Pass the response's `next` as `after` until it is null.",
    query: v.object({ after }),
    result: stepOf(EXTRA_RECORDS[kind]),
    handle: ({ db, query }) => readExtras(db, kind, query.after),
  }),
  route({
    method: 'POST',
    path: `/api/backup/${kind}`,
    access: 'admin',
    summary: `Restores the ${extraName(kind)} that the site lacks`,
    example: { body: { dryRun: true, records: [EXAMPLE_RECORDS[kind]] } },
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
    summary: "Returns a backup's `site` record",
    result: siteRecordSchema,
    handle: ({ db }) => readSiteRecord(db),
  }),
  route({
    method: 'POST',
    path: '/api/backup/site',
    access: 'admin',
    summary: "Restores a backup's `site` record",
    description:
      "The backup's ids are then never given to new pages, and content of a protected block type or a restricted template stays private even if the code no longer has that type.",
    example: { body: { lastId: 240, privateTypes: [] } },
    body: siteRecordSchema,
    handle: ({ db, body }) => writeSiteRecord(db, body),
  }),
  route({
    method: 'GET',
    path: '/api/backup/media',
    access: 'read',
    summary: 'Lists a batch of images and files for a backup, oldest first',
    description: "Pass the response's `next` as `after` until it is null.",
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
    summary: 'Lists a batch of pages for a backup',
    description:
      "Unlike `GET /api/export`, this works for a site of any size. Pass the response's `next` as `after` until it is null.",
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
    summary: 'Lists the modules that have tables',
    description:
      "Only those with `isInCode` can be backed up. `isPrivate` is the module's `excludeFromExport`.",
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
