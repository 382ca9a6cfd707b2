import * as v from 'valibot'
import {
  repositorySchema,
  resultSchema,
  syncLinkSchema,
  syncSchema,
} from '../../protocol/operations.ts'
import { messageOf, Refusal, refuseAny } from '../../refusal.ts'
import { oneOf, Place } from '../../schema/place.ts'
import { readTargets } from '../../store/read-pages.ts'
import {
  linkRepository,
  readSyncStatus,
  readSyncValue,
  requestSync,
  unlinkRepository,
} from '../../store/sync.ts'
import type { Sync } from '../../sync/index.ts'
import { parentKey, pathOf } from '../../url/path.ts'
import { type Exchange, type Route, route } from '../route.ts'

function syncOf({ runtime }: Exchange): Sync {
  if (runtime.sync) return runtime.sync
  throw new Refusal(409, 'This site has no sync. Add it: createWorker({ sync: githubSync })')
}

export const syncRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/sync',
    access: 'read',
    summary: 'The state of the GitHub sync. Asking also moves it along.',
    result: syncSchema,
    async handle({ c, db, runtime }) {
      const status = await readSyncStatus(db)
      if (status.running) runtime.drainLater(c)
      return status
    },
  }),
  route({
    method: 'POST',
    path: '/api/sync',
    access: 'write',
    summary:
      'Syncs now, and tries files that failed again. With "overwrite", edited pages give way.',
    body: v.strictObject({ overwrite: v.optional(v.boolean(), false) }),
    result: resultSchema,
    status: 202,
    leavesWork: true,
    async handle(exchange) {
      const { db, writer, body } = exchange
      syncOf(exchange)
      if (!(await readSyncValue(db, 'link'))) throw new Refusal(409, 'No repository is linked')
      await requestSync(writer, body.overwrite ? 'overwrite' : 'retry')
      return { result: 'queued' }
    },
  }),
  route({
    method: 'PUT',
    path: '/api/sync/link',
    access: 'admin',
    summary: 'Links a folder of a repository, and syncs it',
    body: syncLinkSchema,
    result: resultSchema,
    status: 202,
    leavesWork: true,
    async handle(exchange) {
      const { db, writer, body } = exchange
      const sync = syncOf(exchange)
      const place = new Place()
      const parent = parentKey(body.path)
      if (parent && (await readTargets(db, [parent])).length === 0) {
        place.at('path').report(`The parent page ${pathOf(parent)} does not exist: create it first`)
      }
      if (body.template && !db.site.templates.has(body.template)) {
        place.at('template').report(`Unknown template: ${oneOf(db.site.templates.keys())}`)
      }
      try {
        sync.checkTags(body.tags)
      } catch (error) {
        place.at('tags').report(messageOf(error))
      }
      refuseAny(place.faults)
      await linkRepository(writer, body)
      return { result: 'queued' }
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/sync/link',
    access: 'admin',
    summary: 'Ends the sync. Its pages stay.',
    handle: ({ db }) => unlinkRepository(db),
  }),
  route({
    method: 'GET',
    path: '/api/sync/branches',
    access: 'admin',
    summary: "A repository's first 1,000 branches",
    query: v.object({ repository: repositorySchema }),
    result: v.object({ branches: v.array(v.string()) }),
    handle: (exchange) =>
      syncOf(exchange)
        .branches(exchange.c.env, exchange.query.repository)
        .then(
          (branches) => ({ branches }),
          (error) => Promise.reject(new Refusal(502, messageOf(error))),
        ),
  }),
]
