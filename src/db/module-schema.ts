/** The tables of one module, whose steps are numbered for it alone. */

import { HttpError } from '../core/utils/errors.ts'
import { sql } from '../core/utils/sql.ts'
import type { Database, ModuleSchema } from './database.ts'
import { isTransient } from './errors.ts'
import { endAllExports } from './exports.ts'
import { LEFT_TO_MODULES } from './migrations/format-2.ts'
import { MIGRATIONS } from './migrations/index.ts'
import { MigrationError, type Migrations, migrate } from './migrations/migrate.ts'
import { tablesOf } from './migrations/schema-objects.ts'

const RETRY_MS = 60_000

/** A module cannot run, since its tables could not be brought up to date. */
export class ModuleDownError extends HttpError {
  readonly problem: string

  constructor(module: string, problem: string) {
    super(503, `The module "${module}" is down. ${problem}`)
    this.problem = problem
  }
}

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
        await refuseTakenTables(d1, name, migrations)
        await endAllExports(d1)
        await migrate(d1, migrations, log, version)
      } catch (cause) {
        if (!(cause instanceof MigrationError) || isTransient(cause)) throw cause
        const steps =
          version + 1 < migrations.length
            ? `steps ${version + 1} to ${migrations.length}`
            : `step ${version + 1}`
        const error = new ModuleDownError(name, `Its migration ${steps} failed: ${cause.message}`)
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
