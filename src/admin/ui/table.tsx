import type { ComponentChildren, JSX } from 'preact'
import type { Cell, Column, Row, RowId } from '../../core/protocol/screens.ts'
import { parseTimestamp } from '../../core/utils/time.ts'
import { translate } from '../state/site.ts'
import { Icon, IconButton } from './icon.tsx'
import { type Commands, openMenu } from './menu.tsx'
import { showTime } from './time.ts'

/** What is no date is shown as it is. */
export function showCell(
  cell: Cell | undefined,
  type: Column['type'],
  currency?: Cell,
): ComponentChildren {
  if (type === 'money' && typeof cell === 'number')
    return cell.toLocaleString(
      undefined,
      /^[a-z]{3}$/i.test(String(currency))
        ? { style: 'currency', currency: String(currency), maximumFractionDigits: 3 }
        : {},
    )
  if (type === 'number' && typeof cell === 'number')
    return cell.toLocaleString(undefined, { maximumFractionDigits: 10 })
  if (type !== 'date' || cell == null) return cell
  const date = new Date(typeof cell === 'string' ? parseTimestamp(cell) : cell)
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
  /** For a cell that is more than its value. */
  draw?(row: Row, column: Column): ComponentChildren
  /** `by` is a column's name, after a minus where it descends. */
  sorting?: { by: string; columns: readonly string[]; onSort(by: string): void }
  selection?: { ids: ReadonlySet<RowId>; onSelect(ids: Set<RowId>): void }
}

function Heading({
  column: { name, label, type },
  sorting,
}: Pick<Props, 'sorting'> & { column: Column }): JSX.Element {
  const order =
    sorting?.by === name ? 'ascending' : sorting?.by === `-${name}` ? 'descending' : undefined
  return (
    <th scope="col" data-type={type} aria-sort={order}>
      {sorting?.columns.includes(name) ? (
        <button
          type="button"
          class="link"
          onClick={() => sorting.onSort(order === 'ascending' ? `-${name}` : name)}
        >
          {translate(label)}
          {order && <Icon name={order === 'ascending' ? 'arrow-up' : 'arrow-down'} />}
        </button>
      ) : (
        translate(label)
      )}
    </th>
  )
}

export function Table({
  label,
  columns,
  rows,
  commandsFor,
  draw,
  sorting,
  selection,
}: Props): JSX.Element {
  function box(name: string, some: readonly Row[]): ComponentChildren {
    if (!selection) return null
    const { ids, onSelect } = selection
    const own = new Set(some.map(({ id }) => id))
    const isChecked = own.isSubsetOf(ids)
    return (
      <input
        type="checkbox"
        aria-label={name}
        checked={isChecked}
        onChange={() => onSelect(isChecked ? ids.difference(own) : ids.union(own))}
      />
    )
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls sideways, which has to work by keyboard
    <section class="table" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {selection && <td data-type="select">{box('Select all rows shown', rows)}</td>}
            {columns.map((column) => (
              <Heading key={column.name} column={column} sorting={sorting} />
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
              {selection && (
                <td data-type="select">{box(`Select ${nameOfRow(row, columns)}`, [row])}</td>
              )}
              {columns.map((column) => (
                <td key={column.name} data-type={column.type} dir="auto">
                  <div>
                    {draw?.(row, column) ?? showCell(row[column.name], column.type, row.currency)}
                  </div>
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

/** A way that is false leads nowhere. */
export function Pager({
  onBack,
  onNext,
  children,
}: Record<'onBack' | 'onNext', (() => void) | false> & {
  children?: ComponentChildren
}): JSX.Element | null {
  if (!onBack && !onNext) return null
  return (
    <div class="actions">
      <span class="notes">{children}</span>
      <button type="button" disabled={!onBack} onClick={onBack || undefined}>
        Previous
      </button>
      <button type="button" disabled={!onNext} onClick={onNext || undefined}>
        Next
      </button>
    </div>
  )
}
