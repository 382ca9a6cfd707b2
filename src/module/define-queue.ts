import { checkNames } from '../core/schema/names.ts'
import type { JobContext, Task } from './definition.ts'

/** A queue whose jobs have this type. List it in a module's `queues` under its name. */
export interface Queue<Job = never> {
  readonly name: string
  /** Never set: it carries the type of its jobs. */
  readonly '~job': (job: Job) => void
}

export interface QueueDefinition<Job> {
  /** Stored with its jobs, so it must not change. */
  name: string
  /** Does one job, which has been through JSON. If it throws, the job is set aside and tried again later. */
  run(job: Job, ctx: JobContext): unknown
}

/**
 * Defines a queue. Given to `ctx.queue` in place of a name, it has the compiler check each job that is added.
 *
 * @example
 * const notify = defineQueue({
 *   name: 'notify',
 *   run: (job: { name: string }) => console.log(`${job.name} has signed`),
 * })
 * defineModule({
 *   name: 'guestbook',
 *   queues: { notify },
 *   cron: ({ db, queue }) => db.write([queue(notify).add({ name: 'Cron' })]),
 * })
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
