import { checkNames } from '../core/schema/names.ts'
import type { Module } from '../serve/module.ts'
import { problemWith } from './check-definition.ts'
import type { ModuleDefinition } from './definition.ts'
import { installModule } from './install.ts'

/**
 * Defines a module: an optional feature with its own tables, routes, queues, hooks and screens.
 * Pass the result to the `modules` option of `createWorker`. A module that accepts options is a
 * function that returns `defineModule(…)`.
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
