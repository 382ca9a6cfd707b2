/** A module's screen, drawn from the data that it declares. */

import type { ComponentChildren, JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type {
  Column,
  Row,
  RowId,
  ScreenData,
  ScreenLink,
  ScreenReport,
} from '../../core/protocol/screens.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { ModuleFields } from '../fields/module-fields.tsx'
import { api } from '../state/api.ts'
import { report } from '../state/notices.ts'
import { refreshPages } from '../state/pages.ts'
import { allowedScreens, translate } from '../state/site.ts'
import { Loaded, useLoad, usePolling } from '../ui/load.tsx'
import type { Commands } from '../ui/menu.tsx'
import { Screen } from '../ui/screen.tsx'
import { nameOfRow, Pager, showCell, Table } from '../ui/table.tsx'
import { runAction } from './module-action.tsx'
import { useColumns } from './module-columns.tsx'
import { BarChart, showReport } from './module-report.tsx'

const Summary = ({ summary }: Pick<ScreenData, 'summary'>): JSX.Element => (
  <dl class="summary">
    {summary.map(({ label, value, type }) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{showCell(value, type)}</dd>
      </div>
    ))}
  </dl>
)

function Tabs({ link }: { link: ScreenLink }): JSX.Element | null {
  const siblings = allowedScreens().filter(({ group }) => group && group === link.group)
  return siblings.length < 2 ? null : (
    <nav class="tabs" aria-label={link.group}>
      {siblings.map(({ path, title }) => (
        <a
          key={path}
          href={`#/screens/${path}`}
          aria-current={path === link.path ? 'page' : undefined}
        >
          {translate(title)}
        </a>
      ))}
    </nav>
  )
}

export function ModuleScreen({ link }: { link: ScreenLink }): JSX.Element {
  const [filters, setFilters] = useState<Stored>({})
  /** The last id of each page of rows before this one. */
  const [cursors, setCursors] = useState<RowId[]>([])
  const base = `/screens/${link.path}`
  const query = new URLSearchParams({ filters: JSON.stringify(filters) })
  const after =
    cursors.length > 0 ? `&after=${encodeURIComponent(JSON.stringify(cursors.at(-1)))}` : ''
  const data = useLoad(
    () => api<ScreenData>('GET', `${base}?${query}${after}`),
    [String(query), after],
    Object.keys(filters).length > 0 ? 200 : 0,
  )
  const {
    columns = [],
    actions = [],
    rowActions = [],
    rows = [],
    refresh,
    summary,
  } = data.value ?? {}
  const { shown, choose } = useColumns(link.path, columns)
  usePolling(data, refresh ? refresh * 1000 : false)
  // Work that a screen watches, such as an import, may change pages too.
  useEffect(() => void (refresh && refreshPages()), [JSON.stringify(summary)])

  const run = (path: string, row?: Row): Promise<void> =>
    runAction(`${base}/${path}`, row && { id: row.id, name: nameOfRow(row, columns) })
      .then(refreshPages)
      .catch(report)
      .finally(data.reload)
  const commandsFor = (row: Row): Commands => [
    rowActions.map(({ name, label, icon }) => ({
      label: translate(label),
      icon,
      run: () => run(`rowActions/${name}`, row),
    })),
  ]
  const open = ({ id }: Row): Promise<unknown> =>
    api<ScreenReport>('GET', `${base}/details?id=${encodeURIComponent(JSON.stringify(id))}`).then(
      showReport,
      report,
    )
  const drawOpener = (row: Row, column: Column): ComponentChildren =>
    column === shown[0] ? (
      <button type="button" class="link" aria-haspopup="dialog" onClick={() => open(row)}>
        {showCell(row[column.name], column.type, row.currency) || '–'}
      </button>
    ) : undefined
  const chosen = choose
    ? `&columns=${encodeURIComponent(JSON.stringify(shown.map(({ name }) => name)))}`
    : ''
  // Its field says so in better words than the API's.
  const isMistyped = data.value?.filters.some(
    ({ name, type }) => type === 'number' && typeof filters[name] === 'string',
  )
  const title = translate(link.title)
  const tools = (
    <>
      {rows.length > 0 && (
        <a href={`/api${base}/csv?${query}${chosen}`} download>
          Export as CSV
        </a>
      )}
      {choose && (
        <button type="button" onClick={choose}>
          Columns…
        </button>
      )}
      {actions.map(({ name, label }) => (
        <button key={name} type="button" onClick={() => run(`actions/${name}`)}>
          {translate(label)}
        </button>
      ))}
    </>
  )
  return (
    <Screen title={title} tools={tools} wide>
      <Tabs link={link} />
      <Loaded load={data}>
        {(value) => (
          <>
            {value.filters.length > 0 && (
              <search>
                <ModuleFields
                  fields={value.filters.map((field) => ({ columnWidth: 33, ...field }))}
                  values={filters}
                  onChange={(update) => {
                    setFilters(update)
                    setCursors([])
                  }}
                />
              </search>
            )}
            {data.error && !isMistyped && (
              <p class="error" role="alert">
                {data.error}
              </p>
            )}
            {value.summary.length > 0 && <Summary summary={value.summary} />}
            {value.charts.length > 0 && (
              <div class="charts">
                {value.charts.map((chart) => (
                  <BarChart key={chart.title} {...chart} />
                ))}
              </div>
            )}
            {rows.length === 0 ? (
              <p class="empty card">
                {Object.values(filters).some((each) => each && !isEmpty(each))
                  ? 'No row matches the filters.'
                  : translate(value.empty)}
              </p>
            ) : (
              <Table
                label={`Rows of ${title}`}
                columns={shown}
                draw={value.hasDetails ? drawOpener : undefined}
                rows={rows}
                commandsFor={rowActions.length > 0 ? commandsFor : undefined}
              />
            )}
            <Pager
              onBack={cursors.length > 0 && (() => setCursors(cursors.slice(0, -1)))}
              onNext={
                value.more &&
                (() => setCursors([...new Set([...cursors, rows.at(-1)?.id as RowId])]))
              }
            />
          </>
        )}
      </Loaded>
    </Screen>
  )
}
