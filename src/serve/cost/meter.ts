/** Admits a visitor's request to D1, and charges the rows that it reads to its client. */

import { clientNetwork } from '../../core/utils/client-network.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { rowsIn } from '../../db/database.ts'
import type { HonoContext } from '../http/hono.ts'
import type { Invocation } from '../invocation.ts'

/** An unknown address, or loopback. `::1` lies in the network of all zeros. */
const UNLIMITED_CLIENT = /^(?:$|(?:::ffff:)?127\.|0:0:0:0$)/

export abstract class RateLimitError extends HttpError {
  /** A page that reads nothing, in the language with this code. */
  abstract page(language: string): string
}

/** To be called once the request has its response. What a stream reads later is still charged. */
type Release = () => void

async function limit(c: HonoContext, invocation: Invocation): Promise<Release> {
  const { budgets } = invocation.runtime
  const request = c.req.raw
  const client = clientNetwork(request)
  let release: Release = () => {}
  if (!budgets || UNLIMITED_CLIENT.test(client)) return release

  const reserve = (): void => {
    const { pending } = budgets.of(client)
    const share = { since: Date.now() }
    pending.add(share)
    budgets.admitted.add(request)
    release = () => {
      pending.delete(share)
      budgets.admitted.delete(request)
    }
  }
  if (!budgets.admitted.has(request)) {
    if (budgets.hasRoom(budgets.of(client))) reserve()
    else {
      const { isStaff, waitForRoom } = await import('./over-budget.ts')
      if (await isStaff(c, invocation.db)) return release
      await waitForRoom(budgets, client, reserve)
    }
  }
  invocation.db.observers.push((results) => {
    const charged = results.then((each) => budgets.charge(client, rowsIn(each))).catch(() => {})
    // D1 bills a query though the client has hung up.
    invocation.execution?.waitUntil(charged)
  })
  return release
}

async function start(c: HonoContext, invocation: Invocation): Promise<Release> {
  const release = await limit(c, invocation)
  if (!invocation.env.FLEXEDGE_DEV) return release
  return (await import('./report.ts')).watchCost(c, invocation, release)
}

/** Rejects with a `RateLimitError` for a client that has nothing left, however often it is asked. */
export const startMeter = (c: HonoContext, invocation: Invocation): Promise<Release> =>
  (invocation.meter ??= start(c, invocation))

/** Runs `work` within its client's budget. */
export async function metered<Result>(
  c: HonoContext,
  invocation: Invocation,
  work: () => Promise<Result>,
): Promise<Result> {
  const release = await startMeter(c, invocation)
  return work().finally(release)
}
