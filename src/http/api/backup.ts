import * as v from 'valibot'
import { limits } from '../../limits.ts'
import { BACKUP_KINDS, BACKUP_RECORDS, type BackupKind } from '../../protocol/backup.ts'
import { documentSchema } from '../../protocol/pages.ts'
import { type Cursor, readBackup, writeBackup } from '../../store/backup.ts'
import { readRowsAfter } from '../../store/read-pages.ts'
import { toWholeRecord } from '../../store/rows.ts'
import { type Route, route } from '../route.ts'
import { toDocument } from './document.ts'

const query = v.object({ after: v.optional(v.string(), '') })
const stepOf = <Schema extends v.GenericSchema>(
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
    async handle({ db, query: { after } }) {
      const { records, next } = await readBackup(db, kind, toCursor(after))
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
    result: v.object({ restored: v.number() }),
    handle: async ({ writer, body }) => ({
      restored: await writeBackup(writer, body.import, kind, body.records),
    }),
  }),
]

export const backupRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/backup/pages',
    access: 'read',
    summary:
      'Some of all pages. Unlike one export, these steps have no limit on the size of the site.',
    query,
    result: stepOf(documentSchema),
    async handle({ db, query: { after } }) {
      const rows = await readRowsAfter(db, after)
      return {
        records: rows.map((row) => toDocument(toWholeRecord(db.site, row))),
        next: rows.at(-1)?.key ?? null,
      }
    },
  }),
  ...BACKUP_KINDS.flatMap(routesFor),
]
