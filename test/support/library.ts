import { readFileSync } from 'node:fs'

export const LIBRARY = 'test/fixtures/migration/library'
export const library = JSON.parse(readFileSync(`${LIBRARY}/expected.json`, 'utf8'))

export const DUMPS = [
  'mariadb.sql',
  'mariadb-rows.sql',
  'postgres-copy.sql',
  'postgres-inserts.sql',
  'sqlite.sql',
]
/** These declare no foreign keys, and the name of `sequel` does not tell. */
export const UNDECLARED = ['mariadb.xml', 'library.xlsx', 'library-gnumeric.xlsx', 'csv', 'json']

/** A cell's value, or what this file has in its place. An empty text is no value. */
export function expectedValue(file, table, row, column) {
  const other = library.differences.find(
    (each) =>
      each.table === table &&
      each.id === row.id &&
      each.column === column &&
      column === 'notes' &&
      each.files.some((pattern) => new RegExp(`^${pattern.replace('*', '.*')}$`).test(file)),
  )
  const value = other?.raw ?? row[column]
  return value === '' ? null : value
}
