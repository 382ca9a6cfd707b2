/** What the API says of modules' screens, which the editor draws. */
import type { FieldDescription } from '../schema/describe.ts'
import type { Label } from '../schema/field.ts'
import type { Scope } from '../schema/scope.ts'

/** An entry in the editor's sidebar. Its data is at `/api/screens/<path>`. */
export interface ScreenLink {
  path: string
  title: Label
  icon: string
  access: Scope
  /** Screens that have the same share an entry, and are tabs. */
  group?: string
}

/** A column of a screen. You declare it without `name`, and only `label` is required. */
export interface Column {
  /**
   * The column's name in the query, which is its key in `columns`.
   *
   * @example
   * const selected: Screen['rows'] = ({ columns }) =>
   *   sql`SELECT id, ${identifier(columns[0]?.name ?? 'name')} FROM guestbook`
   */
  name: string
  /**
   * The column's heading.
   *
   * @example
   * const columns: Screen['columns'] = { name: { label: 'Name' } }
   */
  label: Label
  /**
   * How the values are shown. The default is `'text'`. A `'date'` is milliseconds or ISO text, and
   * appears in the site's time zone, or the reader's for UTC. `'money'` is in the currency that the row's column
   * `currency` names.
   *
   * @example
   * const columns: Screen['columns'] = { total: { label: 'Total', type: 'money' } }
   */
  type: 'text' | 'number' | 'date' | 'money'
  /**
   * Hides the column at first. If any column is hidden, users can choose which columns they see.
   *
   * @example
   * const columns: Screen['columns'] = { name: 'Name', email: { label: 'Email', hidden: true } }
   */
  hidden?: boolean
}

export type Cell = string | number | null
export type RowId = string | number
export type Row = Readonly<Record<string, Cell>> & { id: RowId }

/** `initial` is what it has until someone changes it. */
export type FormField = FieldDescription & { initial?: unknown }

export interface ActionLink {
  name: string
  label: Label
  icon: string
}

/** A bar chart, as a screen's `charts` returns it. */
export interface Chart {
  /**
   * The chart's title.
   *
   * @example
   * const chart = { title: 'Entries by month', bars: [['May', 12]] }
   */
  title: string
  /**
   * The currency, if the values are amounts of money.
   *
   * @example
   * const chart = { title: 'Sales', currency: 'EUR', bars: [['May', 480]] }
   */
  currency?: string
  /**
   * A label and a value for each bar.
   *
   * @example
   * const chart = { title: 'Votes', bars: [['Oak', 2], ['Ash', 1]] }
   */
  bars: readonly (readonly [label: string, value: number])[]
}

/** A small table in a dialog. */
export interface TableData {
  columns: Column[]
  rows: Row[]
}

/** What an action has done, or a row's details. */
export interface ScreenReport {
  title: Label
  text?: Label
  tables: TableData[]
}

export interface ScreenData {
  columns: Column[]
  filters: FormField[]
  summary: { label: string; value: Cell; type: Column['type'] }[]
  charts: readonly Chart[]
  /** Whether a row can be opened. */
  hasDetails: boolean
  rows: Row[]
  /** Whether rows follow the last. */
  more: boolean
  empty: Label
  /** Seconds after which to ask again. */
  refresh: number | null
  actions: ActionLink[]
  rowActions: ActionLink[]
}

export interface ActionDialog {
  title: Label
  text?: Label
  tables: TableData[]
  fields: FormField[]
  submit: Label
}

/** With a dialog, the action is sent again with what is entered there as one more step. */
export interface ActionResult {
  dialog?: ActionDialog
  message?: string
  report?: ScreenReport
}
