import { tags, toTag } from '../core/schema/cache-tags.ts'
import { StoreError } from '../core/utils/errors.ts'
import { Sql } from '../core/utils/sql.ts'
import { type Change, EVERYTHING, mergePurges } from '../db/change.ts'
import { commit, type WriteContext } from '../db/change-log.ts'
import type { Results } from '../db/database.ts'
import { isStatementError } from '../db/errors.ts'
import { toBatch } from './batch.ts'

/** The options of `ctx.db.write` and `ctx.db.writeOnce`. */
export interface WriteOptions {
  /**
   * The cache tags to purge, or `'everything'` for all pages. A template or a block tags its page
   * with `ctx.db.read(query, { tags })`. Use the same tags in both places, or the page goes stale.
   *
   * @example
   * await ctx.db.write([sql`DELETE FROM guestbook`], { purge: ['guestbook'] })
   */
  purge?: readonly string[] | 'everything'
}

/** The D1 database, as a module finds it in `ctx.db`. */
export interface ModuleDatabase {
  /**
   * Runs a query and returns its rows. Reads that start together share one round trip.
   *
   * @example
   * const entries = await ctx.db.read(sql<{ name: string }>`SELECT name FROM guestbook`)
   */
  read<Row>(query: Sql<Row>): Promise<Row[]>
  /**
   * Runs statements as one transaction, exactly once, and returns the rows of each statement.
   *
   * @example
   * const insert = sql<{ id: number }>`INSERT INTO guestbook (name) VALUES (${'Ada'}) RETURNING id`
   * const [[entry]] = await ctx.db.write([insert])
   */
  write<const Statements extends readonly Sql[]>(
    statements: Statements,
    options?: WriteOptions,
  ): Promise<Results<Statements>>
  /**
   * Runs statements as `write` does, unless a write in the last seven days had the same key, such
   * as a webhook's id. Returns whether they ran.
   *
   * @example
   * const delivery = request.headers.get('Webhook-Id') ?? ''
   * const isNew = await ctx.db.writeOnce(delivery, [], { purge: 'everything' })
   */
  writeOnce(key: string, statements: readonly Sql[], options?: WriteOptions): Promise<boolean>
}

/** An error in a module's SQL is no outage, and its text is for the log alone. */
export function rethrowSqlError(error: unknown, statements: readonly Sql[] = []): never {
  if (!(error instanceof StoreError && isStatementError(error))) throw error
  const hint = error.message.includes('parameter bindings')
    ? '. A value in sql`…` must not stand within quotes.'
    : ''
  throw new Error(
    [error.message + hint, ...statements.map(({ text }) => text.trim().slice(0, 500))].join(
      '\n  in: ',
    ),
  )
}

function changeFor({ purge = [] }: WriteOptions): Change {
  if (purge === 'everything') return EVERYTHING
  if (!Array.isArray(purge))
    throw new TypeError("Expected a list of tags for purge, or 'everything'")
  // `any` reaches the pages that had too many tags to list them.
  const all = purge.length > 0 ? [...purge.map(toTag), tags.any] : []
  return { ...mergePurges([{ tags: all }]), paths: [] }
}

/** Its errors are made after an `await`, so that their stacks lead to the module's own line. */
export function createDatabase(writer: WriteContext, module: string): ModuleDatabase {
  async function run(
    statements: readonly Sql[],
    options: WriteOptions,
    key?: string,
  ): Promise<unknown[][] | undefined> {
    try {
      return await commit(writer, changeFor(options), toBatch(statements), key)
    } catch (error) {
      rethrowSqlError(error, statements)
    }
  }
  return {
    async read(query) {
      if (!(query instanceof Sql)) throw new TypeError('Expected a query from sql`…`')
      try {
        return await writer.db.read(query, { kind: 'module' })
      } catch (error) {
        rethrowSqlError(error, [query])
      }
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
