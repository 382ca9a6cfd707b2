/** A screen's declarations of columns and reports, as the API has them. */

import type { Column, ScreenReport, TableData } from '../../core/protocol/screens.ts'
import type { Columns, DeclaredReport, DeclaredTable } from '../../module/screen.ts'

export const toColumns = (declared: Columns): Column[] =>
  Object.entries(declared).map(([name, column]) =>
    typeof column === 'object' && 'label' in column
      ? ({ name, type: 'text', ...column } as Column)
      : { name, label: column, type: 'text' },
  )

/** Only the declared columns are sent. */
export const toTables = (tables: readonly DeclaredTable[] = []): TableData[] =>
  tables
    .filter(({ rows }) => rows.length > 0)
    .map(({ columns, rows }) => ({
      columns: toColumns(columns),
      rows: rows.map((row, id) => ({
        ...Object.fromEntries(Object.keys(columns).map((name) => [name, row[name] ?? null])),
        id,
      })),
    }))

export const toReport = ({ title, text, tables }: DeclaredReport): ScreenReport => ({
  title,
  text,
  tables: toTables(tables),
})
