import { tags, toTag } from '../schema/cache-tags.ts'
import { type Change, mergePurges } from '../store/database/change.ts'
import { commit, type WriteContext } from '../store/database/change-log.ts'
import { isStatementError, type Results } from '../store/database/database.ts'
import { messageOf, StoreError } from '../utils/errors.ts'
import { Sql } from '../utils/sql.ts'
import { startsTask, toBatch } from './queue-handle.ts'

export interface WriteOptions {
  /** Cache tags. The pages that have one of them are refreshed. */
  purge?: readonly string[]
}

/** D1, for a module's own tables. */
export interface ModuleDatabase {
  /** Reads that start together share one round trip. */
  read<Row>(query: Sql<Row>): Promise<Row[]>
  /** Runs statements as one transaction, exactly once, and gives the rows of each. */
  write<const Statements extends readonly Sql[]>(
    statements: Statements,
    options?: WriteOptions,
  ): Promise<Results<Statements>>
  /** The same, unless a write of the last seven days had this key, such as a webhook's id. Gives whether it ran. */
  writeOnce(key: string, statements: readonly Sql[], options?: WriteOptions): Promise<boolean>
}

/** A fault in a module's SQL is no outage, and its text is for the log alone. */
export function blameStatement(error: unknown): never {
  throw error instanceof StoreError && isStatementError(error)
    ? new Error(messageOf(error), { cause: error })
    : error
}

function changeFor(statements: readonly Sql[], { purge = [] }: WriteOptions): Change {
  // `any` reaches the pages that had too many tags to list them.
  const all = purge.length > 0 ? [...purge.map(toTag), tags.any] : []
  return { ...mergePurges([{ tags: all }]), paths: [], leavesWork: startsTask(statements) }
}

export function createDatabase(writer: WriteContext, module: string): ModuleDatabase {
  const run = async (
    statements: readonly Sql[],
    options: WriteOptions,
    key?: string,
  ): Promise<unknown[][] | undefined> => {
    const batch = toBatch(statements)
    return commit(writer, changeFor(statements, options), batch, key).catch(blameStatement)
  }
  return {
    async read(query) {
      if (!(query instanceof Sql)) throw new TypeError('Expected a query from sql`…`')
      return writer.db.read(query).catch(blameStatement)
    },
    async write(statements, options = {}) {
      const results = await run(statements, options)
      // D1 dropped the answer, and the second try found the first.
      if (!results && statements.some(({ text }) => /^\s*SELECT\b|\bRETURNING\b/i.test(text)))
        throw new StoreError('The write has landed, but the rows that it gave were lost')
      return (results?.slice(0, statements.length) ?? statements.map(() => [])) as never
    },
    writeOnce: async (key, statements, options = {}) =>
      (await run(statements, options, `module ${module} ${key}`)) !== undefined,
  }
}
