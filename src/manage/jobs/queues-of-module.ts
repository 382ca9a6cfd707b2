/** The workers of a module's queues. Each loads its code when it has a job. */

import type { DataJob } from '../../db/outbox.ts'
import { type ChangeRow, toPageChange } from '../../db/page-changes.ts'
import { noteError } from '../../db/queues.ts'
import type { JobHandler, Task } from '../../module/definition.ts'
import { loadKey, loadQueue } from '../../module/load.ts'
import { queueName } from '../../module/queue-name.ts'
import type { Invocation } from '../../serve/invocation.ts'
import type { InstalledModule } from '../../serve/module.ts'
import { jobQueue, taskQueue } from './module-queue.ts'
import type { Queue } from './queue.ts'
import type { Quota } from './quota.ts'

/** Hooks whose writes call each other would go on for ever. */
const MAX_HOOKS_IN_A_ROW = 5

function changeQueue(
  { definition, open }: InstalledModule,
  listener: string,
  invocation: Invocation,
  quota: Quota,
): Queue {
  const load = () => loadKey(definition, 'onChange')
  async function handle({ id, depth, data }: DataJob): Promise<unknown> {
    const change = toPageChange(data as ChangeRow)
    if (depth <= MAX_HOOKS_IN_A_ROW)
      return (await load())?.(change, {
        ...(await open(invocation, { depth, skipListener: listener })),
        jobId: id,
      })
    const message = `${listener} is not called for ${change.path}: ${MAX_HOOKS_IN_A_ROW} hooks in a row have changed pages, which looks like a loop`
    console.error(message)
    return invocation.db.write([noteError(listener, message)])
  }
  return jobQueue({ name: listener, prepare: () => open(invocation).then(load) }, quota, handle)
}

export function queuesOf(module: InstalledModule, invocation: Invocation, quota: Quota): Queue[] {
  const { definition, queueNames, listener, open } = module
  const queues = Object.entries(definition.queues ?? {}).map(([own, declared]): Queue => {
    const name = queueName(module.name, own)
    const load = () => loadQueue(definition, own)
    const worker = { name, prepare: () => open(invocation).then(load) }
    if (queueNames.get(name)?.isSlow)
      return taskQueue(worker, async (jobs) =>
        ((await load()) as Task).step(
          jobs.map(({ job, seq }) => ({ data: job, version: seq })),
          await open(invocation),
        ),
      )
    const queue = jobQueue(worker, quota, async ({ id, depth, data }) => {
      const handle = (await load()) as JobHandler
      return handle(data as never, { ...(await open(invocation, { depth })), jobId: id })
    })
    return { ...queue, isLowPriority: 'lowPriority' in declared && declared.lowPriority }
  })
  return listener ? [...queues, changeQueue(module, listener, invocation, quota)] : queues
}
