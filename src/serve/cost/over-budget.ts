/** What becomes of a request for which its client's budget has no room. */

import { HttpError } from '../../core/utils/errors.ts'
import type { Database } from '../../db/database.ts'
import type { HonoContext } from '../http/hono.ts'
import { messagePage } from '../render/status-page.ts'
import { authorize, scopeOf } from '../sessions/caller.ts'
import { signedIn } from '../sessions/session-cookie.ts'
import type { Budget, Budgets } from './budgets.ts'
import { RateLimitError } from './meter.ts'

/** How long a request waits for its client's others. */
const PATIENCE_MS = 5_000
const POLL_MS = 25
/** A share that is held for longer belongs to a cancelled request. */
const ABANDONED_MS = 30_000

const MESSAGES = {
  en: 'Too many requests. Please try again {when}.',
  de: 'Zu viele Anfragen. Bitte versuchen Sie es {when} noch einmal.',
}

/** Without a cookie or a token it reads nothing, and for a made-up one it finds no row. */
export async function isStaff(c: HonoContext, db: Database): Promise<boolean> {
  if (!/^Bearer /i.test(c.req.header('Authorization') ?? '')) {
    const user = await signedIn(c, db)
    return user !== undefined && scopeOf(user) !== null
  }
  try {
    return (await authorize(c, db, 'anyone')).scope !== null
  } catch (error) {
    // The site takes no tokens.
    if (error instanceof HttpError) return false
    throw error
  }
}

class TooManyRequests extends RateLimitError {
  constructor(waitMs: number) {
    const seconds = Math.floor(waitMs / 1000) + 1
    super(429, `Too many requests. Try again in ${seconds} s.`)
    this.retryAfter = seconds
  }

  page(code: string): string {
    const language = code.startsWith('de') ? 'de' : 'en'
    const minutes = Math.ceil((this.retryAfter ?? 0) / 60)
    const when = new Intl.RelativeTimeFormat(language).format(minutes, 'minute')
    return String(messagePage(429, MESSAGES[language].replace('{when}', when), language).body)
  }
}

/** Once in a period, since a crawler that obeys `Retry-After` runs out again with each page. */
function logOnce({ rows, period }: Budgets, budget: Budget, client: string): void {
  if (budget.loggedAt !== undefined && Date.now() - budget.loggedAt < period) return
  budget.loggedAt = Date.now()
  console.warn(
    `${client} has used up its budget of ${rows.toLocaleString('en')} D1 rows, and gets 429 for uncached requests until it refills. rateLimit of createWorker() sets the budget.`,
  )
}

/**
 * Throws for a budget that is empty. One that is only held by requests under way is waited for, since a
 * page with many images has those too. `reserve` is called in the tick in which there is room.
 */
export async function waitForRoom(
  budgets: Budgets,
  client: string,
  reserve: () => void,
): Promise<void> {
  // Requests share no promise, so each checks again and again.
  for (const until = Date.now() + PATIENCE_MS; ; await scheduler.wait(POLL_MS)) {
    const budget = budgets.of(client)
    for (const share of budget.pending)
      if (Date.now() - share.since > ABANDONED_MS) budget.pending.delete(share)
    if (budgets.hasRoom(budget)) return reserve()
    const wait = budget.fullAt - budgets.period - Date.now()
    if (wait >= 0) {
      logOnce(budgets, budget, client)
      throw new TooManyRequests(wait)
    }
    if (Date.now() >= until) throw new TooManyRequests(0)
  }
}
