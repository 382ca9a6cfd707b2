/** Tries the CDN with pages whose text is new each time that the worker is asked: the same text is a stored copy. */
import { randomUUID } from 'node:crypto'
import type { CronProbe, Probe } from '../../core/protocol/operations.ts'
import type { Client } from '../client.ts'
import { Failure } from '../command-line.ts'
import { progress } from '../progress.ts'
import { comesTrue, failed, passed, type Verdict } from './outcome.ts'

const STORE_MS = 10_000
const PURGE_MS = 20_000
/** Two of cron's minutes, and some to spare. */
const CRON_MS = 150_000
const ATTEMPTS = 2

/** Has the CDN store a new page. Returns a function that tells whether that copy is gone. */
async function store(
  client: Client,
  probe: Probe,
  signal: AbortSignal,
): Promise<() => Promise<boolean>> {
  const path = `/api/probe/pages/${probe}?${randomUUID()}`
  let copy = await client.visit(path)
  const isKept = async (): Promise<boolean> => {
    const earlier = copy
    copy = await client.visit(path)
    return copy === earlier
  }
  if (await comesTrue(isKept, STORE_MS, signal))
    return async () => (await client.visit(path)) !== copy
  throw new Failure(
    `The CDN did not store a page within ${STORE_MS / 1000} s. Does a middleware set a cookie or Cache-Control?`,
  )
}

export async function checkStore(client: Client, signal: AbortSignal): Promise<Verdict> {
  const start = Date.now()
  await store(client, 'control', signal)
  return passed('The CDN stores a page', start)
}

/**
 * Only `purge` names the page's tag. A control page, which nobody purges, tells that from an eviction
 * or from an editor's purge of everything.
 */
async function purges(
  client: Client,
  probe: Probe,
  signal: AbortSignal,
  purge: () => Promise<void>,
): Promise<number | undefined> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const isControlGone = await store(client, 'control', signal)
    const isGone = await store(client, probe, signal)
    const start = Date.now()
    await purge()
    if (!(await comesTrue(isGone, PURGE_MS, signal))) return undefined
    if (!(await isControlGone())) return start
  }
  throw new Failure(
    'Pages that this check did not purge left the CDN too, so it cannot tell. Try again while nobody edits the site.',
  )
}

const notPurged = (from: string): string =>
  `The CDN still had the page ${PURGE_MS / 1000} s after a purge from ${from}.`

export async function checkRequestPurge(client: Client, signal: AbortSignal): Promise<Verdict> {
  const start = await purges(client, 'request', signal, () => client.call('POST', '/probe/request'))
  return start
    ? passed('A purge from a request reaches it', start)
    : failed(`${notPurged('a request')} Visitors get old pages for up to a day.`)
}

export async function checkCronPurge(client: Client, signal: AbortSignal): Promise<Verdict> {
  let state: CronProbe | undefined
  const hasRun = async (): Promise<boolean> => {
    progress('Waiting for cron, which runs each minute')
    state = await client.call<CronProbe>('GET', '/probe/cron')
    return state.pending === 0
  }
  const purge = async (): Promise<void> => {
    await client.call('POST', '/probe/cron')
    if (await comesTrue(hasRun, CRON_MS, signal)) return
    throw new Failure(
      `Cron did not run within ${CRON_MS / 1000} s. It needs crons = ["* * * * *"] under [triggers], and a new trigger takes up to 15 minutes.`,
    )
  }
  const withdraw = (): Promise<void> => client.call('DELETE', '/probe/cron')
  // A run that was killed may have left its purge.
  await withdraw()
  const start = await purges(client, 'cron', signal, purge).finally(withdraw)
  if (start) return passed('A purge from cron reaches it, counting the wait for cron', start)
  await hasRun()
  return failed(
    `${state?.error ? `A purge from cron failed. ${state.error}.` : notPurged('cron')} A page that is published on schedule can stay old.`,
  )
}
