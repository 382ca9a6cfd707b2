/** The purge that `flexedge check --live` leaves for cron. Its queue is never opened, so no request can take it. */
import { type Sql, sql } from '../../core/utils/sql.ts'
import { cronName } from '../../db/queues.ts'

/** Where cron notes why it failed. Its next run forgets that. */
export const PROBE_CRON = cronName('check --live')

export const enqueueProbe = (): Sql => sql`INSERT OR IGNORE INTO outbox VALUES ('probe', '', 0)`

/** Gives a row if one was queued. */
export const takeProbe = (): Sql => sql`DELETE FROM outbox WHERE lane = 'probe' RETURNING 1`

export const probeState = (): Sql<{ pending: number; error: string | null }> => sql`
  SELECT (SELECT count(*) FROM outbox WHERE lane = 'probe') AS pending, (SELECT error FROM lanes WHERE name = ${PROBE_CRON}) AS error`
