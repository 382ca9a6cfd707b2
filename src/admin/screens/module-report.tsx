import type { JSX } from 'preact'
import type { Chart, ScreenReport } from '../../core/protocol/screens.ts'
import { translate } from '../state/site.ts'
import { ask } from '../ui/dialog.tsx'
import { Form } from '../ui/form.tsx'
import { showCell, Table } from '../ui/table.tsx'

/** What a module's screen shows beside its table: reports, details and charts. */

export const Findings = ({ title, text, tables }: ScreenReport): JSX.Element => (
  <>
    {text && <p class="lines">{translate(text)}</p>}
    {tables.map((table, index) => (
      <Table key={index} label={`${translate(title)}, table ${index + 1}`} {...table} />
    ))}
  </>
)

export const showReport = (report: ScreenReport): Promise<unknown> =>
  ask(
    translate(report.title),
    (answer) => (
      <Form action="Done" submit={() => answer()}>
        <Findings {...report} />
      </Form>
    ),
    report.tables.length > 0,
  )

export function BarChart({ title, currency, bars }: Chart): JSX.Element {
  const highest = Math.max(0, ...bars.map(([, value]) => value))
  const show = (value: number): string =>
    String(showCell(value, currency ? 'money' : 'number', currency))
  return (
    <figure class="chart">
      <figcaption>
        {title} <small>highest bar: {show(highest)}</small>
      </figcaption>
      <ol>
        {bars.map(([label, value]) => (
          <li
            key={label}
            title={`${label}: ${show(value)}`}
            style={{ '--share': Math.max(value, 0) / (highest || 1) }}
          >
            <span class="unseen">
              {label}: {show(value)}
            </span>
          </li>
        ))}
      </ol>
      <p class="notes" aria-hidden="true">
        <span>{bars[0]?.[0]}</span> <span>{bars.length > 1 && bars.at(-1)?.[0]}</span>
      </p>
    </figure>
  )
}
