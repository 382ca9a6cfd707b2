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

export interface Column {
  name: string
  label: Label
  /**
   * A `date` is milliseconds or ISO text, which the editor shows in its reader's time zone. `money` is
   * in the currency that the column `currency` has.
   */
  type: 'text' | 'number' | 'date' | 'money'
  /** It is shown only to those who choose it. */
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

/** Bars over time, or over anything else. */
export interface Chart {
  title: string
  /** For amounts of money. */
  currency?: string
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
