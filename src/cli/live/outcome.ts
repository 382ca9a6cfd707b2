import { setTimeout as wait } from 'node:timers/promises'

/** The answer to one question about the deployed site. */
export interface Outcome {
  name: 'store' | 'request' | 'cron' | 'images'
  result: 'passed' | 'failed' | 'skipped'
  message: string
  /** How long it took, if it passed. */
  ms?: number
}

export type Verdict = Omit<Outcome, 'name'>

export const passed = (message: string, since: number): Verdict => ({
  result: 'passed',
  message,
  ms: Date.now() - since,
})
export const failed = (message: string): Verdict => ({ result: 'failed', message })
export const skipped = (message: string): Verdict => ({ result: 'skipped', message })

const POLL_MS = 500

/** Whether something comes true within a time. */
export async function comesTrue(
  isTrue: () => Promise<boolean>,
  ms: number,
  signal: AbortSignal,
): Promise<boolean> {
  for (const deadline = Date.now() + ms; !(await isTrue()); await wait(POLL_MS, null, { signal }))
    if (Date.now() > deadline) return false
  return true
}
