/** Runs a module's migration steps, and reads those that have run. */

import { sql } from '../../core/utils/sql.ts'
import type { Database } from '../database.ts'
import { isTransient } from '../errors.ts'
import { endAllExports } from '../exports.ts'
import { ModuleDownError } from '../module-schema.ts'
import { LEFT_TO_MODULES } from './format-2.ts'
import { MIGRATIONS } from './index.ts'
import { MigrationError, type Migrations, migrate } from './migrate.ts'
import { tablesOf } from './schema-objects.ts'

const APPLIED = sql<AppliedStep>`SELECT module, statements FROM module_migrations ORDER BY rowid`

interface AppliedStep {
  module: string
  statements: string
}

const byModule = (rows: readonly AppliedStep[]): Map<string, Migrations> =>
  new Map(
    Array.from(
      Map.groupBy(rows, ({ module }) => module),
      ([module, steps]) => [module, steps.map(({ statements }) => JSON.parse(statements))],
    ),
  )

/** Each module's steps as they were run, also for modules that have left the code. */
export const readAppliedSteps = async (db: Database): Promise<Map<string, Migrations>> =>
  byModule(await db.read(APPLIED))

/** `IF NOT EXISTS` would let a module take over another's table, which a restore would then drop. */
async function refuseTakenTables(
  d1: D1Database,
  name: string,
  migrations: Migrations,
): Promise<void> {
  const applied = byModule((await d1.prepare(APPLIED.text).all<AppliedStep>()).results)
  applied.delete(name)
  const owners = new Map([
    ...tablesOf(MIGRATIONS).flatMap((table) =>
      LEFT_TO_MODULES.includes(table) ? [] : [[table, 'Flexedge'] as const],
    ),
    ...[...applied].flatMap(([other, steps]) =>
      tablesOf(steps).map((table) => [table, `The module "${other}"`] as const),
    ),
  ])
  const taken = tablesOf(migrations).find((table) => owners.has(table))
  if (taken)
    throw new MigrationError(
      `${owners.get(taken)} has a table "${taken}": name yours ${name}_${taken}`,
    )
}

/** Runs the steps after `version`. If one is refused, it throws `ModuleDownError`. */
export async function migrateModule(
  d1: D1Database,
  name: string,
  migrations: Migrations,
  version: number,
): Promise<void> {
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
    await refuseTakenTables(d1, name, migrations)
    await endAllExports(d1)
    await migrate(d1, migrations, log, version)
  } catch (cause) {
    if (!(cause instanceof MigrationError) || isTransient(cause)) throw cause
    const steps =
      version + 1 < migrations.length
        ? `steps ${version + 1} to ${migrations.length}`
        : `step ${version + 1}`
    throw new ModuleDownError(name, `Its migration ${steps} failed: ${cause.message}`)
  }
}
