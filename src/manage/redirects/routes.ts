import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import type { Redirect } from '../../core/protocol/redirects.ts'
import {
  newRedirectSchema,
  redirectSchema,
  savedRedirectsSchema,
} from '../../core/protocol/redirects.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { sql } from '../../core/utils/sql.ts'
import { commit } from '../../db/change-log.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import type { Route } from '../route.ts'
import { route } from '../route.ts'
import { stepOf } from '../route-schemas.ts'
import { listRedirects, RULES_PER_STEP, readRedirects } from './list-redirects.ts'
import { REDIRECTS_CHANGED, saveRedirects } from './save-redirects.ts'

export const redirectRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/redirects',
    access: 'read',
    summary: "Lists the editors' redirects, newest first",
    description:
      "It returns 500 at a time, or fewer with `limit`. `q` searches their addresses, which may read every redirect from D1. Pass the response's `next` as `after` until it is null.",
    query: v.object({
      q: v.optional(v.string(), ''),
      after: v.optional(v.string(), ''),
      limit: v.optional(
        v.pipe(v.string(), v.toNumber(), v.integer(), v.minValue(1), v.maxValue(RULES_PER_STEP)),
      ),
    }),
    result: stepOf(redirectSchema),
    handle: ({ db, query: { q, after, limit } }) =>
      listRedirects(
        db,
        sql`rule.id < ${Number(after) || Number.MAX_SAFE_INTEGER}
        AND instr(lower(source || ' ' || rule.path || ' ' || coalesce(pages.key, address, '')), ${q.toLowerCase()}) > 0`,
        limit,
      ),
  }),
  route({
    method: 'POST',
    path: '/api/redirects',
    access: 'write',
    summary: 'Creates a redirect',
    description:
      "It replaces any redirect from the same address. `to` is a path, a URL or a page's id, and is left out for the status 410. It reads about 60 rows of D1, however many redirects the site has.",
    example: { body: { from: '/Old%20Page.html', to: '/about/' } },
    body: newRedirectSchema,
    result: v.object({ ...redirectSchema.entries, notes: savedRedirectsSchema.entries.notes }),
    status: 201,
    async handle({ c, db, writer, body }) {
      const { notes } = await saveRedirects(writer, siteOrigin(c), [[body, []]])
      // It is among the newest, so the search ends at once.
      const [saved] = await readRedirects(db, sql`source = ${body.from}`, 1)
      return { ...(saved as Redirect), notes }
    },
  }),
  route({
    method: 'POST',
    path: '/api/redirects/import',
    access: 'write',
    summary: 'Creates many redirects, all or none',
    description:
      'With `replace: false`, existing redirects from the same addresses are kept. `import` is the id of a recorded import, and undoing that removes them.',
    example: {
      body: {
        redirects: [
          { from: '/news/*', to: '/blog/*' },
          { from: '/offer/', status: 410 },
        ],
      },
    },
    body: v.strictObject({
      redirects: v.array(newRedirectSchema),
      replace: v.optional(v.boolean()),
      /** The recorded import whose undoing removes them. */
      import: v.optional(v.number()),
    }),
    limit: [limits.importBytes, 'An import'],
    result: savedRedirectsSchema,
    handle: ({ c, writer, body }) =>
      saveRedirects(
        writer,
        siteOrigin(c),
        body.redirects.map((each, index) => [each, ['redirects', index]]),
        body,
      ),
  }),
  route({
    method: 'DELETE',
    path: '/api/redirects/{id}',
    access: 'write',
    summary: 'Deletes a redirect',
    async handle({ writer, id }) {
      const results = await commit(writer, REDIRECTS_CHANGED, [
        sql`DELETE FROM redirect_rules WHERE id = ${id} RETURNING 1`,
      ])
      if (results?.[0]?.length === 0) throw new HttpError(404, 'There is no such redirect')
    },
  }),
]
