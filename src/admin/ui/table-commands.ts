import type { Commands } from './menu.tsx'

/** Each acts on the cell with the caret. `side` is 0 for before it, and 1 for after. */
export interface TableActions {
  addRow(side: number): void
  addColumn(side: number): void
  removeRow: (() => void) | false
  removeColumn: (() => void) | false
}

/** For the table block and for tables in rich text alike. */
export const tableCommands = ({
  addRow,
  addColumn,
  removeRow,
  removeColumn,
}: TableActions): Commands => [
  [
    { label: 'Add a row above', icon: 'arrow-up', run: () => addRow(0) },
    { label: 'Add a row below', icon: 'arrow-down', run: () => addRow(1) },
    { label: 'Add a column before', icon: 'arrow-left', run: () => addColumn(0) },
    { label: 'Add a column after', icon: 'arrow-right', run: () => addColumn(1) },
  ],
  [
    removeRow && { label: 'Remove the row', icon: 'trash', run: removeRow },
    removeColumn && { label: 'Remove the column', icon: 'trash', run: removeColumn },
  ],
]
