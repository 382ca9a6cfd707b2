/** The routes by which the command backs up a module's tables, and brings them back. */

import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import {
  cellsSchema,
  moduleRecordSchema,
  rowRecordSchema,
} from '../../core/protocol/module-backup.ts'
import { loadKey } from '../../module/load.ts'
import type { InstalledModule } from '../../serve/module.ts'
import { readModuleRecord, readRows } from '../backup/module-backup.ts'
import { reasonAgainst, restoreModule, stageRows } from '../backup/module-restore.ts'
import { type Route, route } from '../route.ts'
import { stepOf } from '../route-schemas.ts'

export function moduleBackupRoutes({ name, schema, definition }: InstalledModule): Route[] {
  const path = `/api/backup/modules/${name}`
  const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
  const cursor = v.pipe(
    v.optional(v.string(), ''),
    v.transform((text) => text || '[]'),
    v.parseJson(),
    cellsSchema,
  )
  return [
    route({
      method: 'GET',
      path,
      access: 'admin',
      summary: `Describes the tables of the module "${name}"`,
      description:
        "Returns a module's record for a backup: its version, columns, counters and triggers.",
      result: moduleRecordSchema,
      handle: ({ db }) => readModuleRecord(db, name),
    }),
    route({
      method: 'GET',
      path: `${path}/rows`,
      access: 'admin',
      summary: `Lists rows of the module "${name}"`,
      description:
        "Lists a batch of rows from one of a module's tables. Pass the response's `next` as `after` until it is null.",
      example: { query: { table: 'form_submissions' } },
      query: v.object({ table: v.string(), after: cursor }),
      result: stepOf(rowRecordSchema),
      async handle({ db, query: { table, after } }) {
        const { records, next } = await readRows(db, name, table, after)
        return { records, next: next ? JSON.stringify(next) : null }
      },
    }),
    route({
      method: 'POST',
      path: `${path}/rows`,
      access: 'admin',
      summary: `Stages rows for the module "${name}"`,
      description:
        "Stores a batch of a backup's rows with a recorded import, until the module's tables are restored.",
      example: {
        body: {
          import: 1,
          start: 0,
          records: [{ module: name, table: 'form_submissions', cells: [1, 'Hello'] }],
        },
      },
      body: v.strictObject({ import: count, start: count, records: v.array(rowRecordSchema) }),
      limit: [limits.importBytes, 'An import'],
      handle: ({ db, body }) => stageRows(db, name, body.import, body.start, body.records),
    }),
    route({
      method: 'POST',
      path,
      access: 'admin',
      summary: `Restores the tables of the module "${name}"`,
      description:
        "Restores a module's tables from the staged rows. Without `staged`, it only checks whether it could. The response's `reason` says why not, or is null.",
      example: { body: { version: 1, tables: {}, lastIds: {}, triggers: {} } },
      body: v.object({
        ...v.omit(moduleRecordSchema, ['name']).entries,
        overwrite: v.optional(v.boolean(), false),
        staged: v.optional(v.strictObject({ importId: count, rows: count })),
      }),
      result: v.object({ reason: v.nullable(v.string()) }),
      async handle({ db, writer, body: { staged, ...backup } }) {
        await schema.require(db)
        const migrations = (await loadKey(definition, 'migrations')) ?? []
        const onRestore = await loadKey(definition, 'onRestore')
        const reason = await reasonAgainst(db, { ...backup, name }, migrations)
        if (staged && !reason)
          await restoreModule(writer, { ...backup, name }, migrations, staged, onRestore)
        return { reason: reason ?? null }
      },
    }),
  ]
}
