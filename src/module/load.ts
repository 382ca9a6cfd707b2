/** Loads what a module has declared as `{ load }`, and holds it to that declaration. */

import { messageOf } from '../core/utils/errors.ts'
import { own } from '../core/utils/json.ts'
import { ModuleDownError } from '../db/module-schema.ts'
import { isLazy, problemWith } from './check-definition.ts'
import type { JobHandler, Loadable, ModuleDefinition, Task } from './definition.ts'

type Part = Partial<Loadable>
type Loader = { load(): Promise<unknown> }

/** By their `load`, which several keys may share. It has no promises, since requests must not share one. */
const parts = new WeakMap<Loader['load'], Part>()

export async function loadPart(module: string, { load }: Loader): Promise<Part> {
  if (!parts.has(load)) {
    try {
      const part: Part = Object(await load())
      const { migrations, routes, queues, screens } = part
      const problem = problemWith({ name: module, migrations, routes, queues, screens })
      if (problem) throw new TypeError(`It ${problem}.`)
      if (!parts.has(load)) parts.set(load, part)
    } catch (error) {
      console.error(`The module "${module}" could not be loaded:`, error)
      throw new ModuleDownError(module, `Its load() failed: ${messageOf(error)}`)
    }
  }
  return parts.get(load) as Part
}

/** Undefined while it has not been loaded. */
export const loadedPart = ({ load }: Loader): Part | undefined => parts.get(load)

const lacking = (module: string, what: string): ModuleDownError =>
  new ModuleDownError(module, `It has { load } for ${what}, which that load() does not return`)

/** A key's value, whether the module gave it at once or as `{ load }`. */
export async function loadKey<Key extends Exclude<keyof Loadable, 'queues'>>(
  definition: ModuleDefinition,
  key: Key,
): Promise<Loadable[Key] | undefined> {
  const { name, [key]: declared } = definition
  if (!isLazy(declared)) return declared as Loadable[Key] | undefined
  const value = (await loadPart(name, declared))[key]
  if (!value || isLazy(value)) throw lacking(name, `"${key}"`)
  const { steps } = declared as { steps?: number }
  const { length } = value as Loadable['migrations']
  if (key === 'migrations' && length !== steps)
    throw new ModuleDownError(
      name,
      `Its migrations say steps: ${steps}, but load() returns ${length}`,
    )
  return value
}

export async function loadQueue(
  { name, queues = {} }: ModuleDefinition,
  queue: string,
): Promise<JobHandler | Task> {
  const declared = queues[queue]
  if (!isLazy(declared)) return declared as JobHandler | Task
  const worker = own((await loadPart(name, declared)).queues ?? {}, queue)
  if (!worker || isLazy(worker)) throw lacking(name, `the queue "${queue}"`)
  const isTask = typeof worker !== 'function'
  if (isTask === Boolean((declared as { task?: boolean }).task)) return worker
  throw new ModuleDownError(
    name,
    `Its queue "${queue}" has ${isTask ? 'a step(), and so needs' : 'no step(), and so must not have'} task: true`,
  )
}
