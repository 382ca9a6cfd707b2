import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { bulkResultSchema, bulkSchema } from '../../core/protocol/bulk.ts'
import { documentSchema, restoredPageSchema, trashedSchema } from '../../core/protocol/pages.ts'
import { pageSchema, pageTargetSchema, pathSchema } from '../../core/schema/page-input.ts'
import { validated } from '../../core/schema/validation.ts'
import { keyBelow, parentKey, pathOf } from '../../core/url/path.ts'
import { withImpact } from '../impact/report.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { changeMany } from './bulk.ts'
import { createPage, newPageSchema } from './create-page.ts'
import { locate, sendPage, sendWritten } from './document.ts'
import { duplicatePage } from './duplicate-page.ts'
import { movePage } from './move-page.ts'
import { reorderPage } from './reorder-page.ts'
import { emptyTrash, listTrash, restore } from './trash.ts'

const { title } = pageSchema.entries

const placeSchema = v.strictObject({
  parent: v.optional(pageTargetSchema),
  name: v.optional(title),
})

/** The key of a page once it has another parent, or another name. */
async function keyAt(
  ctx: ApiContext,
  from: string,
  { parent, name }: v.InferOutput<typeof placeSchema>,
): Promise<string> {
  const [above = '/'] = parent === undefined ? [parentKey(from)] : await locate(ctx, parent)
  const to =
    name === undefined ? keyBelow(above, from) : `${above}${ctx.db.site.nameFor(name, above)}/`
  return validated(v.object({ to: pathSchema }), { to }).to
}

export const treeRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/pages',
    access: 'write',
    summary: 'Creates a page, named after its title. A name that is taken gets a number.',
    body: newPageSchema,
    result: documentSchema,
    status: 201,
    handle: (ctx) => sendWritten(ctx, (writer) => createPage(writer, ctx.body), 201),
  }),
  route({
    method: 'POST',
    path: '/api/duplicate',
    access: 'write',
    summary: 'Makes an unpublished copy of a page with its draft, or of a whole branch',
    body: v.strictObject({
      id: v.number(),
      title: v.optional(title),
      recursive: v.optional(v.boolean()),
    }),
    result: documentSchema,
    status: 201,
    handle: async ({ c, writer, body }) =>
      sendPage(
        { c, writer },
        await duplicatePage(writer, body.id, body.title, body.recursive),
        201,
      ),
  }),
  route({
    method: 'POST',
    path: '/api/move',
    access: 'write',
    summary: 'Moves or renames a page with its subtree. The old URLs redirect.',
    body: v.strictObject({
      from: pageTargetSchema,
      /** The new path, or what changes of it. */
      to: v.union(
        [pathSchema, placeSchema],
        'Expected a path such as "/about/", or { parent, name }',
      ),
    }),
    result: documentSchema,
    async handle(ctx) {
      const { body } = ctx
      const [from, precondition] = await locate(ctx, body.from)
      const to = typeof body.to === 'string' ? body.to : await keyAt(ctx, from, body.to)
      return sendWritten(ctx, (writer) => movePage(writer, from, to, precondition))
    },
  }),
  route({
    method: 'POST',
    path: '/api/bulk',
    access: 'write',
    summary:
      'Publishes, unpublishes, restricts, moves, trashes or sets fields of up to 100 pages. Send again those that it does not mention.',
    body: bulkSchema,
    limit: [limits.importBytes, 'A change to many pages'],
    result: bulkResultSchema,
    async handle(ctx) {
      const [result, impact] = await withImpact(ctx, (writer) => changeMany(writer, ctx.body))
      return { ...result, impact }
    },
  }),
  route({
    method: 'GET',
    path: '/api/name',
    access: 'read',
    summary: 'The name that a title gives below a page, whether or not it is free',
    query: v.object({ title, parent: v.optional(pathSchema, '/') }),
    result: v.object({ name: v.string() }),
    handle: ({ db, query }) => ({ name: db.site.nameFor(query.title, query.parent) }),
  }),
  route({
    method: 'POST',
    path: '/api/reorder',
    access: 'write',
    summary: 'Puts a page before or after a sibling',
    body: v.strictObject({
      path: pageTargetSchema,
      side: v.picklist(['before', 'after']),
      sibling: pageTargetSchema,
    }),
    async handle(ctx) {
      const { path, side, sibling } = ctx.body
      const [[key], [siblingKey]] = await Promise.all([locate(ctx, path), locate(ctx, sibling)])
      await reorderPage(ctx.writer, key, side, siblingKey)
    },
  }),
  route({
    method: 'GET',
    path: '/api/trash',
    access: 'read',
    summary: 'The branches in the trash, the latest first',
    result: v.object({ trash: v.array(trashedSchema) }),
    handle: async ({ db }) => ({ trash: await listTrash(db) }),
  }),
  route({
    method: 'POST',
    path: '/api/trash/{id}/restore',
    access: 'write',
    summary: 'Brings a branch back, to its parent or to another',
    body: v.strictObject({ parent: v.optional(pageTargetSchema), dryRun: v.optional(v.boolean()) }),
    result: restoredPageSchema,
    leavesSlowWork: true,
    async handle(ctx) {
      const [{ key, kept, unlinked }, impact] = await withImpact(ctx, (writer) =>
        restore(writer, ctx.id, ctx.body),
      )
      return {
        impact,
        path: pathOf(key),
        access: kept?.access,
        concealed: kept?.concealed || undefined,
        ...(unlinked.length > 0 && { unlinked: unlinked.map(pathOf) }),
      }
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/trash/{id}',
    access: 'write',
    summary: 'Deletes a branch in the trash for good',
    handle: ({ writer, id }) => emptyTrash(writer, id),
  }),
]
