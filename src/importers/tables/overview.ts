/** What was found in each table, for people. */
import { excerptOf } from '../../core/protocol/import-notes.ts'
import { choiceOf, type TablePlan } from './plan.ts'

const SAMPLES = 3

function samplesOf({ table }: TablePlan, index: number): string {
  const samples = new Set<string>()
  for (const row of table.rows.slice(0, 1_000)) {
    const cell = row[index]
    if (cell?.length && samples.size < SAMPLES)
      samples.add(typeof cell === 'string' ? excerptOf(cell, 24) : `(${cell.length} bytes)`)
  }
  return [...samples].join(' | ')
}

export function overviewOf(plan: TablePlan, plans: readonly TablePlan[]): string[] {
  const { table, as, title, key, status, privateBy, columns, lists } = plan
  const head = `\n${excerptOf(table.name)}: ${table.rows.length.toLocaleString('en')} ${table.rows.length === 1 ? 'row' : 'rows'}`
  if (as === 'skip') return [`${head}, left out`]
  if (as === 'join')
    return [
      `${head}, which link ${columns.flatMap(({ target }) => target?.table ?? []).join(' with ')} and become lists of pages`,
    ]
  const rows = [
    ...columns.map((column) => [
      excerptOf(column.name, 30),
      choiceOf(column, plans),
      [title.includes(column.name) && 'title', key.includes(column.name) && 'key']
        .filter(Boolean)
        .join(', '),
      // A secret is not printed either.
      column.reason ?? samplesOf(plan, column.index),
    ]),
    ...lists.map(({ field, other, join }) => [
      field,
      `list of ${other.target?.table}`,
      '',
      `from ${join.table.name}`,
    ]),
  ]
  const widths = [0, 1, 2].map((at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)))
  return [
    `${head}, ${status}${privateBy && status === 'unpublished' ? `, since ${privateBy} looks private` : ''}`,
    ...(key.length > 0
      ? []
      : ['  It has no key, so a later import knows its rows by their titles and their order.']),
    ...rows.map((row) =>
      `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ')}`.trimEnd(),
    ),
  ]
}
