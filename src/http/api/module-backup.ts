import * as v from 'valibot'
import { cellsSchema, moduleRecordSchema, rowRecordSchema } from '../../protocol/backup.ts'
import { listModules, readRows } from '../../store/transfer/module-backup.ts'
import { type Route, route } from '../route.ts'
import { stepOf } from './backup.ts'

const cursor = v.pipe(
  v.optional(v.string(), ''),
  v.transform((text) => text || '[]'),
  v.parseJson(),
  cellsSchema,
)

export const moduleBackupRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/backup/modules',
    access: 'read',
    summary:
      'The modules that have tables. One that is private, or not in the code, is for a backup of all.',
    result: v.object({
      modules: v.array(v.object({ ...moduleRecordSchema.entries, isPrivate: v.boolean() })),
    }),
    handle: async ({ db, invocation: { runtime } }) => ({
      modules: (await listModules(db)).map((record) => ({
        ...record,
        isPrivate: runtime.modules.find(({ name }) => name === record.name)?.isPrivate ?? true,
      })),
    }),
  }),
  route({
    method: 'GET',
    path: '/api/backup/rows',
    access: 'admin',
    summary: `Some rows of a module's table. Pass "next" as "after" until it is null.`,
    query: v.object({ module: v.string(), table: v.string(), after: cursor }),
    result: stepOf(rowRecordSchema),
    async handle({ db, query: { module, table, after } }) {
      const { records, next } = await readRows(db, module, table, after)
      return { records, next: next ? JSON.stringify(next) : null }
    },
  }),
]
