/** What the API says of modules' screens, which the editor draws. */
import type { FieldDescription } from '../schema/describe.ts'
import type { Label } from '../schema/field.ts'
import type { Scope } from './users.ts'

/** An entry in the editor's sidebar. Its data is at `/api/screens/<path>`. */
export interface ScreenLink {
  path: string
  title: Label
  icon: string
  access: Scope
}

export interface Column {
  name: string
  label: Label
  /** A `date` is milliseconds or ISO text, which the editor shows in its reader's time zone. */
  type: 'text' | 'number' | 'date'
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

export interface ScreenData {
  columns: Column[]
  filters: FormField[]
  summary: { label: string; value: Cell; type: Column['type'] }[]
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
  fields: FormField[]
  submit: Label
}

/** With a dialog, the action is sent again with what is entered there as one more step. */
export interface ActionResult {
  dialog?: ActionDialog
  message?: string
}
