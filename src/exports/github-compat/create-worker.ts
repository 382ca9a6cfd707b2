/**
 * The first releases had GitHub in the core. This folder keeps what they promised: the option `sync`,
 * and `POST /webhooks/github` with the hook `onPush` on a site that lists no module for it.
 */

import type { Module } from '../../serve/module.ts'
import type { EntryRoutes } from '../../serve/runtime.ts'
import { buildWorker, type Worker, type WorkerOptions } from '../../serve/worker.ts'

// So that `Bindings` has the webhook's settings.
export type {} from '../../../modules/github/webhook.ts'

export interface WorkerDefinition extends WorkerOptions {
  /** @deprecated Use `modules: [githubSync]`. */
  sync?: Module
}

const githubRoutes: EntryRoutes = async (runtime) =>
  (await import('./routes.ts')).githubRoutes(runtime)

/**
 * Builds the worker for a site. The result is a Hono app, so it can also be mounted in another.
 *
 * @example
 * export default createWorker({ templates: [page, sitemap] })
 */
export function createWorker(definition: WorkerDefinition): Worker {
  const { sync, modules = [], ...others } = definition
  return buildWorker(
    { ...others, modules: sync && !modules.includes(sync) ? [...modules, sync] : modules },
    githubRoutes,
  )
}
