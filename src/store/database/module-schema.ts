/** The tables of one module, whose steps are numbered for it alone. */

import { StoreError } from '../../utils/errors.ts'
import { sql } from '../../utils/sql.ts'
import type { Database, ModuleSchema } from './database.ts'
import { isTransient } from './database.ts'
import { LEFT_TO_MODULES } from './formats/format-2.ts'
import { MigrationError, type Migrations, migrate } from './migrate.ts'
import { MIGRATIONS } from './migrations.ts'
import { tablesOf } from './schema-objects.ts'

const RETRY_MS = 60_000

/** A module cannot run, since its tables could not be brought up to date. */
export class ModuleDownError extends StoreError {}

/** Each module's steps as they were run, also for modules that have left the code. */
export async function readAppliedSteps(db: Database): Promise<Map<string, Migrations>> {
  const rows = await db.read(
    sql<{
      module: string
      statements: string
    }>`SELECT module, statements FROM module_migrations ORDER BY module, version`,
  )
  return new Map(
    Array.from(
      Map.groupBy(rows, ({ module }) => module),
      ([module, steps]) => [module, steps.map(({ statements }) => JSON.parse(statements))],
    ),
  )
}

/** `IF NOT EXISTS` would let a module take over a table of the core, which a restore would then drop. */
function refuseCoreTables(name: string, migrations: Migrations): void {
  const core = tablesOf(MIGRATIONS).filter((table) => !LEFT_TO_MODULES.includes(table))
  const taken = tablesOf(migrations).find((table) => core.includes(table))
  if (taken)
    throw new MigrationError(`Flexedge has a table "${taken}" itself: name yours ${name}_${taken}`)
}

/** A step that is refused takes down its module alone, and is tried again after a minute. */
export function moduleSchema(name: string, migrations: Migrations): ModuleSchema {
  let failure: { error: Error; retryAt: number } | undefined
  const currentError = (): Error | undefined =>
    failure && failure.retryAt > Date.now() ? failure.error : undefined
  return {
    name,
    isBehind: (version) => version < migrations.length && !currentError(),
    async migrate(d1, version) {
      const log = {
        latest: d1
          .prepare('SELECT max(version) AS version FROM module_migrations WHERE module = ?')
          .bind(name),
        record: (step: number) => [
          d1
            .prepare('INSERT INTO module_migrations VALUES (?, ?, ?)')
            .bind(name, step, JSON.stringify(migrations[step - 1])),
        ],
      }
      try {
        refuseCoreTables(name, migrations)
        await migrate(d1, migrations, log, version)
      } catch (cause) {
        if (!(cause instanceof MigrationError) || isTransient(cause)) throw cause
        const error = new ModuleDownError(
          `The migrations of the module "${name}" failed: ${cause.message}`,
        )
        console.error(error.message)
        failure = { error, retryAt: Date.now() + RETRY_MS }
      }
    },
    async require(db) {
      if (migrations.length === 0) return
      const isRetry = failure !== undefined && !currentError()
      if (isRetry) failure = undefined
      await db.checkSchema(isRetry)
      const error = currentError()
      if (error) throw error
    },
  }
}
