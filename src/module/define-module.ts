import { checkNames } from '../core/schema/names.ts'
import { oneOf, quote } from '../core/utils/errors.ts'
import { CORE_QUEUES } from '../db/outbox.ts'
import type { Module } from '../serve/module.ts'
import type { ModuleDefinition } from './definition.ts'
import { installModule } from './install.ts'
import { checkScreen } from './screen.ts'

const KEYS = [
  ...['name', 'migrations', 'private', 'routes', 'queues', 'onChange'],
  ...['cron', 'grants', 'status', 'onPush', 'action', 'signInLinks', 'screens'],
  ...[
    'requires',
    'grantTitles',
    'missingSettings',
    'signInPath',
    'pageGrant',
    'impact',
    'onRestore',
  ],
]
/** The status report has these beside a module's queues. */
const RESERVED_QUEUES = ['cron', 'onChange']

function problemWith(definition: ModuleDefinition): string | undefined {
  const { name, migrations = [], routes, queues = {}, screens = [] } = definition
  const stray = Object.keys(definition).find((key) => !KEYS.includes(key))
  if (stray) return `has the unknown key ${quote(stray)}: ${oneOf(KEYS)}`
  if (CORE_QUEUES.includes(name)) return 'has the name of one of the queues of Flexedge. Rename it'
  const isStep = (step: unknown): boolean =>
    Array.isArray(step) && step.every((text) => typeof text === 'string')
  if (!Array.isArray(migrations) || !migrations.every(isStep))
    return "needs its migrations as a list of steps, each a list of statements: [['CREATE TABLE …']]"
  if (routes && typeof routes !== 'function')
    return 'needs its routes as a function: routes: () => […]'
  for (const [queue, worker] of Object.entries(queues)) {
    checkNames('a queue', queue)
    if (RESERVED_QUEUES.includes(queue))
      return `has a queue named "${queue}", as one of its hooks is. Rename the queue`
    if (typeof worker !== 'function' && typeof worker?.step !== 'function')
      return `needs a function, or an object with step(), for its queue "${queue}"`
  }
  for (const screen of screens) checkScreen(screen)
  const twice = screens.find(
    (screen) => screens.find((other) => other.name === screen.name) !== screen,
  )
  return twice && `has two screens named "${twice.name}". Rename one`
}

/**
 * Defines an optional feature: its tables, routes, queues, hooks and screens.
 *
 * @example
 * const announce = defineModule({
 *   name: 'announce',
 *   onChange: ({ kind, path }) => console.log(`${path} was ${kind}`),
 * })
 * export default createWorker({ templates, modules: [announce] })
 */
export function defineModule(definition: ModuleDefinition): Module {
  checkNames('a module', definition.name)
  const problem = problemWith(definition)
  if (problem) throw new TypeError(`The module "${definition.name}" ${problem}.`)
  return { kind: 'module', name: definition.name, install: () => installModule(definition) }
}
