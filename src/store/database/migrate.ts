import { messageOf } from '../../utils/errors.ts'

const VERSION_QUERY = 'SELECT coalesce(max(version), 0) AS version FROM migrations'

export const isSchemaError = (error: unknown): boolean =>
  /no such (table|column)|has no column/.test(messageOf(error))

async function currentVersion(d1: D1Database): Promise<number> {
  try {
    return (await d1.prepare(VERSION_QUERY).first<number>('version')) ?? 0
  } catch (error) {
    if (isSchemaError(error)) return 0
    throw error
  }
}

/** Applies the missing steps, all or none. Of isolates that race, one wins and the rest follow. */
export async function migrate(
  d1: D1Database,
  migrations: readonly (readonly string[])[],
): Promise<void> {
  let version = await currentVersion(d1)
  while (version < migrations.length) {
    const statements = [
      'CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY) STRICT',
      ...migrations.flatMap((steps, index) =>
        index < version ? [] : [`INSERT INTO migrations VALUES (${index + 1})`, ...steps],
      ),
    ]
    try {
      await d1.batch(statements.map((statement) => d1.prepare(statement)))
      return
    } catch (error) {
      const found = await currentVersion(d1)
      if (found === version) throw error
      version = found
    }
  }
}
