import { limits } from '../../limits.ts'
import { messageOf } from '../../refusal.ts'
import { formatMoment } from '../../schema/values.ts'
import { commit } from '../../store/change-log.ts'
import { type LaneState, readLanes } from '../../store/outbox.ts'
import { rebuildIndex } from '../../store/search-table.ts'
import { type App, type Bindings, executionOf, isOrigin } from '../bindings.ts'
import { readJson, validated } from '../body.ts'
import { purgeSchema } from '../purge-request.ts'
import type { Runtime } from '../runtime.ts'

function missingFrom(env: Bindings): Record<string, string[]> {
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

function describeOutbox(lanes: readonly LaneState[]): object {
  const failed = lanes.toSorted((a, b) => (b.errorAt ?? 0) - (a.errorAt ?? 0))[0]
  return {
    pending: lanes.reduce((sum, lane) => sum + lane.pending, 0),
    lastError: failed?.errorAt
      ? { lane: failed.name, message: failed.error, at: formatMoment(failed.errorAt) }
      : null,
    lanes: lanes.map(({ name, pending, failures, retryAt }) => ({
      name,
      pending,
      failures,
      retryAt: pending && retryAt ? formatMoment(retryAt) : null,
    })),
  }
}

export function cacheRoutes(app: App, runtime: Runtime): void {
  app.post('/purge', async (c) => {
    const change = validated(
      purgeSchema,
      await readJson(c.req.raw, limits.webhookBytes, 'A purge request'),
    )
    await commit(runtime.writer(c), change, [])
    return c.json({ result: 'queued' }, 202)
  })

  app.post('/reindex', async (c) => {
    await rebuildIndex(runtime.database(c.env))
    runtime.drainLater(c)
    return c.json({ result: 'queued' }, 202)
  })

  app.get('/status', async (c) => {
    const setup = {
      missing: missingFrom(c.env),
      cdn: Boolean(c.env.SITE_URL && executionOf(c)?.cache),
      memory: { pages: runtime.memory.size, bytes: runtime.memory.bytes },
    }
    try {
      const lanes = await readLanes(runtime.database(c.env))
      // So that a client that waits for a backlog also moves it along.
      if (lanes.some(({ name, pending }) => name === 'index' && pending > 0)) runtime.drainLater(c)
      // Without KV its jobs wait for the day that it is bound, which is no backlog.
      return c.json({
        ...describeOutbox(lanes.filter(({ name }) => name !== 'copy' || c.env.DOCUMENTS)),
        ...setup,
      })
    } catch (error) {
      const lastError = { lane: null, message: messageOf(error), at: formatMoment(Date.now()) }
      return c.json({ pending: null, lastError, lanes: [], ...setup }, 503)
    }
  })
}
