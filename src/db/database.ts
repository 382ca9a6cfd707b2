import type { Site } from '../core/schema/site.ts'
import { messageOf, StoreError } from '../core/utils/errors.ts'
import { own } from '../core/utils/json.ts'
import { type Sql, sql, withinParameterLimit } from '../core/utils/sql.ts'
import { isSchemaError, isStatementError, isTransient } from './errors.ts'
import type { MIGRATIONS } from './migrations/index.ts'
import type { Purpose } from './purpose.ts'

export type Results<Statements> = {
  -readonly [Index in keyof Statements]: Statements[Index] extends Sql<infer Row> ? Row[] : never
}

/** What an isolate remembers of its database between requests. */
export interface SchemaState {
  current: boolean
  modules?: readonly ModuleSchema[]
}

/** The tables of one module. */
export interface ModuleSchema {
  readonly name: string
  isBehind(version: number): boolean
  migrate(d1: D1Database, version: number): Promise<void>
  /** Returns once they are up to date, and throws if they cannot be. */
  require(db: Database): Promise<void>
}
/** The number of migration steps, which are loaded only for a database that lacks some. */
const FORMAT: (typeof MIGRATIONS)['length'] = 3

const migrate = async (d1: D1Database): Promise<void> =>
  (await import('./migrations/index.ts')).migrateCore(d1)

const RETRY_DELAYS_MS = [25, 150]

const SCHEMA_CHECK = sql`SELECT (SELECT max(version) FROM migrations) AS version,
  (SELECT json_group_array(json_array(kind, name)) FROM private_types) AS privateTypes,
  (SELECT json_group_object(module, version) FROM (SELECT module, max(version) AS version FROM module_migrations GROUP BY module)) AS modules`

/** Hears of a round trip as it starts. Each result belongs to the statement at its index. */
type Observer = (results: Promise<D1Result[]>, statements: readonly Sql[]) => void

/** What D1 bills for them. */
export const rowsIn = (results: readonly D1Result[]): number =>
  results.reduce((sum, { meta }) => sum + meta.rows_read, 0)

/** D1 for one request. It brings the schema up to date, and merges reads that are made together. */
export class Database {
  /** The site whose pages it holds. */
  readonly site: Site
  roundTrips = 0
  /** Whether any call has failed for good. */
  failed = false
  /** Whether any call was sent again, and so may have landed the first time. */
  retried = false
  readonly observers: Observer[] = []
  /** Filled only once an observer has set it. */
  purposes: Map<Sql, Purpose> | undefined
  readonly #d1: D1Database | undefined
  readonly #schema: SchemaState
  #gathering: { statements: Sql[]; results: Promise<unknown[][]> } | undefined

  constructor(d1: D1Database | undefined, schema: SchemaState, site: Site) {
    this.site = site
    this.#d1 = d1
    this.#schema = schema
  }

  /** Reads that start in the same tick share one round trip. */
  async read<Row>(statement: Sql<Row>, purpose?: Purpose): Promise<Row[]> {
    if (purpose) this.purposes?.set(statement, purpose)
    if (!this.#gathering) {
      const statements: Sql[] = []
      const results = Promise.resolve().then(() => {
        this.#gathering = undefined
        return this.#run((d1) => this.#readChecked(d1, statements))
      })
      this.#gathering = { statements, results }
    }
    const { statements, results } = this.#gathering
    const index = statements.push(statement) - 1
    try {
      return (await results)[index] as Row[]
    } catch (error) {
      if (statements.length === 1 || !isStatementError(error)) throw error
      // One module's bad query must not fail the reads that shared its batch.
      return (await this.#run((d1) => this.#readChecked(d1, [statement])))[0] as Row[]
    }
  }

  /** Runs statements as one transaction. After a transient error it is sent again, so it must be safe to repeat. */
  write<const Statements extends readonly Sql[]>(
    statements: Statements,
  ): Promise<Results<Statements>> {
    return this.#run(async (d1) => {
      if (!this.#schema.current) await this.#readChecked(d1, [])
      return (await this.#send(d1, statements)) as Results<Statements>
    })
  }

  /** Costs a round trip only if nothing was read yet in this isolate, or `again`. */
  async checkSchema(again = false): Promise<void> {
    if (again) this.#schema.current = false
    if (!this.#schema.current) await this.read(sql`SELECT 1`)
  }

  /** An isolate's first read carries the version check, which so costs no round trip. */
  async #readChecked(d1: D1Database, statements: readonly Sql[]): Promise<unknown[][]> {
    if (this.#schema.current) return this.#send(d1, statements)
    const [first, ...results] = await this.#send(d1, [SCHEMA_CHECK, ...statements])
    const [{ version, privateTypes, modules }] = first as [
      { version: number; privateTypes: string; modules: string },
    ]
    if (version < FORMAT) {
      await migrate(d1)
      return this.#readChecked(d1, statements)
    }
    const versions: Record<string, number> = JSON.parse(modules)
    const behind = (this.#schema.modules ?? []).filter((module) =>
      module.isBehind(own(versions, module.name) ?? 0),
    )
    for (const module of behind) await module.migrate(d1, own(versions, module.name) ?? 0)
    if (behind.length > 0 && statements.length > 0) return this.#readChecked(d1, statements)
    for (const [kind, name] of JSON.parse(privateTypes) as ['item' | 'template', string][])
      this.site.everGuarded[kind].add(name)
    this.#schema.current = true
    return results
  }

  async #run<T>(work: (d1: D1Database) => Promise<T>): Promise<T> {
    const d1 = this.#d1
    if (!d1) throw new StoreError('The D1 binding DB is missing: add it to wrangler.toml')
    for (let retries = 0; ; ) {
      try {
        return await work(d1).catch(async (error) => {
          if (!isSchemaError(error)) throw error
          await migrate(d1)
          this.#schema.current = false
          // The table that it lacked may be a module's.
          if (this.#schema.modules?.length) await this.#readChecked(d1, [])
          return work(d1)
        })
      } catch (cause) {
        const delay = RETRY_DELAYS_MS[retries++]
        if (delay === undefined || !isTransient(cause)) {
          this.failed = true
          throw new StoreError(messageOf(cause), { cause })
        }
        this.retried = true
        await scheduler.wait(delay * (0.5 + Math.random()))
      }
    }
  }

  async #send(d1: D1Database, statements: readonly Sql[]): Promise<unknown[][]> {
    this.roundTrips++
    const prepared = statements
      .map(withinParameterLimit)
      .map(({ text, parameters }) => d1.prepare(text).bind(...parameters))
    const answer = d1.batch(prepared)
    for (const observe of this.observers) observe(answer, statements)
    return (await answer).map(({ results }) => results)
  }
}
