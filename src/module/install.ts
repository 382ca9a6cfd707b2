/** Turns a module's definition into what the core asks of it. */

import { jobQueue, taskQueue } from '../jobs/module-queue.ts'
import type { Queue } from '../jobs/queue.ts'
import type { Invocation } from '../runtime/invocation.ts'
import type { InstalledModule } from '../runtime/module.ts'
import { STAFF } from '../schema/access.ts'
import { ModuleDownError, moduleSchema, readAppliedSteps } from '../store/database/module-schema.ts'
import { type ChangeRow, toPageChange } from '../store/database/page-changes.ts'
import { messageOf, quote, StoreError } from '../utils/errors.ts'
import { type ContextOptions, createContext, type ModuleContext } from './context.ts'
import type { ModuleDefinition } from './definition.ts'
import { queueName } from './queue-handle.ts'
import { restoreRoutes } from './restore-routes.ts'
import { toRoute } from './route.ts'
import { linkTo, routesOf } from './screen-routes.ts'

/** Makes the module's context, once its tables are there. */
export type Opener = (
  invocation: Invocation,
  options?: Omit<ContextOptions, 'module'>,
) => Promise<ModuleContext>

function queuesOf(
  definition: ModuleDefinition,
  listener: string | undefined,
  open: Opener,
): InstalledModule['queues'] {
  return (invocation, mayStart) => {
    const worker = (name: string) => ({ name, prepare: () => open(invocation) })
    const queues = Object.entries(definition.queues ?? {}).map(([own, handler]): Queue => {
      const queue = worker(queueName(definition.name, own))
      return typeof handler === 'function'
        ? jobQueue(queue, mayStart, async (data, jobId) =>
            handler(data as never, { ...(await open(invocation)), jobId }),
          )
        : taskQueue(queue, async (jobs) =>
            handler.step(
              jobs.map(({ job, seq }) => ({ data: job, version: seq })),
              await open(invocation),
            ),
          )
    })
    if (!listener) return queues
    // What the hook itself writes does not call it again, which could go on for ever.
    const hook = jobQueue(worker(listener), mayStart, async (row, jobId) =>
      definition.onChange?.(toPageChange(row as ChangeRow), {
        ...(await open(invocation, { unheardBy: listener })),
        jobId,
      }),
    )
    return [...queues, hook]
  }
}

/** A hook that fails hands out nothing. An outage is passed on, since the visitor may well have access. */
function grantsOf({ name, grants }: ModuleDefinition, open: Opener): InstalledModule['grants'] {
  if (!grants) return undefined
  return async (invocation, user, request) => {
    try {
      const given = await grants(user, { ...(await open(invocation)), request })
      const isOwn = (grant: string): boolean =>
        grant.startsWith(`${name}:`) ||
        (invocation.runtime.site.roles.includes(grant) && !STAFF.includes(grant))
      const stray = given.find((grant) => !isOwn(grant))
      if (stray === undefined) return given
      throw new Error(
        `It cannot hand out ${quote(stray)}: expected "${name}:…", or a role other than admin and editor`,
      )
    } catch (error) {
      if (error instanceof StoreError && !(error instanceof ModuleDownError)) throw error
      console.error(`The grants of the module "${name}" failed, so it hands out none:`, error)
      return []
    }
  }
}

function problemsOf(
  { name, migrations = [], status }: ModuleDefinition,
  open: Opener,
): InstalledModule['problems'] {
  const tidy = (step: readonly string[]): string => step.join(';').replace(/\s+/g, '')
  return async (invocation) => {
    try {
      const ctx = await open(invocation)
      const [applied, own = []] = await Promise.all([
        readAppliedSteps(invocation.db),
        status?.(ctx),
      ])
      const changed = (applied.get(name) ?? []).flatMap((step, index) =>
        migrations[index] && tidy(migrations[index]) !== tidy(step)
          ? `Its migration step ${index + 1} was changed after it ran, which has no effect: add a step instead`
          : [],
      )
      return [...changed, ...own].filter((problem): problem is string => Boolean(problem))
    } catch (error) {
      return [messageOf(error)]
    }
  }
}

export function installModule(definition: ModuleDefinition): InstalledModule {
  const { name, migrations = [], queues = {}, screens = [], cron, onPush } = definition
  const schema = moduleSchema(name, migrations)
  const open: Opener = async (invocation, options) => {
    await schema.require(invocation.db)
    return createContext(invocation, { module: name, ...options })
  }
  const listener = definition.onChange && queueName(name, 'onChange')
  const queueNames = new Map(
    Object.entries(queues).map(([own, handler]) => [
      queueName(name, own),
      { isSlow: typeof handler !== 'function' },
    ]),
  )
  if (listener) queueNames.set(listener, { isSlow: false })
  return {
    name,
    isPrivate: definition.private === true,
    schema,
    queueNames,
    listener,
    screens: screens.map((screen) => linkTo(name, screen)),
    routes: (definition.routes?.() ?? []).map((route) => toRoute(name, route, open)),
    apiRoutes: () => [
      ...screens
        .flatMap((screen) => routesOf(name, screen))
        .map((route) => toRoute(name, route, open)),
      ...(migrations.length > 0 ? restoreRoutes(schema, migrations) : []),
    ],
    queues: queuesOf(definition, listener, open),
    problems: problemsOf(definition, open),
    grants: grantsOf(definition, open),
    cron: cron && (async (invocation) => void (await cron(await open(invocation)))),
    onPush: onPush && (async (invocation, push) => onPush(push, await open(invocation))),
  }
}
