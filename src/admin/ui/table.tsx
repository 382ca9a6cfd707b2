import type { ComponentChildren, JSX } from 'preact'
import type { Cell, Column, Row } from '../../protocol/screens.ts'
import { parseMoment } from '../../utils/time.ts'
import { translate } from '../state/site.ts'
import { IconButton } from './icon.tsx'
import { type Commands, openMenu } from './menu.tsx'
import { showTime } from './time.ts'

/** What is no date is shown as it is. */
export function showCell(cell: Cell | undefined, type: Column['type']): ComponentChildren {
  if (type === 'number' && typeof cell === 'number')
    return cell.toLocaleString(undefined, { maximumFractionDigits: 10 })
  if (type !== 'date' || cell == null) return cell
  const date = new Date(typeof cell === 'string' ? parseMoment(cell) : cell)
  return Number.isNaN(date.getTime()) ? cell : showTime(date.toISOString())
}

export const nameOfRow = (row: Row, [first]: readonly Column[]): string =>
  String((first?.type === 'text' && row[first.name]) || row.id).slice(0, 60)

interface Props {
  label: string
  columns: readonly Column[]
  rows: readonly Row[]
  /** Each row's menu. */
  commandsFor?(row: Row): Commands
}

export function Table({ label, columns, rows, commandsFor }: Props): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls sideways, which has to work by keyboard
    <section class="table" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ name, label, type }) => (
              <th key={name} scope="col" data-type={type}>
                {translate(label)}
              </th>
            ))}
            {commandsFor && (
              <th scope="col" data-type="menu">
                <span class="unseen">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              {columns.map(({ name, type }) => (
                <td key={name} data-type={type} dir="auto">
                  <div>{showCell(row[name], type)}</div>
                </td>
              ))}
              {commandsFor && (
                <td data-type="menu">
                  <IconButton
                    icon="more"
                    label={`Actions for ${nameOfRow(row, columns)}`}
                    onClick={(event) => openMenu(event.currentTarget, commandsFor(row))}
                  />
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  )
}
