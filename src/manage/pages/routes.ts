import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { impactSchema, proposalSchema } from '../../core/protocol/impact.ts'
import { documentSchema } from '../../core/protocol/pages.ts'
import { pageSchema, pathSchema } from '../../core/schema/page-input.ts'
import { validated } from '../../core/schema/validation.ts'
import { pathOf } from '../../core/url/path.ts'
import { refuseAny } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import { noSuchPage, readPages } from '../../serve/reads/read-pages.ts'
import { transitionsFor } from '../impact/assess.ts'
import { impactOf, withImpact } from '../impact/report.ts'
import { type Route, route } from '../route.ts'
import { flag } from '../route-schemas.ts'
import { deletePage } from './delete-page.ts'
import { locate, sendPage, sendWritten } from './document.ts'
import { patchPage, patchSchema } from './patch-page.ts'
import { savePage } from './save-page.ts'

const path = '/api/pages/{path}'

export const pageRoutes = (): Route[] => [
  route({
    method: 'GET',
    path,
    access: 'read',
    summary: 'Returns a page',
    description:
      'The `ETag` header is its revision. In place of a path, `@12` names a page by its id.',
    result: documentSchema,
    async handle(ctx) {
      const [key] = await locate(ctx)
      const [record] = await readPages(ctx.db, [key])
      if (!record) throw noSuchPage(key)
      return sendPage(ctx, record)
    },
  }),
  route({
    method: 'PUT',
    path,
    access: 'write',
    summary: 'Creates or replaces a page',
    description: 'The parent must exist. A new page returns 201.',
    example: {
      body: {
        template: 'page',
        title: 'About',
        fields: { content: [{ type: 'text', fields: { html: '<p>Hello</p>' } }] },
      },
    },
    body: v.strictObject({ ...pageSchema.entries, path: v.optional(pathSchema) }),
    result: documentSchema,
    async handle(ctx) {
      const { body } = ctx
      const [asked, precondition] = await locate(ctx)
      const key = validated(v.object({ path: pathSchema }), { path: asked }).path
      if ((body.path ?? key) !== key) {
        refuseAny([{ path: 'path', message: `Expected ${pathOf(key)}, as in the URL, or no path` }])
      }
      const [{ record, isNew }, impact] = await withImpact(ctx, (writer) =>
        savePage(writer, { ...body, path: key }, precondition),
      )
      return sendPage(ctx, record, isNew ? 201 : 200, impact)
    },
  }),
  route({
    method: 'PATCH',
    path,
    access: 'write',
    summary: 'Changes parts of a page',
    description:
      'Only the keys and `fields` that you send change. Null clears a field that the code no longer has. `add` and `remove` edit lists of page references, by path or id. Concurrent patches are all applied.',
    example: {
      body: { title: 'About us', add: { related: ['/team/'] }, remove: { related: [12] } },
    },
    body: patchSchema,
    limit: [limits.documentBytes, 'A patch'],
    result: documentSchema,
    async handle(ctx) {
      const [key, precondition] = await locate(ctx)
      return sendWritten(ctx, (writer) => patchPage(writer, key, ctx.body, precondition))
    },
  }),
  route({
    method: 'DELETE',
    path,
    access: 'write',
    summary: 'Deletes a page',
    description:
      'References to it then read as absent. A page with children needs `recursive=true`, and `trash=true` keeps it in the trash. With the header `Prefer: return=representation`, the response is its `impact` instead of 204.',
    example: { query: { trash: 'true' } },
    query: v.object({ recursive: flag, trash: flag }),
    async handle(ctx): Promise<Response | undefined> {
      const { c, query } = ctx
      const [key, precondition] = await locate(ctx)
      const remove = (writer: WriteContext): Promise<void> =>
        deletePage(writer, key, query, precondition)
      if (!c.req.header('Prefer')?.includes('return=representation'))
        return void (await remove(ctx.writer))
      const [, impact = []] = await withImpact(ctx, remove)
      return c.json({ impact })
    },
  }),
  route({
    method: 'POST',
    path: '/api/impact',
    access: 'read',
    summary: 'Reports which pages a set of changes would make visible or unreachable',
    description:
      'It writes nothing. Each change names a page by `id`, with a new `status`, `access`, `concealed` or `parent`, with `publish: true` to publish its draft, or with `remove: true`.',
    example: { body: { changes: [{ id: 12, access: ['member'] }] } },
    body: v.strictObject({
      changes: v.pipe(v.array(proposalSchema), v.maxLength(limits.importPages)),
    }),
    result: v.object({ impact: v.array(impactSchema) }),
    handle: async ({ db, invocation, body }) => ({
      impact: await impactOf(invocation, await transitionsFor(db, body.changes)),
    }),
  }),
]
