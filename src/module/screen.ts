/** A module's screen in the editor, declared as data: a table with filters, a summary and actions. */

import type { Cell, Chart, Column, RowId } from '../core/protocol/screens.ts'
import type { Fields, Label } from '../core/schema/field.ts'
import type { FormValues } from '../core/schema/form-values.ts'
import type { Scope } from '../core/schema/scope.ts'
import type { Sql } from '../core/utils/sql.ts'
import type { Awaitable } from './definition.ts'
import type { RouteContext } from './route.ts'

export type ScreenContext = Omit<RouteContext, 'body' | 'query'>

export type Columns = Readonly<
  Record<string, Label | (Pick<Column, 'label'> & Partial<Omit<Column, 'name'>>)>
>

/** Rows for a dialog. One without any is left out. */
export interface DeclaredTable {
  columns: Columns
  rows: readonly Readonly<Record<string, Cell>>[]
}

/** Shown in a dialog that can only be closed. */
export interface DeclaredReport {
  title: Label
  text?: Label
  tables?: readonly DeclaredTable[]
}

export interface Action<F extends Fields = Fields> {
  label: Label
  /** For a row's menu: the name of a UIkit icon. */
  icon?: string
  /** By default the screen's, and at least `write`. */
  access?: Scope
  /** Whether it is offered. */
  when?(ctx: ScreenContext): Awaitable<boolean>
  /** With a text or with fields, a dialog comes first. */
  confirm?: Label
  /** Shown below that text, as for a dry run. */
  tables?: readonly DeclaredTable[]
  fields?: F
  /** The dialog's button. By default the label. */
  submit?: Label
  /**
   * `id` is that of the row, for a row's action. It may give a text, a report as `{ title, text, tables }`,
   * or a further action as the next step. It then runs again before that step, and so must not write.
   */
  run(ctx: ScreenContext & { values: FormValues<F>; id: RowId }): unknown
}

export interface Screen<F extends Fields = Fields> {
  /** The last part of its address. */
  name: string
  title: Label
  /** The name of a UIkit icon. */
  icon?: string
  /** Screens with the same group share one entry in the sidebar, and are tabs. */
  group?: string
  /** Who sees it. By default `write`: editors and admins. */
  access?: Scope
  /** By the names that the query gives them. A function can choose them by the data, and give the CSV others. */
  columns:
    | Columns
    | ((ctx: ScreenContext & { filters: FormValues<F>; isExport: boolean }) => Awaitable<Columns>)
  filters?: F
  /**
   * A query for all rows that pass the filters. It has a unique column `id`, by which they are sorted and paged.
   * `after` is the last id so far, for a query with a range of its own on `id`: SQLite seeks to one bound only.
   */
  rows(
    ctx: ScreenContext & {
      filters: FormValues<F>
      columns: readonly Column[]
      isExport: boolean
      after?: RowId
    },
  ): Sql
  /** By default the highest id comes first. */
  ascending?: boolean
  /** Totals, or other facts to show above the table, by their labels. Those that are null are left out. */
  summary?(
    ctx: ScreenContext & { filters: FormValues<F> },
  ): Awaitable<Readonly<Record<string, Cell | Date | undefined>>>
  charts?(ctx: ScreenContext & { filters: FormValues<F> }): Awaitable<readonly Chart[]>
  /** What a click on a row shows. */
  details?(ctx: ScreenContext & { id: RowId }): Awaitable<DeclaredReport>
  /** What stands in place of an empty table. */
  empty?: Label
  /** Seconds after which the editor loads it again. */
  refresh?: number
  actions?: Readonly<Record<string, Action>>
  rowActions?: Readonly<Record<string, Action>>
}

/**
 * Declares a screen, so that its filters give their values' types.
 *
 * @example
 * screen({
 *   name: 'entries',
 *   title: 'Guestbook',
 *   columns: { name: 'Name', created: { label: 'Date', type: 'date' } },
 *   filters: { name: field.text() },
 *   rows: ({ filters }) => sql`SELECT * FROM guestbook WHERE instr(name, ${filters.name})`,
 * })
 */
export function screen<F extends Fields = Record<never, never>>(definition: Screen<F>): Screen {
  return definition as Screen
}

/**
 * Declares an action, so that its fields give their values' types.
 *
 * @example
 * action({
 *   label: 'Rename',
 *   fields: { name: field.text({ required: true }) },
 *   run: ({ db, id, values }) => db.write([sql`UPDATE guestbook SET name = ${values.name} WHERE id = ${id}`]),
 * })
 */
export const action = <F extends Fields = Record<never, never>>(definition: Action<F>): Action =>
  definition as Action
