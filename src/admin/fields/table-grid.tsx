/** A table that is stored as text, edited cell by cell. */

import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { parseTable, printTable, tableRows } from '../../core/markup/table-text.ts'
import { IconButton } from '../ui/icon.tsx'
import { keysOf } from '../ui/keys.ts'
import type { Commands } from '../ui/menu.tsx'
import { openMenu } from '../ui/menu.tsx'
import { tableCommands } from '../ui/table-commands.ts'
import type { ControlProps } from './control.ts'

type Rows = string[][]
type Cell = [row: number, column: number]

const blank = (length: number): string[] => Array.from({ length }, () => '')

function rowsIn(value: unknown): Rows {
  const text = String(value ?? '')
  if (!text) return [blank(2), blank(2)]
  const rows = parseTable(text)
  // People put spaces around their bars.
  return !text.includes('\t') && rows[0]?.[1] !== undefined
    ? rows.map((row) => row.map((cell) => cell.trim()))
    : rows
}

/** Writes cells over a table from one cell on. It grows as needed. */
function overlaid(rows: Rows, [top, left]: Cell, cells: Rows): Rows {
  const width = Math.max(rows[0]?.length ?? 0, left + (cells[0]?.length ?? 0))
  return Array.from({ length: Math.max(rows.length, top + cells.length) }, (_, y) =>
    blank(width).map((_, x) => cells[y - top]?.[x - left] ?? rows[y]?.[x] ?? ''),
  )
}

/** Without a Markdown table's outer bars and its line of dashes. */
const pastedRows = (text: string): Rows =>
  tableRows(
    text.includes('\t')
      ? text
      : text.replace(/^ *\||\| *$/gm, '').replace(/^[ :|-]*-{3}[ :|-]*$/m, ''),
  )

export function TableGrid({ value, aria, writing, onChange }: ControlProps): JSX.Element {
  const element = useRef<HTMLFieldSetElement>(null)
  const [target, goTo] = useState<Cell | undefined>(undefined)
  const current = useRef<Cell>([0, 0])
  const rows = rowsIn(value)
  const width = rows[0]?.length ?? 0
  useLayoutEffect(() => {
    if (target)
      element.current
        ?.querySelector('table')
        ?.rows[target[0]]?.cells[target[1]]?.querySelector('textarea')
        ?.focus()
  }, [target])

  function change(next: Rows, focus?: Cell): void {
    onChange(() => printTable(next))
    if (focus)
      goTo([Math.min(focus[0], next.length - 1), Math.min(focus[1], (next[0]?.length ?? 1) - 1)])
  }
  const addRow = (at: number): void => change(rows.toSpliced(at, 0, blank(width)), [at, 0])
  const addColumn = (at: number): void =>
    change(
      rows.map((row) => row.toSpliced(at, 0, '')),
      [0, at],
    )
  const commands = ([y, x]: Cell): Commands =>
    tableCommands({
      addRow: (side) => addRow(y + side),
      addColumn: (side) => addColumn(x + side),
      removeRow: rows.length > 1 && (() => change(rows.toSpliced(y, 1), [y, x])),
      removeColumn:
        width > 1 &&
        (() =>
          change(
            rows.map((row) => row.toSpliced(x, 1)),
            [y, x],
          )),
    })

  function onKeyDown(event: KeyboardEvent, [y, x]: Cell): void {
    if (keysOf(event) !== 'Enter' || event.isComposing) return
    event.preventDefault()
    if (y + 1 < rows.length) goTo([y + 1, x === width - 1 ? 0 : x])
    else addRow(rows.length)
  }

  function onPaste(event: ClipboardEvent, cell: Cell): void {
    const text = event.clipboardData?.getData('text/plain') ?? ''
    if (!/[\t\n]/.test(text.trim())) return
    event.preventDefault()
    const cells = pastedRows(text)
    change(overlaid(value ? rows : [], value ? cell : [0, 0], cells))
  }

  return (
    <fieldset ref={element} class="picker" {...aria}>
      <div class="cells">
        <table dir={writing.dir === 'rtl' ? 'rtl' : undefined}>
          <tbody>
            {rows.map((row, y) => (
              <tr key={y}>
                {row.map((text, x) => (
                  <td key={x}>
                    <textarea
                      {...writing}
                      rows={1}
                      aria-label={`Row ${y + 1}, column ${x + 1}`}
                      value={text}
                      onInput={({ currentTarget }) =>
                        change(overlaid(rows, [y, x], [[currentTarget.value]]))
                      }
                      onFocus={() => {
                        current.current = [y, x]
                      }}
                      onKeyDown={(event) => onKeyDown(event, [y, x])}
                      onPaste={(event) => onPaste(event, [y, x])}
                    />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="inline">
        <button type="button" onClick={() => addRow(rows.length)}>
          Add a row
        </button>
        <button type="button" onClick={() => addColumn(width)}>
          Add a column
        </button>
        <IconButton
          icon="more"
          label="Rows and columns"
          onClick={(event) => openMenu(event.currentTarget, commands(current.current))}
        />
      </div>
      <p class="notes">
        Enter goes to the next row, and Shift + Enter breaks a line. You can paste from a
        spreadsheet.
      </p>
    </fieldset>
  )
}
