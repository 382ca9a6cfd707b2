/** What the three reports share: their filters, their totals and their charts. Currencies are never added. */

import { field } from 'flexedge'
import { type ModuleContext, type Sql, type screen, sql } from 'flexedge/module'
import { sum } from '../purchase.ts'
import { PER_UNIT } from '../units.ts'

export const SALES = {
  group: 'Sales',
  icon: 'credit-card',
  access: 'admin',
  empty: 'Nothing has been sold yet.',
} as const

export const filtersFor = (text: string, date: string, amount: string) => ({
  text: field.text({ label: text, columnWidth: 28 }),
  from: field.date({ label: `${date} from`, columnWidth: 18 }),
  to: field.date({ label: `${date} to`, columnWidth: 18 }),
  least: field.number({ label: `${amount} from`, columnWidth: 18 }),
  most: field.number({ label: `${amount} to`, columnWidth: 18 }),
})

export interface Filters {
  text: string
  from: string | null
  to: string | null
  least: number | null
  most: number | null
}

export const hasText = ({ text }: Filters): boolean => text.trim() !== ''
export const hasDays = ({ from, to }: Filters): boolean => from !== null || to !== null
export const hasAmounts = ({ least, most }: Filters): boolean => least !== null || most !== null

/** For a column that is a day, or begins with one. */
export const withinDays = (column: Sql, { from, to }: Filters): Sql =>
  sql`${column} BETWEEN ${from ?? ''} AND ${`${to ?? ''}~`}`

export const withinAmounts = (column: Sql, filters: Filters): Sql =>
  hasAmounts(filters)
    ? sql`${column} BETWEEN ${Math.round((filters.least ?? -1e12) * PER_UNIT)} AND ${Math.round((filters.most ?? 1e12) * PER_UNIT)}`
    : sql`true`

/** The ids of the purchases that have words which begin with each of these. Quoted, they are never FTS5's syntax. */
export function purchasesWith(text: string): Sql {
  const phrases = (text.match(/[^\s\p{Cc}"]+/gu) ?? ['']).slice(0, 16).map((word) => `"${word}"*`)
  return sql`(SELECT rowid FROM member_search WHERE member_search MATCH ${phrases.join(' ')})`
}

/** `sums` has the columns `currency`, `purchases`, `renewals`, `paid` and `refunded`. */
export async function totalsOf(
  { db }: ModuleContext,
  sums: Sql,
): Promise<Record<string, string | number>> {
  const rows = await db.read(sql<{
    currency: string
    purchases: number
    renewals: number
    paid: number
    refunded: number
  }>`
    SELECT currency, sum(purchases) AS purchases, sum(renewals) AS renewals, sum(paid) AS paid, sum(refunded) AS refunded
    FROM (${sums}) GROUP BY currency ORDER BY currency`)
  const show = (amount: number, currency: string): string =>
    (amount / PER_UNIT).toLocaleString('en', {
      style: 'currency',
      currency,
      maximumFractionDigits: 3,
    })
  return Object.fromEntries([
    ['Purchases', sum(rows, ({ purchases }) => purchases)],
    ['Renewals', sum(rows, ({ renewals }) => renewals)],
    ...rows.flatMap(({ currency, paid, refunded }) => [
      [`Revenue in ${currency}`, show(paid - refunded, currency)],
      [`Refunded in ${currency}`, show(refunded, currency)],
    ]),
  ])
}

const DAY_MS = 24 * 60 * 60_000

/** The days, months or years from one day to another, as the beginnings that their days have in common. */
function periodsBetween(first: string, last: string): string[] {
  const [start, end] = [Date.parse(first), Date.parse(last)]
  const days = (end - start) / DAY_MS + 1
  const length = days <= 92 ? 10 : days <= 6 * 366 ? 7 : 4
  return [
    ...new Set(
      Array.from({ length: days }, (_, index) =>
        new Date(start + index * DAY_MS).toISOString().slice(0, length),
      ),
    ),
  ]
}

type Chart = Awaited<ReturnType<NonNullable<ReturnType<typeof screen>['charts']>>>[number]

/** One for each currency. `sums` has a `day` too. */
export async function chartsOf({ db }: ModuleContext, sums: Sql): Promise<Chart[]> {
  const rows = await db.read(sql<{ currency: string; day: string; net: number }>`
    SELECT currency, day, sum(paid - refunded) AS net FROM (${sums}) GROUP BY day, currency ORDER BY day`)
  const [first, last] = [rows[0], rows.at(-1)]
  if (!first || !last) return []
  const periods = periodsBetween(first.day, last.day)
  return [...Map.groupBy(rows, ({ currency }) => currency)]
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .map(([currency, own]) => {
      const byPeriod = Map.groupBy(own, ({ day }) => day.slice(0, periods[0]?.length))
      return {
        title: `Revenue in ${currency}`,
        currency,
        bars: periods.map(
          (period) =>
            [period, sum(byPeriod.get(period) ?? [], ({ net }) => net) / PER_UNIT] as const,
        ),
      }
    })
}

/** Whole payments by day, which triggers keep up to date. */
export const dailySums = (filters: Filters): Sql =>
  sql`SELECT * FROM member_revenue WHERE product = '' AND ${withinDays(sql`day`, filters)}`
