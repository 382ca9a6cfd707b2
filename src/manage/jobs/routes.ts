import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { compact } from '../../core/protocol/compact-schema.ts'
import { checkSchema, resultSchema } from '../../core/protocol/operations.ts'
import { describeSite } from '../../core/schema/describe.ts'
import { recordSchema } from '../../core/utils/json.ts'
import { commit } from '../../db/change-log.ts'
import { rebuildIndex } from '../../db/search-table.ts'
import { checkPages } from '../checks/check-pages.ts'
import { grantTitlesOf } from '../impact/module-impact.ts'
import { screenLinks } from '../modules/screen-links.ts'
import { type Route, route } from '../route.ts'
import { flag } from '../route-schemas.ts'
import { purgeSchema } from './purge-request.ts'

export const operationRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/schema',
    access: 'read',
    summary:
      "The site's templates, block types, fields and mappings, with JSON Schema unless it is brief. Compact, it has each list of block types once.",
    query: v.object({ brief: flag, compact: flag }),
    result: recordSchema,
    handle: async ({ db, invocation, query }) => ({
      ...(query.compact
        ? compact(describeSite(db.site, query.brief))
        : describeSite(db.site, query.brief)),
      signInPath: db.site.signInPath,
      screens: await screenLinks(invocation.runtime.modules),
    }),
  }),
  route({
    method: 'GET',
    path: '/api/grants',
    access: 'read',
    summary: "The grants that modules offer for a page's access, with their titles",
    result: v.record(v.string(), v.string()),
    handle: async ({ invocation }) =>
      Object.assign(
        {},
        ...(await Promise.all(
          invocation.runtime.modules.map((module) => grantTitlesOf(module, invocation)),
        )),
      ),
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
    async handle({ db, invocation }) {
      await rebuildIndex(db)
      invocation.drainLater()
      return { result: 'queued' }
    },
  }),
]
