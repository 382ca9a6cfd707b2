import * as v from 'valibot'
import { type Bindings, isOrigin } from '../../config/bindings.ts'
import { limits } from '../../config/limits.ts'
import {
  checkSchema,
  resultSchema,
  type SiteStatus,
  statusSchema,
} from '../../protocol/operations.ts'
import { describeSite } from '../../schema/describe.ts'
import { commit } from '../../store/database/change-log.ts'
import { type QueueState, readFailedJobs, readQueues } from '../../store/database/outbox.ts'
import { rebuildIndex } from '../../store/database/search-table.ts'
import { queueReshaped, readShapes } from '../../store/index/shapes.ts'
import { checkPages } from '../../store/pages/check-pages.ts'
import { pathOf } from '../../url/path.ts'
import { messageOf } from '../../utils/errors.ts'
import { recordSchema } from '../../utils/json.ts'
import { formatMoment } from '../../utils/time.ts'
import { executionOf } from '../hono.ts'
import { purgeSchema } from '../purge-request.ts'
import { type ApiContext, type Route, route } from '../route.ts'

const SHOWN_JOBS = 100

function missingFrom(env: Bindings): SiteStatus['missing'] {
  const lacking = (...names: (keyof Bindings)[]): string[] => names.filter((name) => !env[name])
  return {
    bindings: lacking('DB', 'DOCUMENTS', 'MEDIA', 'IMAGES'),
    settings: isOrigin(env.SITE_URL) ? [] : ['SITE_URL'],
    secrets: [
      ...lacking('WEBHOOK_SECRET', 'GITHUB_WEBHOOK_SECRET'),
      ...(env.NOTIFY_URLS ? lacking('NOTIFY_SECRET') : []),
    ],
  }
}

function describeOutbox(
  lanes: readonly QueueState[],
): Pick<SiteStatus, 'pending' | 'lastError' | 'lanes'> {
  const failed = lanes.toSorted((a, b) => (b.errorAt ?? 0) - (a.errorAt ?? 0))[0]
  return {
    pending: lanes.reduce((sum, lane) => sum + lane.pending, 0),
    lastError: failed?.errorAt
      ? { lane: failed.name, message: failed.error ?? '', at: formatMoment(failed.errorAt) }
      : null,
    lanes: lanes.map(({ name, pending, failures, retryAt }) => ({
      name,
      pending,
      failures,
      retryAt: pending && retryAt ? formatMoment(retryAt) : null,
    })),
  }
}

async function status({
  c,
  db,
  runtime,
  writer,
  caller,
}: ApiContext): Promise<SiteStatus | Response> {
  const setup = {
    missing: missingFrom(c.env),
    cdn: Boolean(c.env.SITE_URL && executionOf(c)?.cache),
    memory: { pages: runtime.memory.size, bytes: runtime.memory.bytes },
  }
  try {
    const isReshaped = await queueReshaped(writer, await readShapes(db))
    const [all, jobs] = await Promise.all([readQueues(db), readFailedJobs(db, SHOWN_JOBS)])
    const failed = jobs.map(({ lane, key, error, retryAt }) => ({
      lane,
      page: pathOf(key),
      message: error,
      retryAt: formatMoment(retryAt),
    }))
    // Without KV its jobs wait for the day that it is bound, which is no backlog.
    const lanes = all.filter(({ name }) => name !== 'copy' || c.env.DOCUMENTS)
    // So that a client that waits for a backlog also moves it along.
    if (!isReshaped && lanes.some(({ name, pending }) => name === 'index' && pending > 0))
      runtime.drainLater(c)
    // The address of a webhook often holds a secret.
    const shown =
      caller.scope === 'admin'
        ? lanes
        : lanes.map((lane) => ({ ...lane, name: lane.name.replace(/(\/\/[^/?]*).*/, '$1') }))
    return { ...describeOutbox(shown), failed, ...setup }
  } catch (error) {
    const lastError = { lane: null, message: messageOf(error), at: formatMoment(Date.now()) }
    return c.json({ pending: null, lastError, lanes: [], failed: [], ...setup }, 503)
  }
}

export const operationRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/schema',
    access: 'read',
    summary: "The site's templates, items, fields and mappings, with JSON Schema",
    result: recordSchema,
    handle: ({ db }) => ({ ...describeSite(db.site) }),
  }),
  route({
    method: 'GET',
    path: '/api/status',
    access: 'read',
    summary: 'Pending work, the last error, and what is not configured',
    result: statusSchema,
    leavesWork: true,
    handle: status,
  }),
  route({
    method: 'GET',
    path: '/api/check',
    access: 'read',
    summary: 'Holds some stored pages to the code. Pass "next" as "after" until it is null.',
    query: v.object({ after: v.optional(v.string(), '') }),
    result: checkSchema,
    handle: ({ db, query }) => checkPages(db, query.after),
  }),
  route({
    method: 'POST',
    path: '/api/purge',
    access: 'write',
    summary: 'Purges paths, prefixes, tags or everything',
    body: purgeSchema,
    limit: [limits.webhookBytes, 'A purge request'],
    result: resultSchema,
    status: 202,
    async handle({ writer, body }) {
      await commit(writer, body, [])
      return { result: 'queued' }
    },
  }),
  route({
    method: 'POST',
    path: '/api/reindex',
    access: 'admin',
    summary: 'Rebuilds the rows for search, selectors and references',
    result: resultSchema,
    status: 202,
    async handle({ c, db, runtime }) {
      await rebuildIndex(db)
      runtime.drainLater(c)
      return { result: 'queued' }
    },
  }),
]
