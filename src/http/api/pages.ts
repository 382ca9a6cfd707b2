import * as v from 'valibot'
import { limits } from '../../config/limits.ts'
import { documentSchema } from '../../protocol/pages.ts'
import { pageSchema, pathSchema } from '../../schema/page-input.ts'
import { validated } from '../../schema/validation.ts'
import { deletePage } from '../../store/editing/delete-page.ts'
import type { PageWrite } from '../../store/editing/page-statements.ts'
import { patchPage, patchSchema } from '../../store/editing/patch-page.ts'
import { savePages } from '../../store/editing/save-pages.ts'
import { noSuchPage, readPages } from '../../store/pages/read-pages.ts'
import { pathOf } from '../../url/path.ts'
import { refuseAny } from '../../utils/errors.ts'
import { type Route, route } from '../route.ts'
import { flag, keyIn, preconditionOf, sendPage } from './document.ts'

const path = '/api/pages/{path}'

export const pageRoutes = (): Route[] => [
  route({
    method: 'GET',
    path,
    access: 'read',
    summary: 'A page. Its ETag is its revision.',
    result: documentSchema,
    async handle({ c, db, writer }) {
      const [record] = await readPages(db, [keyIn(c)])
      if (!record) throw noSuchPage(keyIn(c))
      return sendPage({ c, writer }, record)
    },
  }),
  route({
    method: 'PUT',
    path,
    access: 'write',
    summary: 'Creates (201) or replaces a page',
    body: v.strictObject({ ...pageSchema.entries, path: v.optional(pathSchema) }),
    result: documentSchema,
    async handle({ c, writer, body }) {
      const key = validated(v.object({ path: pathSchema }), { path: keyIn(c) }).path
      if ((body.path ?? key) !== key) {
        refuseAny([{ path: 'path', message: `Expected ${pathOf(key)}, as in the URL, or no path` }])
      }
      const [write] = await savePages(writer, [{ input: { ...body, path: key }, steps: [] }], {
        precondition: preconditionOf(c),
      })
      const { record, previous } = write as PageWrite
      return sendPage({ c, writer }, record, previous ? 200 : 201)
    },
  }),
  route({
    method: 'PATCH',
    path,
    access: 'write',
    summary: 'Changes parts of a page',
    body: patchSchema,
    limit: [limits.documentBytes, 'A patch'],
    result: documentSchema,
    handle: async ({ c, writer, body }) =>
      sendPage({ c, writer }, await patchPage(writer, keyIn(c), body, preconditionOf(c))),
  }),
  route({
    method: 'DELETE',
    path,
    access: 'write',
    summary: 'Deletes a page, for good or into the trash',
    query: v.object({ recursive: flag, trash: flag }),
    handle: ({ c, writer, query }) => deletePage(writer, keyIn(c), query, preconditionOf(c)),
  }),
]
