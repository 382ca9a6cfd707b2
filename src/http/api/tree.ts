import * as v from 'valibot'
import { limits } from '../../config/limits.ts'
import { bulkResultSchema, bulkSchema } from '../../protocol/bulk.ts'
import { documentSchema, restoredPageSchema, trashedSchema } from '../../protocol/pages.ts'
import { pageSchema, pathSchema } from '../../schema/page-input.ts'
import { changeMany } from '../../store/editing/bulk.ts'
import { createPage, newPageSchema } from '../../store/editing/create-page.ts'
import { duplicatePage } from '../../store/editing/duplicate-page.ts'
import { movePage } from '../../store/editing/move-page.ts'
import { reorderPage } from '../../store/editing/reorder-page.ts'
import { emptyTrash, listTrash, restore } from '../../store/editing/trash.ts'
import { pathOf } from '../../url/path.ts'
import { type Route, route } from '../route.ts'
import { preconditionOf, sendPage } from './document.ts'

const { title } = pageSchema.entries

export const treeRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/pages',
    access: 'write',
    summary: 'Creates a page, named after its title. A name that is taken gets a number.',
    body: newPageSchema,
    result: documentSchema,
    status: 201,
    handle: async ({ c, writer, body }) =>
      sendPage({ c, writer }, await createPage(writer, body), 201),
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
    body: v.strictObject({ from: pathSchema, to: pathSchema }),
    result: documentSchema,
    handle: async ({ c, writer, body }) =>
      sendPage({ c, writer }, await movePage(writer, body.from, body.to, preconditionOf(c))),
  }),
  route({
    method: 'POST',
    path: '/api/bulk',
    access: 'write',
    summary:
      'Publishes, unpublishes or sets fields of up to 100 pages. Send again those that it does not mention.',
    body: bulkSchema,
    limit: [limits.importBytes, 'A change to many pages'],
    result: bulkResultSchema,
    handle: ({ writer, body }) => changeMany(writer, body),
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
      path: pathSchema,
      side: v.picklist(['before', 'after']),
      sibling: pathSchema,
    }),
    handle: ({ writer, body }) => reorderPage(writer, body.path, body.side, body.sibling),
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
    body: v.strictObject({ parent: v.optional(pathSchema) }),
    result: restoredPageSchema,
    leavesSlowWork: true,
    async handle({ writer, id, body }) {
      const { key, access, unlinked } = await restore(writer, id, body.parent)
      return {
        path: pathOf(key),
        access,
        ...(unlinked.length > 0 && { unlinked: unlinked.map(pathOf) }),
      }
    },
  }),
  route({
    method: 'DELETE',
    path: '/api/trash/{id}',
    access: 'write',
    summary: 'Deletes a branch in the trash for good',
    handle: ({ db, id }) => emptyTrash(db, id),
  }),
]
