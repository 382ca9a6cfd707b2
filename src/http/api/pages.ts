import * as v from 'valibot'
import type { PageRecord } from '../../content/record.ts'
import { limits } from '../../limits.ts'
import { refuseAny } from '../../refusal.ts'
import { pageSchema, pathSchema } from '../../schema/page-input.ts'
import { recordSchema } from '../../schema/values.ts'
import { deletePage } from '../../store/delete-page.ts'
import { movePage } from '../../store/move-page.ts'
import type { PageWrite } from '../../store/page-statements.ts'
import { patchPage, patchSchema } from '../../store/patch-page.ts'
import { noSuchPage, readPages } from '../../store/read-pages.ts'
import { savePages } from '../../store/save-pages.ts'
import { pathOf } from '../../url/path.ts'
import type { App, Call } from '../bindings.ts'
import { readJson, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'
import { keyIn, preconditionOf, revisionTag, toDocument } from './document.ts'

const moveSchema = v.strictObject({ from: pathSchema, to: pathSchema })

export function pageRoutes(app: App, runtime: Runtime): void {
  const sendPage = (c: Call, record: PageRecord, status: 200 | 201 = 200): Response =>
    c.json(toDocument(record), status, { ETag: revisionTag(record) })

  app.get('/pages/*', async (c) => {
    const key = keyIn(c)
    const [record] = await readPages(runtime.database(c.env), [key])
    if (!record) throw noSuchPage(key)
    return sendPage(c, record)
  })

  app.put('/pages/*', async (c) => {
    const path = keyIn(c)
    const body = validated(
      recordSchema,
      await readJson(c.req.raw, limits.documentBytes, 'A page document'),
    )
    const input = validated(pageSchema, { path, ...body })
    if (input.path !== path) {
      refuseAny([{ path: 'path', message: `Expected ${pathOf(path)}, as in the URL, or no path` }])
    }
    const precondition = preconditionOf(c.req.raw)
    const writes = await savePages(runtime.writer(c), runtime.site, [{ input, steps: [] }], {
      precondition,
    })
    const { record, previous } = writes[0] as PageWrite
    return sendPage(c, record, previous ? 200 : 201)
  })

  app.patch('/pages/*', async (c) => {
    const patch = validated(patchSchema, await readJson(c.req.raw, limits.documentBytes, 'A patch'))
    return sendPage(
      c,
      await patchPage(runtime.writer(c), runtime.site, keyIn(c), patch, preconditionOf(c.req.raw)),
    )
  })

  app.post('/move', async (c) => {
    const { from, to } = validated(
      moveSchema,
      await readJson(c.req.raw, limits.documentBytes, 'A move'),
    )
    return sendPage(
      c,
      await movePage(runtime.writer(c), runtime.site, from, to, preconditionOf(c.req.raw)),
    )
  })

  app.delete('/pages/*', async (c) => {
    const recursive = c.req.query('recursive') === 'true'
    await deletePage(runtime.writer(c), keyIn(c), recursive, preconditionOf(c.req.raw))
    return c.body(null, 204)
  })
}
