import { limits } from '../core/config/limits.ts'
import { byteLength } from '../core/utils/bytes.ts'
import { oneOf, quote } from '../core/utils/errors.ts'
import { onDemand } from '../core/utils/on-demand.ts'
import { didYouMean } from '../core/utils/spelling.ts'
import { type Sql, sql } from '../core/utils/sql.ts'
import { clearQueue, endBackoff, enqueueData, enqueueOnce, openQueues } from '../db/outbox.ts'
import type { Invocation } from '../serve/invocation.ts'
import { toBatch, together } from './batch.ts'
import { isLazy } from './check-definition.ts'
import { definedName, type Queue } from './define-queue.ts'
import { loadedPart } from './load.ts'
import { queueName } from './queue-name.ts'

/** A queue, as `ctx.queue` returns it. */
export interface QueueHandle<Job = unknown> {
  /**
   * Returns a statement that queues a job. Put it in the write that causes the job, so that both
   * happen or neither does. The job is JSON of up to 64 KB.
   *
   * @example
   * const insert = sql`INSERT INTO guestbook (name) VALUES (${'Ada'})`
   * await ctx.db.write([insert, ctx.queue(notify).add({ name: 'Ada' })])
   */
  add(...job: undefined extends Job ? [job?: Job] : [job: Job]): Sql
  /**
   * Returns a statement that drops all of the queue's jobs.
   *
   * @example
   * await ctx.db.write([ctx.queue(notify).clear()])
   */
  clear(): Sql
  /**
   * Returns how many jobs are not done yet, and the error that holds any of them up. It reads one
   * row for each job that it counts. Calling it also starts work on the queue.
   *
   * @example
   * const { pending, error } = await ctx.queue(notify).status()
   */
  status(): Promise<{ pending: number; error: string | null }>
}

const withQueues = onDemand(() => import('../db/queues.ts'))

/** For news that any number of modules may want, or none. */
function broadcast(invocation: Invocation, own: string, depth: number): QueueHandle {
  const { modules, moduleQueues } = invocation.runtime
  const handles = modules
    .filter(({ name }) => moduleQueues.has(queueName(name, own)))
    .map(({ name }) => queueHandle(invocation, name, own, depth))
  const others = moduleQueues.keys().map((name) => name.replace(/.*\./, ''))
  const hint = handles.length === 0 && invocation.env.FLEXEDGE_DEV && didYouMean(own, others)
  if (hint) console.warn(`No module has the queue "*.${own}"${hint}`)
  const refuse = (): never => {
    throw new TypeError(`"*.${own}" can only be added to: name one module's queue`)
  }
  return {
    add: (data) => together(openQueues([]), toBatch(handles.map((handle) => handle.add(data)))),
    clear: refuse,
    status: refuse,
  }
}

/** The name of a defined queue, with its module's. Until a lazy one is loaded, its module knows only its name. */
function fullName({ runtime }: Invocation, module: string, queue: Queue): string {
  const name = definedName(queue)
  if (!name) throw new TypeError('Expected the name of a queue, or a queue from defineQueue()')
  const ownersWhere = (test: (declared: unknown) => boolean): string[] =>
    runtime.modules.flatMap((each) => (test(each.definition.queues?.[name]) ? each.name : []))
  const known = (declared: unknown): unknown =>
    isLazy(declared) ? (loadedPart(declared)?.queues?.[name] ?? declared) : declared
  const listing = ownersWhere((declared) => known(declared) === queue)
  const owners = listing.length > 0 ? listing : ownersWhere((declared) => isLazy(known(declared)))
  if (owners.includes(module)) return name
  if (owners.length === 1) return `${owners[0]}.${name}`
  throw new TypeError(
    owners.length === 0
      ? `No module lists the queue "${name}". Add it to the queues of defineModule().`
      : `Several modules have the queue "${name}". Name one, as in "${owners[0]}.${name}".`,
  )
}

export function queueHandle(
  invocation: Invocation,
  module: string,
  wanted: string | Queue,
  depth: number,
): QueueHandle {
  const given = typeof wanted === 'string' ? wanted : fullName(invocation, module, wanted)
  const [owner = module, own = given] = /^(.*)\.(.*)$/.exec(given)?.slice(1) ?? []
  if (owner === '*') return broadcast(invocation, own, depth)
  const name = queueName(owner, own)
  const { moduleQueues } = invocation.runtime
  const queue = own === 'onChange' ? undefined : moduleQueues.get(name)
  if (!queue)
    throw new TypeError(`There is no queue ${quote(given)}: ${oneOf(moduleQueues.keys(), name)}`)
  return {
    add(data = null) {
      const json = JSON.stringify(data)
      if (byteLength(json) > limits.jobBytes)
        throw new RangeError(
          `A job is at most ${limits.jobBytes / 1024} KB. Keep its data in a table, and queue the row's id.`,
        )
      invocation.expectJob(queue.isSlow)
      if (!queue.isSlow)
        return together(enqueueData([name], sql`(SELECT ${json} AS value)`, depth), [
          openQueues([name]),
        ])
      if (typeof data !== 'string')
        throw new TypeError(`The queue "${name}" has a step(), so its jobs are texts`)
      return together(enqueueOnce(name, data), [openQueues([name]), endBackoff(name)])
    },
    clear() {
      const [waiting, setAside] = clearQueue(name)
      return together(waiting, [setAside])
    },
    async status() {
      const [{ pending = 0, setAside = 0, failures = 0, error = null } = {}] = await withQueues(
        ({ readQueue }) => readQueue(invocation.db, name),
      )
      if (pending > 0) invocation.drainLater(queue.isSlow)
      return {
        pending: pending + setAside,
        error: setAside > 0 || (pending > 0 && failures > 0) ? error : null,
      }
    },
  }
}
