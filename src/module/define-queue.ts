import { checkNames } from '../core/schema/names.ts'
import type { JobContext, Task } from './definition.ts'

/**
 * A queue whose jobs have the type `Job`, as `defineQueue` returns it.
 *
 * @example
 * const add = (queue: Queue<{ name: string }>) => ctx.queue(queue).add({ name: 'Ada' })
 */
export interface Queue<Job = never> {
  /**
   * The name under which the module must list the queue.
   *
   * @example
   * defineModule({ name: 'guestbook', queues: { [notify.name]: notify } })
   */
  readonly name: string
  /** Never set: it carries the type of its jobs. */
  readonly '~job': (job: Job) => void
}

/** The argument of `defineQueue`, for a queue that runs one job at a time. */
export interface QueueDefinition<Job> {
  /**
   * The queue's name. It is stored with the jobs, so it must not change. `cron` and `onChange` are
   * reserved.
   *
   * @example
   * defineQueue({ name: 'ping', run: () => fetch('https://example.com/ping') })
   */
  name: string
  /**
   * Runs one job. The type of its first parameter is the type of the queue's jobs, which are stored
   * as JSON. If it throws, the job is listed as failed and retried later.
   *
   * @example
   * defineQueue({
   *   name: 'unpublish',
   *   run: (job: { id: number }, { pages }) => pages.update(job.id, { status: 'unpublished' }),
   * })
   */
  run(job: Job, ctx: JobContext): unknown
}

/**
 * Defines a queue of background jobs, with either `run` or `step`. List it in the module's
 * `queues`, and pass it to `ctx.queue`. The compiler then checks each job that you add.
 *
 * @example
 * const notify = defineQueue({
 *   name: 'notify',
 *   run: (job: { name: string }) => console.log(`${job.name} has signed`),
 * })
 * defineModule({ name: 'guestbook', queues: { notify } })
 */
export function defineQueue<Job = void>(
  definition: QueueDefinition<Job>,
): Queue<Job> & QueueDefinition<Job>['run']
export function defineQueue(definition: Task & { name: string }): Queue<string> & Task
export function defineQueue(
  definition: QueueDefinition<unknown> | (Task & { name: string }),
): unknown {
  const { name } = definition
  checkNames('a queue', name)
  if ('step' in definition) return { ...definition, '~queue': name }
  if (typeof definition.run !== 'function')
    throw new TypeError(`The queue "${name}" needs run(job, ctx), or step(jobs, ctx).`)
  const run = (job: unknown, ctx: JobContext): unknown => definition.run(job, ctx)
  return Object.defineProperties(run, { name: { value: name }, '~queue': { value: name } })
}

/** Undefined for a queue that is written in place, and so has only its key for a name. */
export const definedName = (queue: unknown): string | undefined => Object(queue)['~queue']

/** Refuses the parts of a job that would come out of JSON as something else. */
export type AsJson<Job> = Job extends
  | Date
  | bigint
  | CallableFunction
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  ? 'A job is stored as JSON, which cannot hold this type'
  : Job extends object
    ? { [Key in keyof Job]: AsJson<Job[Key]> }
    : Job
