import { Buffer } from 'node:buffer'

const bytes = (value) => Buffer.byteLength(String(value))
const isTooBig = (value) =>
  typeof value === 'string' && value.length > 600_000 && bytes(value) > 2_000_000

/** As V8 serialises a call: two bytes a character for a string with any that is past Latin-1. */
const callBytes = (statements) =>
  statements
    .flatMap(({ sql, values }) => [sql, ...values])
    .map(String)
    .reduce((sum, text) => sum + text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1) + 8, 0)

/** Isolates keep the regions until the log moves, so it has to with each write that they could show. */
const isUnlogged = (sql) =>
  /\b(UPDATE|INTO|DELETE FROM) (pages|refs|indexed)\b/.test(sql) &&
  !/INSERT INTO changes|CREATE TABLE/.test(sql)

/**
 * The real local D1 for one request, held to the production limits that it lacks.
 * `spy.calls` gets each round trip; `spy.before` and `spy.after` may delay one or throw.
 * `spy.maxQueries` is the plan's limit, by default the free one's.
 */
export function strictD1(d1, spy) {
  let queries = 0

  async function send(statements) {
    if (++queries > (spy.maxQueries ?? 50))
      throw new Error('Too many API requests by single worker invocation')
    for (const { sql, values } of statements) {
      if (values.length > 100) throw new Error('too many SQL variables')
      if (bytes(sql) > 100_000) throw new Error('statement too long')
      if (values.some(isTooBig)) throw new Error('string or blob too big')
    }
    if (callBytes(statements) > 32 * 1024 * 1024)
      throw new Error('Serialized RPC arguments or return values are limited to 32MiB')
    const call = {
      statements,
      sql: statements.map(({ sql }) => sql).join(';\n'),
      rowsRead: 0,
      rowsWritten: 0,
      bytesRead: 0,
    }
    if (isUnlogged(call.sql))
      throw new Error(`A write of pages has no entry in the log: ${call.sql}`)
    spy.calls.push(call)
    await spy.before?.(call)
    const results = await d1
      .batch(statements.map(({ sql, values }) => d1.prepare(sql).bind(...values)))
      .finally(() => spy.landed?.(call))
    for (const { meta, results: rows } of results) {
      // Local D1 builds values of twice the size.
      if (rows.some((row) => Object.values(row).some(isTooBig)))
        throw new Error('string or blob too big')
      call.bytesRead += bytes(JSON.stringify(rows))
      call.rowsRead += meta.rows_read
      call.rowsWritten += meta.rows_written
    }
    await spy.after?.(call)
    return results
  }

  const statement = (sql, values) => ({
    sql,
    values,
    bind: (...bound) => statement(sql, bound),
    all: async () => (await send([{ sql, values }]))[0],
    first: async (column) => (await send([{ sql, values }]))[0].results[0]?.[column],
  })
  return { prepare: (sql) => statement(sql, []), batch: send }
}

/** Local D1 takes rows of 4 MiB, and production of 2,000,000 bytes. Gives the tables with a larger one. */
export async function oversizedTables(d1) {
  const { results } = await d1
    .prepare("SELECT name, sql FROM sqlite_schema WHERE sql LIKE 'CREATE TABLE%STRICT%'")
    .all()
  const checks = results.flatMap(({ name, sql }) => {
    const sizes = Array.from(
      sql.matchAll(/(\w+) (?:TEXT|ANY)\b/g),
      ([, column]) => `coalesce(octet_length(${column}), 0)`,
    )
    return sizes.length > 0
      ? `(SELECT '${name}' FROM ${name} WHERE ${sizes.join(' + ')} > 2000000)`
      : []
  })
  return checks.length > 0 ? (await d1.prepare(`SELECT ${checks}`).raw())[0].filter(Boolean) : []
}
