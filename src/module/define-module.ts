import { checkNames } from '../core/schema/names.ts'
import type { Module } from '../serve/module.ts'
import { problemWith } from './check-definition.ts'
import type { ModuleDefinition } from './definition.ts'
import { installModule } from './install.ts'

/**
 * Defines an optional feature: its tables, routes, queues, hooks and screens. With `{ load }` in place
 * of a value, that is loaded on first use.
 *
 * @example
 * const announce = defineModule({
 *   name: 'announce',
 *   onChange: ({ kind, path }) => console.log(`${path} was ${kind}`),
 *   screens: { load: () => import('./screens.ts') },
 * })
 * export default createWorker({ templates, modules: [announce] })
 */
export function defineModule(definition: ModuleDefinition): Module {
  checkNames('a module', definition.name)
  const problem = problemWith(definition)
  if (problem) throw new TypeError(`The module "${definition.name}" ${problem}.`)
  return { kind: 'module', name: definition.name, install: () => installModule(definition) }
}
