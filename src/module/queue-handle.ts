import { limits } from '../config/limits.ts'
import type { Invocation } from '../runtime/invocation.ts'
import {
  clearQueue,
  endBackoff,
  enqueueData,
  enqueueOnce,
  openQueues,
} from '../store/database/outbox.ts'
import { readQueues } from '../store/database/queues.ts'
import { byteLength } from '../utils/bytes.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { Sql, sql } from '../utils/sql.ts'

export interface QueueHandle {
  /** A statement that queues a job with this JSON. Put it in the write that causes the job. */
  add(data?: unknown): Sql
  /** A statement that drops all of the queue's jobs. */
  clear(): Sql
  /** How many jobs are not done, and the error that holds any up. Asking also moves the queue along. */
  status(): Promise<{ pending: number; error: string | null }>
}

/** A statement that needs others in its batch. Those run last, so that the results keep their places. */
class QueueStatement extends Sql {
  readonly extraStatements: readonly Sql[]

  constructor({ text, parameters }: Sql, extraStatements: readonly Sql[]) {
    super(text, parameters)
    this.extraStatements = extraStatements
  }
}

/** A module's statements as they are sent. */
export function toBatch(statements: readonly Sql[]): Sql[] {
  if (!Array.isArray(statements) || !statements.every((each) => each instanceof Sql))
    throw new TypeError('Expected a list of statements, each from sql`…` or from a queue')
  return [
    ...statements,
    ...statements.flatMap((each) => (each instanceof QueueStatement ? each.extraStatements : [])),
  ]
}

/** A queue that has its module's name goes by that alone, as those of format 1 did. */
export const queueName = (module: string, queue: string): string =>
  queue === module ? module : `${module}.${queue}`

export function queueHandle(
  invocation: Invocation,
  module: string,
  given: string,
  depth: number,
): QueueHandle {
  const [owner = module, own = given] = /^(.*)\.(.*)$/.exec(given)?.slice(1) ?? []
  const name = queueName(owner, own)
  const { moduleQueues } = invocation.runtime
  const queue = own === 'onChange' ? undefined : moduleQueues.get(name)
  if (!queue)
    throw new TypeError(`There is no queue ${quote(given)}: ${oneOf(moduleQueues.keys())}`)
  return {
    add(data = null) {
      const json = JSON.stringify(data)
      if (byteLength(json) > limits.jobBytes)
        throw new RangeError(
          `A job is at most ${limits.jobBytes / 1024} KB. Keep its data in a table, and queue the row's id.`,
        )
      invocation.expectJob(queue.isSlow)
      if (!queue.isSlow)
        return new QueueStatement(enqueueData([name], sql`(SELECT ${json} AS value)`, depth), [
          openQueues([name]),
        ])
      if (typeof data !== 'string')
        throw new TypeError(`The queue "${name}" has a step(), so its jobs are texts`)
      return new QueueStatement(enqueueOnce(name, data), [openQueues([name]), endBackoff(name)])
    },
    clear() {
      const [waiting, setAside] = clearQueue(name)
      return new QueueStatement(waiting, [setAside])
    },
    async status() {
      const [{ pending = 0, setAside = 0, failures = 0, error = null } = {}] = await readQueues(
        invocation.db,
        name,
      )
      if (pending > 0) invocation.drainLater(queue.isSlow)
      return {
        pending: pending + setAside,
        error: setAside > 0 || (pending > 0 && failures > 0) ? error : null,
      }
    },
  }
}
