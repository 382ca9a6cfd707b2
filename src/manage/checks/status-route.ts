import { type Bindings, isOrigin } from '../../core/config/bindings.ts'
import { type SiteStatus, statusSchema } from '../../core/protocol/operations.ts'
import { pathOf } from '../../core/url/path.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import { type QueueState, readFailedJobs, readQueues } from '../../db/queues.ts'
import type { Runtime } from '../../serve/runtime.ts'
import { queueOutdated, readSchemaHashes } from '../indexing/schema-hashes.ts'
import { moduleStatus } from '../modules/status.ts'
import { type ApiContext, type Route, route } from '../route.ts'

const SHOWN_JOBS = 100
/** In each queue. Clients ask again and again while they wait for a backlog. */
const COUNTED_JOBS = 1_000

function missingFrom(env: Bindings, routes: readonly Route[]): SiteStatus['missing'] {
  const lacking = (...names: (keyof Bindings)[]): string[] => names.filter((name) => !env[name])
  return {
    bindings: lacking('DB', 'DOCUMENTS', 'MEDIA', 'IMAGES'),
    settings: isOrigin(env.SITE_URL) ? [] : ['SITE_URL'],
    secrets: [
      ...lacking(...routes.flatMap(({ secret }) => secret ?? [])),
      ...(env.NOTIFY_URLS ? lacking('NOTIFY_SECRET') : []),
    ],
  }
}

function describeOutbox(
  queues: readonly QueueState[],
  runtime: Runtime,
): Pick<SiteStatus, 'pending' | 'lastError' | 'lanes'> {
  const failed = queues.toSorted((a, b) => (b.errorAt ?? 0) - (a.errorAt ?? 0))[0]
  return {
    pending: queues.reduce((sum, { pending }) => sum + Math.min(pending, COUNTED_JOBS), 0),
    lastError: failed?.errorAt
      ? { lane: failed.name, message: failed.error ?? '', at: formatTimestamp(failed.errorAt) }
      : null,
    lanes: queues
      .filter(({ name, pending }) => pending > 0 || runtime.hasQueue(name))
      .map(({ name, pending, failures, retryAt, disabled }) => ({
        name,
        pending: Math.min(pending, COUNTED_JOBS),
        ...(pending > COUNTED_JOBS && { hasMore: true }),
        failures,
        retryAt: pending && retryAt ? formatTimestamp(retryAt) : null,
        ...(!runtime.hasQueue(name) && { isOrphaned: true }),
        ...(disabled === 1 && { isDisabled: true }),
      })),
  }
}

async function status(
  { c, db, invocation, writer, caller }: ApiContext,
  routes: readonly Route[],
): Promise<SiteStatus | Response> {
  const { runtime } = invocation
  const setup = {
    missing: missingFrom(c.env, routes),
    siteUrl: c.env.SITE_URL || null,
    cdn: Boolean(c.env.SITE_URL && invocation.cdn),
    memory: { pages: runtime.memory.pageCount, bytes: runtime.memory.bytes },
  }
  try {
    await queueOutdated(writer, await readSchemaHashes(db))
    const [all, jobs, modules] = await Promise.all([
      readQueues(db, COUNTED_JOBS + 1),
      readFailedJobs(db, SHOWN_JOBS),
      Promise.all(runtime.modules.map((module) => moduleStatus(module, invocation, routes))),
    ])
    const failed = jobs.map(({ queue, key, error, retryAt }) => ({
      lane: queue,
      page: pathOf(key),
      message: error,
      retryAt: formatTimestamp(retryAt),
    }))
    // Without KV its jobs wait for the day that it is bound, which is no backlog.
    const queues = all.filter(({ name }) => name !== 'copy' || c.env.DOCUMENTS)
    // So that a client that waits for a backlog also moves it along.
    if (
      queues.some(
        ({ name, pending }) => pending > 0 && (name === 'index' || runtime.moduleQueues.has(name)),
      )
    )
      invocation.drainLater()
    // The address of a webhook often holds a secret.
    const shown =
      caller.scope === 'admin'
        ? queues
        : queues.map((queue) => ({ ...queue, name: queue.name.replace(/(\/\/[^/?]*).*/, '$1') }))
    return { ...describeOutbox(shown, runtime), failed, modules, ...setup }
  } catch (error) {
    const lastError = { lane: null, message: messageOf(error), at: formatTimestamp(Date.now()) }
    return c.json({ pending: null, lastError, lanes: [], failed: [], modules: [], ...setup }, 503)
  }
}

export const statusRoute = (routes: () => Promise<readonly Route[]>): Route =>
  route({
    method: 'GET',
    path: '/api/status',
    access: 'read',
    summary: "Reports pending jobs, errors, missing configuration and the modules' problems",
    description:
      '`pending` counts the jobs, and `lastError` is the latest failure. `lanes` lists each queue. It counts up to 1,000 jobs in each, and marks a longer one with `hasMore`. `failed` lists pages that could not be indexed or copied to KV. `missing` names absent bindings, settings and secrets.',
    result: statusSchema,
    leavesSlowWork: true,
    handle: async (ctx) => status(ctx, await routes()),
  })
