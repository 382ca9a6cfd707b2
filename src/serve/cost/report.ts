/** Under `flexedge dev`: logs a request that reads many rows, with its heaviest reads. */

import type { Site } from '../../core/schema/site.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Purpose } from '../../db/purpose.ts'
import type { HonoContext } from '../http/hono.ts'
import type { Invocation } from '../invocation.ts'
import { adviceFor } from './advice.ts'

const MAX_QUIET_ROWS = 1_000
const MAX_READS_SHOWN = 3
/** A read is named only if it has this part of the total. */
const MIN_SHARE = 0.1
const MAX_QUOTED = 200
/** A stream that has asked for nothing in this time counts as ended. */
const QUIET_MS = 100

interface Read {
  rows: number
  statement: Sql
  purpose: Purpose | undefined
}

const rowsOf = (reads: readonly Read[]): number => reads.reduce((sum, { rows }) => sum + rows, 0)

/** On one line and without control characters, since a visitor may have typed it. */
function shortened(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  return line.length > MAX_QUOTED ? `${line.slice(0, MAX_QUOTED)}…` : line
}

function nameOf({ purpose, statement }: Read): string {
  if (!purpose) return 'other queries'
  switch (purpose.kind) {
    case 'page':
      return 'pages with their ancestors and references'
    case 'sitemap':
      return 'the sitemap'
    case 'module':
      return `the query ${shortened(statement.text)}`
    case 'search':
      return `the search for "${shortened(purpose.text)}"`
    default: {
      // `selector` escapes these in a path or a date, which is then hard to recognise.
      const written = purpose.query.text?.replace(/\\([/._-])/g, '$1') ?? ''
      // An empty selector that was spliced in leaves its comma.
      const text = shortened(written.replace(/,\s*(?=,|$)/g, ''))
      return `the ${purpose.kind} ${text ? `of "${text}"` : 'without a selector, as of page.children()'}`
    }
  }
}

function describe(request: string, reads: readonly Read[], site: Site): string {
  const total = rowsOf(reads)
  const lines = [...Map.groupBy(reads, nameOf)]
    .map(([name, same]) => ({ name, same, rows: rowsOf(same) }))
    .sort((a, b) => b.rows - a.rows)
    .filter(({ rows }, index) => index === 0 || rows >= total * MIN_SHARE)
    .slice(0, MAX_READS_SHOWN)
    .flatMap(({ name, same, rows }) => {
      const { purpose } = same.reduce((most, each) => (each.rows > most.rows ? each : most))
      const advice = purpose ? adviceFor(purpose, site) : []
      return [`  ${rows.toLocaleString('en')} for ${name}`, ...advice.map((each) => `    ${each}`)]
    })
  return [`${request} read ${total.toLocaleString('en')} rows of D1:`, ...lines].join('\n')
}

/** Gives the function to call in place of `release`, once the request has its response. */
export function watchCost(
  { req }: HonoContext,
  { db, execution }: Invocation,
  release: () => void,
): () => void {
  const { pathname, search } = new URL(req.url)
  const purposes = new Map<Sql, Purpose>()
  const reads: Read[] = []
  const trips: Promise<unknown>[] = []
  let isAnswered = false
  let isWaiting = false

  async function reportWhenQuiet(): Promise<void> {
    isWaiting = true
    for (let seen = -1; seen < trips.length; await scheduler.wait(QUIET_MS)) {
      seen = trips.length
      await Promise.all(trips)
    }
    isWaiting = false
    console.warn(describe(`${req.method} ${pathname}${search}`, reads.splice(0), db.site))
  }
  function check(): void {
    if (!isAnswered || isWaiting || rowsOf(reads) <= MAX_QUIET_ROWS) return
    const reported = reportWhenQuiet().catch(console.error)
    execution?.waitUntil(reported)
  }

  db.purposes = purposes
  db.observers.push((answer, statements) => {
    const note = (results: D1Result[]): void => {
      for (const [index, statement] of statements.entries()) {
        const rows = results[index]?.meta.rows_read ?? 0
        reads.push({ rows, statement, purpose: purposes.get(statement) })
      }
      check()
    }
    trips.push(answer.then(note, () => {}))
  })
  return () => {
    release()
    isAnswered = true
    check()
  }
}
