/** Sends each change to one subscriber, as Standard Webhooks has it. */

import { messageOf } from '../../core/utils/errors.ts'
import { DAY_MS } from '../../core/utils/time.ts'
import { webhookQueueName } from '../../db/outbox.ts'
import type { Job, QueueResult } from '../../db/queues.ts'
import { timing } from '../../serve/cache/timing.ts'
import type { Queue } from './queue.ts'
import { postEvent } from './webhook-event.ts'

/** The range that the standard recommends. Only cron lives long enough for the longest. */
const TIMEOUT_MS = { shortest: 15_000, longest: 30_000 }
/** How long an invocation may deliver. `waitUntil` ends after 30 seconds, and the result is yet to be stored. */
const DELIVERING_MS = { request: 29_000, cron: 120_000 }
/** A new subscriber may be slow, so it is given most of a request's time. */
const ASSUMED_ANSWER_MS = 12_500

const OVERLOADED = [429, 502, 504]
const PAUSE_MS = { first: 60_000, longest: 3_600_000 }

export interface WebhookOptions {
  secrets: string | undefined
  /** How many share the invocation's subrequests. */
  subscribers: number
  trigger: 'request' | 'cron'
  /** When the invocation began its background work. */
  startedAt: number
}

/** An event that is cut off has to be sent again, so none is begun with less time than this. */
const timeNeeded = (answerMs: number): number =>
  Math.min(Math.max(2 * answerMs, TIMEOUT_MS.shortest), TIMEOUT_MS.longest)

const throttledUntil = (failures: number): number =>
  Date.now() + Math.min(PAUSE_MS.first * 2 ** failures, PAUSE_MS.longest)

function retryAfter(headers: Headers): number | undefined {
  const value = headers.get('Retry-After') ?? ''
  const at = /^\d+$/.test(value) ? Date.now() + Number(value) * 1000 : Date.parse(value)
  return at > Date.now() ? Math.min(at, Date.now() + DAY_MS) : undefined
}

/** Delivers in order, and stops at the first failure. All subscribers together make 40 requests at most. */
export const webhookQueue = (
  address: string,
  { secrets, subscribers, trigger, startedAt }: WebhookOptions,
): Queue => ({
  name: webhookQueueName(address),
  jobs: Math.max(Math.floor(20 / subscribers), 1),
  rounds: 2,
  workMs: DELIVERING_MS[trigger],
  async work({ jobs, failures, answerMs: lastAnswerMs }) {
    // By then no isolate serves the old page to a subscriber that comes for the new one.
    await scheduler.wait(timing.trust)
    const { host } = new URL(address)
    const done: Job[] = []
    let answerMs = lastAnswerMs ?? ASSUMED_ANSWER_MS
    let warning: string | undefined
    const end = (how?: Partial<QueueResult>): QueueResult => ({ done, answerMs, warning, ...how })

    for (const job of jobs) {
      const sentAt = Date.now()
      const timeout = Math.min(startedAt + DELIVERING_MS[trigger] - sentAt, TIMEOUT_MS.longest)
      // Requests leave a slow subscriber alone for a while. Cron does not.
      if (timeout < timeNeeded(answerMs))
        return end({ retryAt: sentAt + 2 * answerMs, isUntried: done.length === 0 })

      const signal = AbortSignal.timeout(timeout)
      try {
        const { ok, status, headers } = await postEvent(address, secrets, job, signal)
        if (!ok)
          return end({
            error: `${host} answered ${status}`,
            disables: status === 410,
            pausedUntil:
              retryAfter(headers) ??
              (OVERLOADED.includes(status) ? throttledUntil(failures) : undefined),
          })
      } catch (error) {
        if (!signal.aborted) return end({ error: messageOf(error) })
        return end({
          error: `${host} did not answer within ${Math.round(timeout / 1000)} seconds`,
          answerMs: timeout,
          pausedUntil: throttledUntil(failures),
        })
      }
      answerMs = Date.now() - sentAt
      done.push(job)
      if (!job.key) warning = `${host} missed events that were given up after seven days`
    }
    return end()
  },
})
