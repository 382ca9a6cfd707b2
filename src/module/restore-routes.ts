/** The routes by which `flexedge import` brings a module's tables back. */
import * as v from 'valibot'
import { limits } from '../config/limits.ts'
import { type Route, route } from '../http/route.ts'
import { moduleRecordSchema, rowRecordSchema } from '../protocol/backup.ts'
import type { ModuleSchema } from '../store/database/database.ts'
import type { Migrations } from '../store/database/migrate.ts'
import { obstacleTo, restoreModule, stageRows } from '../store/transfer/module-restore.ts'

export function restoreRoutes(schema: ModuleSchema, migrations: Migrations): Route[] {
  const { name } = schema
  const path = `/api/backup/modules/${name}`
  const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
  return [
    route({
      method: 'POST',
      path: `${path}/rows`,
      access: 'admin',
      summary:
        "Keeps some of a backup's rows for an import, until the module's tables are restored",
      body: v.strictObject({ import: count, start: count, records: v.array(rowRecordSchema) }),
      limit: [limits.importBytes, 'An import'],
      handle: ({ db, body }) => stageRows(db, name, body.import, body.start, body.records),
    }),
    route({
      method: 'POST',
      path,
      access: 'admin',
      summary: `Restores the module's tables from the rows that were kept. Without "staged", only says whether it can.`,
      body: v.object({
        ...v.omit(moduleRecordSchema, ['name']).entries,
        overwrite: v.optional(v.boolean(), false),
        staged: v.optional(v.strictObject({ importId: count, rows: count })),
      }),
      result: v.object({ obstacle: v.nullable(v.string()) }),
      async handle({ db, writer, body: { staged, ...backup } }) {
        await schema.require(db)
        const obstacle = await obstacleTo(db, { ...backup, name }, migrations)
        if (staged && !obstacle)
          await restoreModule(writer, { ...backup, name }, migrations, staged)
        return { obstacle: obstacle ?? null }
      },
    }),
  ]
}
