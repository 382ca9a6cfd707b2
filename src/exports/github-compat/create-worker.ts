/**
 * The first releases had GitHub in the core. This folder keeps what they promised: the option `sync`,
 * and `POST /webhooks/github` with the hook `onPush` on a site that lists no module for it.
 */

import type { Module } from '../../serve/module.ts'
import type { EntryRoutes } from '../../serve/runtime.ts'
import { buildWorker, type Worker, type WorkerOptions } from '../../serve/worker.ts'

// So that `Bindings` has the webhook's settings.
export type {} from '../../../modules/github/webhook.ts'

/**
 * All the options of `createWorker`. Only `templates` is required.
 *
 * @example
 * const definition: WorkerDefinition = { templates, timeZone: 'Europe/London' }
 * export default createWorker(definition)
 */
export interface WorkerDefinition extends WorkerOptions {
  /** @deprecated Use `modules: [githubSync]`. */
  sync?: Module
}

const githubRoutes: EntryRoutes = async (runtime) =>
  (await import('./routes.ts')).githubRoutes(runtime)

/**
 * Creates the Cloudflare Worker that serves a site: its pages, its media and its API. Make the
 * result the default export of `site/index.ts`. It throws at start-up if the definition is invalid,
 * for example if two templates have the same name.
 *
 * @example
 * export default createWorker({ templates: [post, author] })
 */
export function createWorker(definition: WorkerDefinition): Worker {
  const { sync, modules = [], ...others } = definition
  return buildWorker(
    { ...others, modules: sync && !modules.includes(sync) ? [...modules, sync] : modules },
    githubRoutes,
  )
}
