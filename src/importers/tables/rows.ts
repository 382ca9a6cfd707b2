/** The rows of one table as pages. */

import { limits } from '../../core/config/limits.ts'
import { excerptOf, type Note, type Warn } from '../../core/protocol/import-notes.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import type { Stored } from '../../core/utils/json.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import { type CellContext, toValue } from './cells.ts'
import { asciiWords, camelCase } from './names.ts'
import type { ColumnPlan, ListPlan, TablePlan } from './plan.ts'
import { vetoes } from './privacy.ts'
import { keyText } from './relations.ts'
import { titles, valuesAt } from './row-paths.ts'
import type { Cell } from './table.ts'

/** The paths of a table's pages by the values of one of its columns. */
export type Paths = (target: NonNullable<ColumnPlan['target']>) => ReadonlyMap<string, string>

export function rowLocation(plan: TablePlan, index: number): string {
  const { name, rows, rowNumbers } = plan.table
  const key =
    plan.key.length === 1 ? excerptOf(valuesAt(plan, plan.key, '')(rows[index] ?? []), 40) : ''
  return `${name}, row ${rowNumbers?.[index] ?? index + 1}${key && ` (${plan.key} ${key})`}`
}

/** By the name that `generate` gave it, by its own, or as `--keys` says. */
export function fieldFor(
  { fields }: TemplateDescription,
  column: ColumnPlan,
  keys: ReadonlyMap<string, string>,
): FieldDescription | undefined {
  const mapped = keys.get(column.name.toLowerCase())
  const names =
    mapped === undefined
      ? [column.field, column.name, camelCase(asciiWords(column.name))]
      : [mapped]
  return names.map((name) => fields.find((field) => field.name === name)).find(Boolean)
}

export class RowPages {
  readonly plan: TablePlan
  readonly template: TemplateDescription
  /** Of each row's page. One that is left out has none. */
  readonly paths: (string | undefined)[]
  readonly #keys: ReadonlyMap<string, string>

  constructor(
    plan: TablePlan,
    template: TemplateDescription,
    paths: (string | undefined)[],
    keys: ReadonlyMap<string, string>,
  ) {
    this.plan = plan
    this.template = template
    this.paths = paths
    this.#keys = keys
  }

  /** For each page, the paths in one of its lists. */
  #entriesOf(
    { join, own, other }: ListPlan,
    pathsOf: Paths,
    note: (note: Note) => void,
  ): Map<string, string[]> {
    const entries = new Map<string, string[]>()
    const order = join.columns.find(({ name }) => /sort|position|order/i.test(name))?.index ?? -1
    const rows = [...join.table.rows.entries()].sort(
      ([, a], [, b]) => Number(a[order] ?? 0) - Number(b[order] ?? 0),
    )
    for (const [index, row] of rows) {
      const warn: Warn = (kind, message) => note({ kind, message, place: rowLocation(join, index) })
      const from = this.#reference(row[own.index], own, pathsOf, warn)
      const to = this.#reference(row[other.index], other, pathsOf, warn, from)
      if (!from || !to) continue
      if (!entries.has(from)) entries.set(from, [])
      entries.get(from)?.push(to)
    }
    return entries
  }

  #reference(
    cell: Cell | undefined,
    { name, target }: ColumnPlan,
    pathsOf: Paths,
    warn: Warn,
    from?: string,
  ): string | undefined {
    const key = keyText(cell)
    const path = key && target ? pathsOf(target).get(key) : undefined
    // Old schemas have 0 for none.
    if (key && key !== '0' && !path)
      warn(
        'reference',
        `${name}: ${target?.table ?? 'No table'} has no row "${excerptOf(key, 40)}"`,
      )
    if (!path || path !== from) return path
    return void warn('reference', `${name}: A page cannot reference itself, so that is left out`)
  }

  /** Each column that has a field. The others are told. */
  #columns(note: (note: Note) => void): [ColumnPlan, FieldDescription][] {
    const { table, columns, title, lists } = this.plan
    const lacks = (name: string, reason?: string): [] => {
      const message = reason
        ? `${name}: ${reason}, and is not imported`
        : `${name} is no field of the template "${this.template.name}"`
      note({ kind: 'key', place: table.name, message })
      return []
    }
    for (const { field, join } of lists)
      if (!this.template.fields.some(({ name }) => name === field))
        lacks(`The list ${field} from ${join.table.name}`)
    return columns.flatMap((column) => {
      const field = fieldFor(this.template, column, this.#keys)
      if (field) return [[column, field]]
      return title.includes(column.name) || this.#keys.get(column.name.toLowerCase()) === ''
        ? []
        : lacks(column.name, column.reason)
    })
  }

  async *pages(
    pathsOf: Paths,
    contextFor: (warn: Warn) => CellContext,
    note: (note: Note) => void,
  ): AsyncGenerator<WrittenPage> {
    const { plan, template } = this
    const columns = this.#columns(note)
    const lists = plan.lists.flatMap((list) =>
      template.fields.some(({ name }) => name === list.field)
        ? [[list.field, this.#entriesOf(list, pathsOf, note)] as const]
        : [],
    )
    const vetoIn = vetoes(plan.columns)
    const titleOf = titles(plan)
    if (plan.status === 'unpublished')
      note({
        kind: 'unpublished',
        place: plan.table.name,
        message: `Its pages are unpublished, ${plan.privateBy ? `since ${plan.privateBy} looks private` : 'as was chosen'}`,
      })

    for (const [index, row] of plan.table.rows.entries()) {
      const path = this.paths[index]
      if (!path) continue
      const warn: Warn = (kind, message) => note({ kind, message, place: rowLocation(plan, index) })
      const context = contextFor(warn)
      const fields: Stored = {}
      for (const [column, field] of columns) {
        const cell = row[column.index]
        if (!cell?.length) continue
        const isReference = column.target && /^pages?$/.test(field.type)
        const value = isReference
          ? this.#reference(cell, column, pathsOf, warn, path)
          : await toValue(cell, field, column, context)
        if (value !== undefined) fields[field.name] = field.type === 'pages' ? [value] : value
      }
      for (const [name, entries] of lists) fields[name] = entries.get(path)

      const title = titleOf(row, index)
      if (title.length > limits.titleLength)
        warn('value', `Its title is cut after ${limits.titleLength} characters`)
      const veto = vetoIn(row)
      if (veto && plan.status !== 'unpublished')
        warn('unpublished', `Its "${veto}" says that it is not public`)
      const status = veto ? 'unpublished' : plan.status
      yield {
        path,
        template: template.name,
        title: title.slice(0, limits.titleLength).toWellFormed(),
        status,
        fields,
      }
    }
  }
}
