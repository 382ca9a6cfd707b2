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
    summary: 'Creates a page and names it after its title',
    description:
      'A name that is taken gets a number. You can omit `template` if the parent lists templates for its children, and the first is then used.',
    example: { body: { parent: '/blog/', template: 'post', title: 'Oiling oak' } },
    body: newPageSchema,
    result: documentSchema,
    status: 201,
    handle: (ctx) => sendWritten(ctx, (writer) => createPage(writer, ctx.body), 201),
  }),
  route({
    method: 'POST',
    path: '/api/duplicate',
    access: 'write',
    summary: 'Copies a page with its draft, or a whole branch',
    description:
      'With `recursive`, it copies a branch of up to 1,000 pages and 5 MB. Every copy is unpublished. References, links, selectors and grants within the branch lead to the copies. Fields with `copied: false` stay empty.',
    example: { body: { id: 12, recursive: true } },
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
    summary: 'Moves or renames a page with all pages below it',
    description:
      '`from` is a path or an id. `to` is the new path, or what changes of it, as in `{ "parent": 7, "name": "team" }`. References and selectors follow the page, and the old URLs redirect.',
    example: { body: { from: '/team/', to: '/about/team/' } },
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
    summary: 'Applies one action to up to 100 pages',
    description:
      'Each page has an `id`, and also `fields` for `set`, `access` for `restrict`, the id of a `parent` for `move`, or a revision as `to` for `revert`. A page with a `rev` is refused unless it is still at that revision. The response has `changed`, `unchanged`, `refused`, and `undo`, which is the request that reverses the action. `trash` has no `undo`, so restore each page instead. Resend any page that the response does not mention.',
    example: { body: { action: 'set', pages: [{ id: 12, fields: { price: 9 } }] } },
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
    summary: 'Returns the URL name for a title below a parent page',
    description: 'It does not check whether the name is free.',
    example: { query: { title: 'Oiling oak', parent: '/blog/' } },
    query: v.object({ title, parent: v.optional(pathSchema, '/') }),
    result: v.object({ name: v.string() }),
    handle: ({ db, query }) => ({ name: db.site.nameFor(query.title, query.parent) }),
  }),
  route({
    method: 'POST',
    path: '/api/reorder',
    access: 'write',
    summary: 'Puts a page before or after a sibling',
    example: { body: { path: '/contact/', side: 'after', sibling: '/about/' } },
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
    summary: 'Lists the branches in the trash, newest first',
    result: v.object({ trash: v.array(trashedSchema) }),
    handle: async ({ db }) => ({ trash: await listTrash(db) }),
  }),
  route({
    method: 'POST',
    path: '/api/trash/{id}/restore',
    access: 'write',
    summary: 'Restores a branch from the trash',
    description: 'It returns to its old parent, unless you name another `parent`.',
    example: { body: { parent: '/archive/' } },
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
    summary: 'Permanently deletes a branch in the trash',
    handle: ({ writer, id }) => emptyTrash(writer, id),
  }),
]
