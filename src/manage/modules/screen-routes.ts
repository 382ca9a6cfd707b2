/** The routes through which the editor draws a screen, exports it and runs its actions. */

import * as v from 'valibot'
import { html, raw } from '../../core/html/html.ts'
import { toStream } from '../../core/html/stream.ts'
import type { Column, Row, RowId, ScreenData } from '../../core/protocol/screens.ts'
import { firstLanguage } from '../../core/schema/field.ts'
import { csvLine } from '../../core/utils/csv.ts'
import { recordSchema, type Stored } from '../../core/utils/json.ts'
import { identifier, joined, limitOf, sql } from '../../core/utils/sql.ts'
import { formatTimestampIn } from '../../core/utils/zones.ts'
import { loadKey } from '../../module/load.ts'
import { type ModuleRoute, route } from '../../module/route.ts'
import type { Screen, ScreenContext } from '../../module/screen.ts'
import type { InstalledModule } from '../../serve/module.ts'
import type { Route } from '../route.ts'
import { toRoute } from './routes.ts'
import { accessOf, formOf, offered, runAction } from './screen-actions.ts'
import { linkTo } from './screen-links.ts'
import { toColumns, toReport } from './screen-tables.ts'

const ROWS_PER_PAGE = 100
/**
 * Rows that one query reads for a screen's CSV export.
 * @example The free plan allows 50 queries, so an export has at most about 200,000 rows there.
 */
const ROWS_PER_BATCH = 5_000

const json = <Schema extends v.GenericSchema>(schema: Schema) =>
  v.optional(v.pipe(v.string(), v.parseJson(), schema))
const rowId = v.union([v.string(), v.number()])

type Filtered = Parameters<Screen['rows']>[0]

async function withColumns(
  { columns }: Screen,
  ctx: Omit<Filtered, 'columns' | 'isExport'>,
  isExport = false,
): Promise<Filtered> {
  const declared = typeof columns === 'function' ? await columns({ ...ctx, isExport }) : columns
  return { ...ctx, isExport, columns: toColumns(declared) }
}

/** Only the declared columns leave the database. SQLite pushes the condition on `id` into the query. */
function reader(
  screen: Screen,
  ctx: Filtered,
): (after: RowId | undefined, limit: number) => Promise<Row[]> {
  const columns = joined(
    [...new Set(['id', ...ctx.columns.map(({ name }) => name)])].map(
      (name) => sql`rows.${identifier(name)} AS ${identifier(name)}`,
    ),
  )
  const [isAhead, order] = screen.ascending ? [sql`>`, sql`ASC`] : [sql`<`, sql`DESC`]
  return (after, limit) =>
    ctx.db.read(sql<Row>`
      SELECT ${columns} FROM (${screen.rows({ ...ctx, after })}
      ) AS rows WHERE ${after === undefined ? sql`true` : sql`id ${isAhead} ${after}`} ORDER BY rows.id ${order} ${limitOf(limit)}`)
}

async function load(
  screen: Screen,
  ctx: ScreenContext,
  given: Stored,
  after: RowId | undefined,
): Promise<ScreenData> {
  const form = formOf(ctx, screen.filters)
  const filtered = await withColumns(screen, { ...ctx, filters: form.read(given) })
  const [rows, summary = {}, charts = [], actions, rowActions] = await Promise.all([
    reader(screen, filtered)(after, ROWS_PER_PAGE + 1),
    screen.summary?.(filtered),
    screen.charts?.(filtered),
    offered(screen, screen.actions, ctx),
    offered(screen, screen.rowActions, ctx),
  ])
  return {
    columns: [...filtered.columns],
    filters: form.describe(),
    summary: Object.entries(summary).flatMap(([label, value]): ScreenData['summary'] => {
      if (value instanceof Date) return [{ label, value: value.getTime(), type: 'date' }]
      return value == null
        ? []
        : [{ label, value, type: typeof value === 'number' ? 'number' : 'text' }]
    }),
    charts,
    hasDetails: screen.details !== undefined,
    rows: rows.slice(0, ROWS_PER_PAGE),
    more: rows.length > ROWS_PER_PAGE,
    empty: screen.empty ?? 'There is nothing to show.',
    refresh: screen.refresh ?? null,
    actions,
    rowActions,
  }
}

/** An amount never goes without its currency. */
function chosenColumns(
  columns: readonly Column[],
  names: readonly string[] | undefined,
): readonly Column[] {
  if (!names) return columns
  const hasMoney = columns.some(({ name, type }) => type === 'money' && names.includes(name))
  return columns.filter(({ name }) => names.includes(name) || (hasMoney && name === 'currency'))
}

async function exportCsv(
  screen: Screen,
  ctx: ScreenContext,
  given: Stored,
  chosen?: readonly string[],
): Promise<Response> {
  const filtered = await withColumns(
    screen,
    {
      ...ctx,
      filters: formOf(ctx, screen.filters).read(given),
    },
    true,
  )
  const read = reader(screen, filtered)
  const columns = chosenColumns(filtered.columns, chosen)
  const lineOf = (row: Row): string =>
    csvLine(
      columns.map(({ name, type }) => {
        const cell = row[name] ?? null
        return type === 'date' && typeof cell === 'number'
          ? formatTimestampIn(cell, ctx['~site'].timeZone)
          : cell
      }),
    )
  // Read before the status is sent, so that an outage is a 503 and not a broken download.
  const first = await read(undefined, ROWS_PER_BATCH)
  async function* batches(): AsyncGenerator<unknown> {
    for (let rows = first; ; rows = await read(rows.at(-1)?.id, ROWS_PER_BATCH)) {
      yield raw(rows.map(lineOf).join(''))
      if (rows.length < ROWS_PER_BATCH) return
    }
  }
  // By the mark at its start, Excel knows that it is UTF-8.
  const head = raw(`\ufeff${csvLine(columns.map(({ label }) => firstLanguage(label)))}`)
  return ctx.c.body(toStream(html`${head}${batches()}`), 200, {
    'Content-Type': 'text/csv; charset=utf-8',
    'Content-Disposition': `attachment; filename="${screen.name}.csv"`,
    'X-Content-Type-Options': 'nosniff',
  })
}

function routesOf(module: string, screen: Screen): ModuleRoute[] {
  const link = linkTo(module, screen)
  const path = `/api/screens/${link.path}`
  const title = firstLanguage(screen.title)
  const detailRoutes = [screen.details ?? []].flat().map((details) =>
    route({
      method: 'GET',
      path: `${path}/details`,
      access: link.access,
      summary: `${title}: returns one row's details`,
      description: 'Returns the details of one row of a screen. `id` is JSON.',
      example: { query: { id: '12' } },
      query: v.object({ id: json(rowId) }),
      returns: 'application/json',
      handle: async (ctx) => toReport(await details({ ...ctx, id: ctx.query.id ?? '' })),
    }),
  )
  const actionRoutes = (['actions', 'rowActions'] as const).flatMap((kind) =>
    Object.entries(screen[kind] ?? {}).map(([name, action]) =>
      route({
        method: 'POST',
        path: `${path}/${kind}/${name}`,
        access: accessOf(screen, action),
        summary: `${title}: ${firstLanguage(action.label)}`,
        description: `Runs one of a screen's ${kind === 'actions' ? 'actions' : 'row actions, on the row with this `id`'}. \`steps\` has the values that were entered in each dialog so far. The response has the next \`dialog\`, or the result.`,
        example: { body: { ...(kind === 'rowActions' && { id: 12 }), steps: [] } },
        body: v.strictObject({
          id: kind === 'actions' ? v.optional(rowId, '') : rowId,
          steps: v.optional(v.array(recordSchema), []),
        }),
        returns: 'application/json',
        handle: (ctx) => runAction(action, { ...ctx, id: ctx.body.id }, ctx.body.steps),
      }),
    ),
  )
  return [
    route({
      method: 'GET',
      path,
      access: link.access,
      summary: `${title}: lists rows`,
      description:
        'Lists up to 100 rows of a screen, with its columns and actions. `filters` is JSON, and so is `after`, the id of the last row that you have.',
      query: v.object({ filters: json(recordSchema), after: json(rowId) }),
      returns: 'application/json',
      handle: (ctx) => load(screen, ctx, ctx.query.filters ?? {}, ctx.query.after),
    }),
    route({
      method: 'GET',
      path: `${path}/csv`,
      access: link.access,
      summary: `${title}: exports rows as CSV`,
      description:
        'Exports all rows of a screen that match the `filters`, as CSV. `filters` is JSON, and `columns` is a JSON list of names.',
      query: v.object({ filters: json(recordSchema), columns: json(v.array(v.string())) }),
      returns: 'text/csv',
      handle: (ctx) => exportCsv(screen, ctx, ctx.query.filters ?? {}, ctx.query.columns),
    }),
    ...detailRoutes,
    ...actionRoutes,
  ]
}

export async function screenRoutes(module: InstalledModule): Promise<Route[]> {
  const screens = (await loadKey(module.definition, 'screens')) ?? []
  return screens
    .flatMap((screen) => routesOf(module.name, screen))
    .map((each) => toRoute(module, each))
}
