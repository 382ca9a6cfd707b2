import { dueQueues } from '../../db/poll-log.ts'
import type { Invocation } from '../../serve/invocation.ts'
import { isOnPaidPlan } from './paid-plan.ts'

/** One purge covers any backlog, and KV allows as many operations on either plan. */
const SAME_ON_EITHER_PLAN = ['purge', 'copy']

async function hasBacklog({ db, runtime }: Invocation): Promise<boolean> {
  // The free plan may have no query left for this.
  const due = await db.read(dueQueues()).catch(() => [])
  return due.some(({ name }) => !SAME_ON_EITHER_PLAN.includes(name) && runtime.hasQueue(name))
}

/** Once cron has done what the free plan allows, goes on with what is left, if the plan is the paid one. */
export async function drainBacklog(invocation: Invocation): Promise<void> {
  // A late write of a module's cron has a drain of its own.
  await invocation.draining
  const { db, env, quota } = invocation
  while (quota?.allowsPaidPass() && (await hasBacklog(invocation))) {
    if (quota.pass === 0 && !(await isOnPaidPlan(db, env, quota))) return
    quota.beginPaidPass()
    await invocation.drain(true)
  }
}
