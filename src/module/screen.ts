/** A module's screen in the editor, declared as data: a table with filters, a summary and actions. */

import type { Cell, Chart, Column, RowId } from '../core/protocol/screens.ts'
import type { Fields, Label } from '../core/schema/field.ts'
import type { FormValues } from '../core/schema/form-values.ts'
import type { Scope } from '../core/schema/scope.ts'
import type { Sql } from '../core/utils/sql.ts'
import type { Awaitable } from './definition.ts'
import type { RouteContext } from './route.ts'

/**
 * The `ctx` that the functions of a screen and its actions receive. It is a route's `ctx` without
 * `body` and `query`.
 *
 * @example
 * const isAdmin = ({ caller }: ScreenContext) => caller.scope === 'admin'
 */
export type ScreenContext = Omit<RouteContext, 'body' | 'query'>

export type Columns = Readonly<
  Record<string, Label | (Pick<Column, 'label'> & Partial<Omit<Column, 'name'>>)>
>

/** A table in a dialog or a report. A table without rows is left out. */
export interface DeclaredTable {
  /**
   * The table's columns, written as those of a screen are.
   *
   * @example
   * const table = { columns: { total: { label: 'Total', type: 'number' } }, rows: [{ total: 3 }] }
   */
  columns: Columns
  /**
   * The rows, each with a string, a number or null for each column.
   *
   * @example
   * const table = { columns: { name: 'Name' }, rows: [{ name: 'Ada' }, { name: 'Zoë' }] }
   */
  rows: readonly Readonly<Record<string, Cell>>[]
}

/**
 * A dialog that only shows information. A screen's `details` returns one, and an action's `run`
 * can.
 */
export interface DeclaredReport {
  /**
   * The dialog's title.
   *
   * @example
   * action({ label: 'Check', run: () => ({ title: 'All entries are fine' }) })
   */
  title: Label
  /**
   * The text below the title.
   *
   * @example
   * action({ label: 'Check', run: () => ({ title: 'Checked', text: 'No entry is spam.' }) })
   */
  text?: Label
  /**
   * The tables below the text.
   *
   * @example
   * const spam = { columns: { name: 'Name' }, rows: [{ name: 'Bot' }] }
   * action({ label: 'Check', run: () => ({ title: 'Spam', tables: [spam] }) })
   */
  tables?: readonly DeclaredTable[]
}

/**
 * A button above a screen's table, or an entry in a row's menu. It requires `label` and `run`.
 *
 * @example
 * const clear: Action = { label: 'Clear', run: ({ db }) => db.write([sql`DELETE FROM guestbook`]) }
 */
export interface Action<F extends Fields = Fields> {
  /**
   * The text of the button or the menu entry.
   *
   * @example
   * action({ label: 'Say hello', run: () => 'Hello' })
   */
  label: Label
  /**
   * The name of a UIkit icon, for an entry in a row's menu.
   *
   * @example
   * action({ ...remove, icon: 'trash' })
   */
  icon?: string
  /**
   * The permission that the action requires. The default is the screen's, and it is never less than
   * `'write'`. Use `'admin'` to keep the action from editors.
   *
   * @example
   * action({ ...remove, access: 'admin' })
   */
  access?: Scope
  /**
   * Returns whether the action is offered. It is called again before the action runs.
   *
   * @example
   * declare const resend: Action
   * action({ ...resend, when: ({ env }) => Boolean(env.CHAT_URL) })
   */
  when?(ctx: ScreenContext): Awaitable<boolean>
  /**
   * The text of a dialog that opens before the action runs.
   *
   * @example
   * action({ ...remove, confirm: 'The entry will be deleted for good.' })
   */
  confirm?: Label
  /**
   * Tables to show in the dialog below the `confirm` text, such as the result of a dry run.
   *
   * @example
   * const spam = { columns: { name: 'Name' }, rows: [{ name: 'Bot' }] }
   * action({ ...remove, confirm: 'Delete these entries?', tables: [spam] })
   */
  tables?: readonly DeclaredTable[]
  /**
   * The fields of a dialog that opens before the action runs. `run` finds their values in
   * `ctx.values`.
   *
   * @example
   * action({ label: 'Greet', fields: { name: field.text() }, run: ({ values }) => `Hello, ${values.name}` })
   */
  fields?: F
  /**
   * The text of the dialog's button. The default is the label.
   *
   * @example
   * action({ ...remove, confirm: 'Delete this entry?', submit: 'Delete for good' })
   */
  submit?: Label
  /**
   * Runs the action. `ctx.values` holds the values of its fields, and in a row's action `ctx.id` is
   * the row's id.
   *
   * Return a string or a report (`{ title, text, tables }`) to show it, or another action as the
   * next step. To show an error beside a field, throw an `HttpError` with the status 422 and an
   * issue whose `path` is the field's name.
   *
   * @example
   * action({
   *   label: 'Delete',
   *   run: ({ db, id }) => db.write([sql`DELETE FROM guestbook WHERE id = ${id}`]),
   * })
   */
  run(ctx: ScreenContext & { values: FormValues<F>; id: RowId }): unknown
}

/**
 * The argument and the result of `screen`. It requires `name`, `title`, `columns` and `rows`.
 *
 * @example
 * const adminOnly = (given: Screen): Screen => ({ ...given, access: 'admin' })
 */
export interface Screen<F extends Fields = Fields> {
  /**
   * The last segment of the screen's address. It must be unique within the module.
   *
   * @example
   * screen({ ...entries, name: 'archive' })
   */
  name: string
  /**
   * The screen's title, which is also its entry in the sidebar.
   *
   * @example
   * screen({ ...entries, title: 'Guestbook' })
   */
  title: Label
  /**
   * The name of a UIkit icon for the sidebar.
   *
   * @example
   * screen({ ...entries, icon: 'comments' })
   */
  icon?: string
  /**
   * The name of a sidebar entry that several screens share. They appear there as tabs.
   *
   * @example
   * screen({ ...entries, group: 'Community' })
   */
  group?: string
  /**
   * Who sees the screen: `'write'` for editors and admins, which is the default, or `'admin'`.
   *
   * @example
   * screen({ ...entries, access: 'admin' })
   */
  access?: Scope
  /**
   * The table's columns, by their names in the query. Each is a label, or
   * `{ label, type, hidden }`. Only these columns and `id` leave the database.
   *
   * Pass a function of `ctx` to choose the columns by the data, or by `ctx.isExport` for the CSV.
   * `rows` then finds them in `ctx.columns`.
   *
   * @example
   * screen({ ...entries, columns: { name: 'Name', created: { label: 'Date', type: 'date' } } })
   */
  columns:
    | Columns
    | ((ctx: ScreenContext & { filters: FormValues<F>; isExport: boolean }) => Awaitable<Columns>)
  /**
   * Fields above the table. `ctx.filters` holds their values as a template would see them, except
   * that pages are ids.
   *
   * @example
   * screen({
   *   name: 'entries',
   *   title: 'Guestbook',
   *   columns: { name: 'Name' },
   *   filters: { name: field.text() },
   *   rows: ({ filters }) => sql`SELECT * FROM guestbook WHERE instr(name, ${filters.name})`,
   * })
   */
  filters?: F
  /**
   * Returns a query for all rows that pass the filters. It must have a unique column `id`, by which
   * the rows are sorted and paged.
   *
   * `ctx.after` is the last id so far. You need it only if the query has its own range on `id`,
   * because SQLite seeks to one bound only.
   *
   * @example
   * screen({ ...entries, rows: () => sql`SELECT name AS id, count(*) AS total FROM guestbook GROUP BY name` })
   */
  rows(
    ctx: ScreenContext & {
      filters: FormValues<F>
      columns: readonly Column[]
      isExport: boolean
      after?: RowId
    },
  ): Sql
  /**
   * Shows the lowest id first. By default the highest comes first.
   *
   * @example
   * screen({ ...entries, ascending: true })
   */
  ascending?: boolean
  /**
   * Returns totals or other facts to show above the table, by label. Each is a string, a number or
   * a `Date`. Null values are left out.
   *
   * @example
   * const total = sql<{ count: number }>`SELECT count(*) AS count FROM guestbook`
   * screen({ ...entries, summary: async ({ db }) => ({ Entries: (await db.read(total))[0]?.count }) })
   */
  summary?(
    ctx: ScreenContext & { filters: FormValues<F> },
  ): Awaitable<Readonly<Record<string, Cell | Date | undefined>>>
  /**
   * Returns bar charts to show above the table.
   *
   * @example
   * screen({ ...entries, charts: () => [{ title: 'Entries', bars: [['May', 12], ['June', 30]] }] })
   */
  charts?(ctx: ScreenContext & { filters: FormValues<F> }): Awaitable<readonly Chart[]>
  /**
   * Returns the report that opens when a user clicks a row. `ctx.id` is the row's id.
   *
   * @example
   * screen({ ...entries, details: ({ id }) => ({ title: `Entry ${id}` }) })
   */
  details?(ctx: ScreenContext & { id: RowId }): Awaitable<DeclaredReport>
  /**
   * The text to show when there are no rows.
   *
   * @example
   * screen({ ...entries, empty: 'Nobody has signed yet.' })
   */
  empty?: Label
  /**
   * The interval, in seconds, at which the editor reloads the screen. It does not reload while its
   * tab is hidden.
   *
   * @example
   * screen({ ...entries, refresh: 10 })
   */
  refresh?: number
  /**
   * The buttons above the table, by name.
   *
   * @example
   * declare const clear: Action
   * screen({ ...entries, actions: { clear } })
   */
  actions?: Readonly<Record<string, Action>>
  /**
   * The entries of each row's menu, by name.
   *
   * @example
   * screen({ ...entries, rowActions: { remove } })
   */
  rowActions?: Readonly<Record<string, Action>>
}

/**
 * Declares a screen for a module's `screens`. It returns its argument, and only serves to type the
 * values of `filters`.
 *
 * @example
 * screen({
 *   name: 'entries',
 *   title: 'Guestbook',
 *   columns: { name: 'Name', message: 'Message' },
 *   rows: () => sql`SELECT * FROM guestbook`,
 * })
 */
export function screen<F extends Fields = Record<never, never>>(definition: Screen<F>): Screen {
  return definition as Screen
}

/**
 * Declares an action for a screen's `actions` or `rowActions`. It returns its argument, and only
 * serves to type the values of `fields`.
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
