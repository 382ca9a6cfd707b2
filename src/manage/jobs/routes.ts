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
    summary: "Describes the site's templates, block types, fields and mappings",
    description:
      'It includes JSON Schema, unless `brief=true`. A blocks field lists its block types under the key `items`. With `compact=true`, it has `itemList` instead, which is an index into `itemLists`.',
    example: { query: { brief: 'true' } },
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
    summary: "Lists the grants that modules offer for a page's access, with their titles",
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
    summary: "Checks a batch of stored pages against the site's code",
    description: "Pass the response's `next` as `after` until it is null.",
    query: v.object({ after: v.optional(v.string(), '') }),
    result: checkSchema,
    handle: ({ db, query }) => checkPages(db, query.after),
  }),
  route({
    method: 'POST',
    path: '/api/purge',
    access: 'write',
    summary: 'Purges paths, prefixes, cache tags or everything',
    description:
      "A path includes its page's URL segments and queries. A prefix is plain text, so `/a` also matches `/a-2/`. The status 202 means that the purge is recorded in D1.",
    example: { body: { paths: ['/about/'], prefixes: ['/blog/'], tags: ['weather'] } },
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
    summary: 'Rebuilds the index for search, selectors and references',
    description: 'The work is queued, and `GET /api/status` shows its progress.',
    result: resultSchema,
    status: 202,
    async handle({ db, invocation }) {
      await rebuildIndex(db)
      invocation.drainLater()
      return { result: 'queued' }
    },
  }),
]
