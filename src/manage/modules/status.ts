/** A module's entry in the status report. It loads all of the module, so that no error waits for first use. */

import type { Bindings } from '../../core/config/bindings.ts'
import type { Env } from '../../core/config/env.ts'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { readAppliedSteps } from '../../db/migrations/module-steps.ts'
import { ModuleDownError } from '../../db/module-schema.ts'
import { cronName, readQueue } from '../../db/queues.ts'
import { isLazy, LOADABLE_KEYS } from '../../module/check-definition.ts'
import type { ModuleDefinition } from '../../module/definition.ts'
import { loadKey, loadPart, loadQueue } from '../../module/load.ts'
import type { Invocation } from '../../serve/invocation.ts'
import type { InstalledModule } from '../../serve/module.ts'
import type { Route } from '../route.ts'
import { loadOwnRoutes } from './routes.ts'

const toProblems = (error: unknown): string[] => [
  error instanceof ModuleDownError ? error.problem : messageOf(error),
]

/** A module's route that has the method and the path of another, and so hides it. */
function clashesOf(module: string, routes: readonly Route[]): string[] {
  const signature = ({ method, path }: Route): string =>
    `${method} ${path.replace(/\{\w+\}/g, '{}')}`
  return routes.flatMap((route, index) => {
    const hidden =
      route.module === module &&
      routes.slice(index + 1).find((other) => signature(other) === signature(route))
    return hidden
      ? `Its route ${route.method} ${route.path} hides that of ${hidden.module ? `the module "${hidden.module}"` : 'Flexedge'}`
      : []
  })
}

/** What a `load` gives and the definition does not name would never run. */
async function unusedIn(
  definition: ModuleDefinition,
  lazy: { load(): Promise<unknown> },
): Promise<string[]> {
  const part = await loadPart(definition.name, lazy)
  const keys = LOADABLE_KEYS.filter((key) => key !== 'queues' && part[key] && !definition[key])
  const queues = Object.keys(part.queues ?? {}).filter((name) => !definition.queues?.[name])
  const unused = (what: string, entry: string): string =>
    `Its load() returns ${what}, which is unused until defineModule() has ${entry}`
  return [
    ...keys.map((key) => unused(`"${key}"`, `${key}: { load }`)),
    ...queues.map((name) => unused(`the queue "${name}"`, `queues: { ${name}: { load } }`)),
  ]
}

export async function loadingProblems(module: InstalledModule): Promise<string[]> {
  const { definition } = module
  const { queues = {} } = definition
  const keys = LOADABLE_KEYS.filter((key) => key !== 'queues')
  const declared: unknown[] = [...keys.map((key) => definition[key]), ...Object.values(queues)]
  const problems: string[] = []
  // In turn, so that a `load` that several keys share runs once.
  for (const lazy of declared.filter(isLazy))
    problems.push(...(await unusedIn(definition, lazy).catch(toProblems)))
  const loads = [
    loadOwnRoutes(module),
    ...keys.map((key) => loadKey(definition, key)),
    ...Object.keys(queues).map((name) => loadQueue(definition, name)),
  ]
  const mismatches = await Promise.all(loads.map((load) => load.then(() => [], toProblems)))
  return [...problems, ...mismatches.flat()]
}

const withoutLayout = (step: readonly string[]): string => step.join(';').replace(/\s+/g, '')

async function runningProblems(
  { name, definition, open }: InstalledModule,
  invocation: Invocation,
): Promise<string[]> {
  const [ctx, migrations = [], status] = await Promise.all([
    open(invocation),
    loadKey(definition, 'migrations'),
    loadKey(definition, 'status'),
  ])
  const [applied, [cron], own = []] = await Promise.all([
    readAppliedSteps(invocation.db),
    readQueue(invocation.db, cronName(name)),
    status?.(ctx),
  ])
  const changed = (applied.get(name) ?? []).flatMap((step, index) =>
    migrations[index] && withoutLayout(migrations[index]) !== withoutLayout(step)
      ? `Its migration step ${index + 1} was changed after it ran, which has no effect: add a step instead`
      : [],
  )
  return [...changed, cron?.error && `Its cron fails: ${cron.error}`, ...own].flatMap(
    (problem) => problem || [],
  )
}

export async function moduleStatus(
  module: InstalledModule,
  invocation: Invocation,
  routes: readonly Route[],
): Promise<SiteStatus['modules'][number]> {
  const { name, definition } = module
  const loading = new Set(await loadingProblems(module))
  const running = await runningProblems(module, invocation).catch(toProblems)
  // If it cannot be loaded, that is among the problems.
  const missingSettings = await loadKey(definition, 'missingSettings').catch(() => undefined)
  const missing = (missingSettings?.(invocation.env as Bindings & Env) ?? []).flatMap(
    (setting) => setting || [],
  )
  return {
    name,
    problems: [
      ...clashesOf(name, routes),
      ...loading,
      ...running.filter((problem) => !loading.has(problem)),
    ],
    ...(missing.length > 0 && { missing }),
  }
}
