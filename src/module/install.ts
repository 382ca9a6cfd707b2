/** Turns a module's definition into what the core asks of it. */

import type { Bindings } from '../core/config/bindings.ts'
import type { Env } from '../core/config/env.ts'
import { toDocument } from '../core/protocol/document.ts'
import { STAFF } from '../core/schema/access.ts'
import { messageOf, quote, StoreError } from '../core/utils/errors.ts'
import { isStatementError } from '../db/errors.ts'
import { ModuleDownError, moduleSchema, readAppliedSteps } from '../db/module-schema.ts'
import type { DataJob } from '../db/outbox.ts'
import { type ChangeRow, toPageChange } from '../db/page-changes.ts'
import { cronName, noteError, readQueues } from '../db/queues.ts'
import { jobQueue, taskQueue } from '../manage/jobs/module-queue.ts'
import type { Queue } from '../manage/jobs/queue.ts'
import { backupRoutes } from '../manage/modules/backup-routes.ts'
import { linkTo, routesOf } from '../manage/modules/screen-routes.ts'
import type { Invocation } from '../serve/invocation.ts'
import type { InstalledModule } from '../serve/module.ts'
import { type ContextOptions, createContext, type ModuleContext } from './context.ts'
import type { ModuleDefinition } from './definition.ts'
import { queueName } from './queue-handle.ts'
import { toRoute } from './route.ts'

/** Makes the module's context, once its tables are there. */
export type ContextFactory = (
  invocation: Invocation,
  options?: Omit<ContextOptions, 'module'>,
) => Promise<ModuleContext>

/** Hooks whose writes call each other would go on for ever. */
const MAX_HOOKS_IN_A_ROW = 5

function hookOf(
  { onChange }: ModuleDefinition,
  listener: string,
  invocation: Invocation,
  open: ContextFactory,
): (job: DataJob) => Promise<unknown> {
  return async ({ id, depth, data }) => {
    const change = toPageChange(data as ChangeRow)
    if (depth <= MAX_HOOKS_IN_A_ROW)
      return onChange?.(change, {
        ...(await open(invocation, { depth, skipListener: listener })),
        jobId: id,
      })
    const message = `${listener} is not called for ${change.path}: ${MAX_HOOKS_IN_A_ROW} hooks in a row have changed pages, which looks like a loop`
    console.error(message)
    return invocation.db.write([noteError(listener, message)])
  }
}

function queuesOf(
  definition: ModuleDefinition,
  listener: string | undefined,
  open: ContextFactory,
): InstalledModule['queues'] {
  return (invocation, quota) => {
    const worker = (name: string) => ({ name, prepare: () => open(invocation) })
    const queues = Object.entries(definition.queues ?? {}).map(([own, handler]): Queue => {
      const queue = worker(queueName(definition.name, own))
      return typeof handler === 'function'
        ? jobQueue(queue, quota, async ({ id, depth, data }) =>
            handler(data as never, { ...(await open(invocation, { depth })), jobId: id }),
          )
        : taskQueue(queue, async (jobs) =>
            handler.step(
              jobs.map(({ job, seq }) => ({ data: job, version: seq })),
              await open(invocation),
            ),
          )
    })
    if (listener)
      queues.push(jobQueue(worker(listener), quota, hookOf(definition, listener, invocation, open)))
    return queues
  }
}

/** A hook that fails hands out nothing. An outage is passed on, since the visitor may well have access. */
function grantsOf(
  { name, grants }: ModuleDefinition,
  open: ContextFactory,
): InstalledModule['grants'] {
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
      if (error instanceof StoreError) throw error
      console.error(`The grants of the module "${name}" failed, so it hands out none:`, error)
      return []
    }
  }
}

function problemsOf(
  { name, migrations = [], status }: ModuleDefinition,
  open: ContextFactory,
): InstalledModule['problems'] {
  const tidy = (step: readonly string[]): string => step.join(';').replace(/\s+/g, '')
  return async (invocation) => {
    try {
      const ctx = await open(invocation)
      const [applied, [cron], own = []] = await Promise.all([
        readAppliedSteps(invocation.db),
        readQueues(invocation.db, cronName(name)),
        status?.(ctx),
      ])
      const changed = (applied.get(name) ?? []).flatMap((step, index) =>
        migrations[index] && tidy(migrations[index]) !== tidy(step)
          ? `Its migration step ${index + 1} was changed after it ran, which has no effect: add a step instead`
          : [],
      )
      return [...changed, cron?.error && `Its cron fails: ${cron.error}`, ...own].filter(
        (problem): problem is string => Boolean(problem),
      )
    } catch (error) {
      return [error instanceof ModuleDownError ? error.problem : messageOf(error)]
    }
  }
}

function impactHookOf(
  { name, impact }: ModuleDefinition,
  open: ContextFactory,
): InstalledModule['impact'] {
  if (!impact) return undefined
  return async (invocation, transitions) => {
    const changes = transitions.flatMap(([before, after]) =>
      before ? { before: toDocument(before), after: after ? toDocument(after) : null } : [],
    )
    try {
      const sentences = changes.length > 0 ? await impact(changes, await open(invocation)) : []
      return sentences.flatMap((sentence) => sentence || [])
    } catch (error) {
      if (error instanceof StoreError && !isStatementError(error)) throw error
      // A module's fault must not stop editors from writing.
      console.error(error)
      return [`The module "${name}" could not tell what this changes for it: ${messageOf(error)}`]
    }
  }
}

export function installModule(definition: ModuleDefinition): InstalledModule {
  const {
    name,
    migrations = [],
    queues = {},
    screens = [],
    cron,
    onPush,
    action,
    signInLinks,
    requires = [],
    signInPath,
    grantTitles,
    missingSettings,
    pageGrant,
    onRestore,
  } = definition
  const schema = moduleSchema(name, migrations)
  const open: ContextFactory = async (invocation, options) => {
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
    requires,
    signInPath,
    schema,
    queueNames,
    listener,
    screens: screens.map((screen) => linkTo(name, screen)),
    routes: (definition.routes?.() ?? []).map((route) => toRoute(name, route, open)),
    apiRoutes: () => [
      ...screens
        .flatMap((screen) => routesOf(name, screen))
        .map((route) => toRoute(name, route, open)),
      ...backupRoutes(schema, migrations, onRestore),
    ],
    queues: queuesOf(definition, listener, open),
    problems: problemsOf(definition, open),
    missingSettings: (env) =>
      (missingSettings?.(env as Bindings & Env) ?? []).flatMap((name) => name || []),
    grants: grantsOf(definition, open),
    grantTitles: grantTitles && (async (invocation) => grantTitles(await open(invocation))),
    pageGrant,
    impact: impactHookOf(definition, open),
    cron: cron && (async (invocation) => void (await cron(await open(invocation)))),
    action: action && (async (invocation, view) => action(view, await open(invocation))),
    signInLinks: signInLinks && {
      isReady: signInLinks.isReady,
      send: async (invocation, link) => signInLinks.send(link, await open(invocation)),
    },
    onPush: onPush && (async (invocation, push) => onPush(push, await open(invocation))),
  }
}
