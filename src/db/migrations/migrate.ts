import { messageOf } from '../../core/utils/errors.ts'
import { isSchemaError } from '../errors.ts'

/** Steps of SQL statements. The first is version 1. */
export type Migrations = readonly (readonly string[])[]

/** Where the applied steps are recorded. */
export interface MigrationLog {
  /** Selects `version`. */
  latest: D1PreparedStatement
  /** Statements that record a step, and fail if it is recorded already. */
  record(version: number): D1PreparedStatement[]
}

const coreLog = (d1: D1Database): MigrationLog => ({
  latest: d1.prepare('SELECT max(version) AS version FROM migrations'),
  record: (version) => [
    d1.prepare('CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY) STRICT'),
    d1.prepare(`INSERT INTO migrations VALUES (${version})`),
  ],
})

/** A step was refused, while the database itself answers. */
export class MigrationError extends Error {}

async function currentVersion({ latest }: MigrationLog): Promise<number> {
  try {
    return (await latest.first<number>('version')) ?? 0
  } catch (error) {
    if (isSchemaError(error)) return 0
    throw error
  }
}

/** Applies the missing steps, all or none. Of isolates that race, one wins and the rest follow. */
export async function migrate(
  d1: D1Database,
  migrations: Migrations,
  log = coreLog(d1),
  knownVersion?: number,
): Promise<void> {
  let version = knownVersion ?? (await currentVersion(log))
  while (version < migrations.length) {
    const statements = migrations.flatMap((step, index) =>
      index < version ? [] : [...log.record(index + 1), ...step.map((text) => d1.prepare(text))],
    )
    try {
      await d1.batch(statements)
      return
    } catch (cause) {
      const found = await currentVersion(log)
      if (found === version) throw new MigrationError(messageOf(cause), { cause })
      version = found
    }
  }
}
