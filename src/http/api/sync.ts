import * as v from 'valibot'
import {
  repositorySchema,
  resultSchema,
  syncLinkSchema,
  syncSchema,
} from '../../protocol/operations.ts'
import { Validation } from '../../schema/validation.ts'
import { readTargets } from '../../store/pages/read-pages.ts'
import {
  linkRepository,
  readSyncStatus,
  readSyncValue,
  requestSync,
  unlinkRepository,
} from '../../store/sync.ts'
import type { Sync } from '../../sync/index.ts'
import { parentKey, pathOf } from '../../url/path.ts'
import { HttpError, messageOf, oneOf, refuseAny } from '../../utils/errors.ts'
import { type ApiContext, type Route, route } from '../route.ts'

function syncOf({ runtime }: ApiContext): Sync {
  if (runtime.sync) return runtime.sync
  throw new HttpError(409, 'This site has no sync. Add it: createWorker({ sync: githubSync })')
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
    async handle(ctx) {
      const { db, writer, body } = ctx
      syncOf(ctx)
      if (!(await readSyncValue(db, 'link'))) throw new HttpError(409, 'No repository is linked')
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
    async handle(ctx) {
      const { db, writer, body } = ctx
      const sync = syncOf(ctx)
      const validation = new Validation()
      const parent = parentKey(body.path)
      if (parent && (await readTargets(db, [parent])).length === 0) {
        validation
          .at('path')
          .report(`The parent page ${pathOf(parent)} does not exist: create it first`)
      }
      if (body.template && !db.site.templates.has(body.template)) {
        validation.at('template').report(`Unknown template: ${oneOf(db.site.templates.keys())}`)
      }
      try {
        sync.checkTags(body.tags)
      } catch (error) {
        validation.at('tags').report(messageOf(error))
      }
      refuseAny(validation.faults)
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
    handle: (ctx) =>
      syncOf(ctx)
        .branches(ctx.c.env, ctx.query.repository)
        .then(
          (branches) => ({ branches }),
          (error) => Promise.reject(new HttpError(502, messageOf(error))),
        ),
  }),
]
