/** The checks of a module's keys: at start-up, and for a lazy one again when it has loaded. */

import { checkNames } from '../core/schema/names.ts'
import { SCOPES } from '../core/schema/scope.ts'
import { oneOf, quote } from '../core/utils/errors.ts'
import { CORE_QUEUES } from '../db/outbox.ts'
import { checkAccess } from './check-routes.ts'
import { definedName } from './define-queue.ts'
import type { Loadable, ModuleDefinition } from './definition.ts'
import type { Screen } from './screen.ts'

export const LOADABLE_KEYS: readonly (keyof Loadable)[] = [
  ...(['migrations', 'onRestore', 'routes', 'queues', 'screens', 'signInLinks'] as const),
  ...(['onChange', 'cron', 'status', 'onPush', 'action', 'impact'] as const),
  ...(['grantTitles', 'missingSettings'] as const),
]
const EAGER_KEYS = [
  'name',
  'excludeFromExport',
  'requires',
  'grants',
  'acceptsPost',
  'pageGrant',
  'signInPath',
] as const
const KEYS: readonly string[] = [...EAGER_KEYS, ...LOADABLE_KEYS]
/** The status report has these beside a module's queues. */
const RESERVED_QUEUES = ['cron', 'onChange']

/** A task, or a sender of links, may well have a `load` for its own use. */
export function isLazy(value: unknown): value is { load(): Promise<unknown> } {
  const { load, step, send } = Object(value)
  return typeof value === 'object' && typeof load === 'function' && !step && !send
}

const isListOf = (list: unknown, isValid: (each: unknown) => boolean): boolean =>
  Array.isArray(list) && list.every(isValid)
const isTexts = (list: unknown): boolean => isListOf(list, (text) => typeof text === 'string')

function checkScreen({ name, access = 'write', filters, actions, rowActions }: Screen): void {
  checkNames('a screen', name, filters)
  checkAccess(`The screen "${name}"`, access, SCOPES)
  for (const [key, each] of [actions, rowActions].flatMap((kind) => Object.entries(kind ?? {}))) {
    checkNames('an action', key, each.fields)
    checkAccess(`The action "${key}"`, each.access ?? access, SCOPES)
  }
}

/** Completes the sentence "The module …". */
export function problemWith(definition: ModuleDefinition): string | undefined {
  const { name, migrations = [], routes, queues = {}, screens = [] } = definition
  const stray = Object.keys(definition).find((key) => !KEYS.includes(key) && key !== 'private')
  if (stray) return `has the unknown key ${quote(stray)}: ${oneOf(KEYS, stray)}`
  if (CORE_QUEUES.includes(name)) return 'has the name of one of the queues of Flexedge. Rename it'
  const eager = EAGER_KEYS.find((key) => isLazy(definition[key]))
  if (eager) return `cannot load "${eager}" on first use, since pages need it`
  if (isLazy(migrations)) {
    if (!(Number.isInteger(migrations.steps) && migrations.steps > 0))
      return 'needs the number of its migration steps: migrations: { load, steps: 1 }'
  } else if (!isListOf(migrations, isTexts))
    return "needs its migrations as a list of steps, each a list of statements: [['CREATE TABLE …']], or as { load, steps: 1 }"
  if (isLazy(routes)) {
    if (!isTexts(routes.paths))
      return "needs the paths of its routes: routes: { load, paths: ['GET /api/…'] }"
  } else if (routes && typeof routes !== 'function')
    return 'needs its routes as a function: routes: () => […]'
  for (const [queue, worker] of Object.entries(queues)) {
    checkNames('a queue', queue)
    if ((definedName(worker) ?? queue) !== queue)
      return `lists the queue "${definedName(worker)}" as "${queue}". Use one name for it`
    if (RESERVED_QUEUES.includes(queue))
      return `has a queue named "${queue}", as one of its hooks is. Rename the queue`
    if (typeof worker !== 'function' && !isLazy(worker) && typeof worker?.step !== 'function')
      return `needs a function, an object with step(), or { load } for its queue "${queue}"`
  }
  if (isLazy(screens)) return undefined
  if (!Array.isArray(screens)) return 'needs its screens as a list'
  for (const screen of screens) checkScreen(screen)
  const twice = screens.find(
    (screen) => screens.find((other) => other.name === screen.name) !== screen,
  )
  return twice && `has two screens named "${twice.name}". Rename one`
}
