import type { PageRecord } from '../../content/record.ts'
import { limits } from '../../limits.ts'
import { Refusal, refuseAny } from '../../refusal.ts'
import { pageSchema } from '../../schema/page-input.ts'
import { recordSchema } from '../../schema/values.ts'
import { deletePage, noSuchPage } from '../../store/delete-page.ts'
import type { PageWrite } from '../../store/page-statements.ts'
import { readPages } from '../../store/read-pages.ts'
import { savePages } from '../../store/save-pages.ts'
import { decodeNames, joinNames, keyOf, pathOf } from '../../url/path.ts'
import type { App, Call } from '../bindings.ts'
import { readJson, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'
import { preconditionOf, revisionTag, toDocument } from './document.ts'

/** The key of the page that follows `/api/<resource>` in the URL. */
export function keyIn(c: Call): string {
  const names = decodeNames(new URL(c.req.url).pathname)
  if (!names || names.some((name) => name.includes('/'))) {
    throw new Refusal(400, 'The path has a malformed percent escape, or an escaped slash')
  }
  return keyOf(joinNames(names.slice(2)))
}

const sendPage = (c: Call, record: PageRecord, status: 200 | 201 = 200): Response =>
  c.json(toDocument(record), status, { ETag: revisionTag(record) })

export function pageRoutes(app: App, runtime: Runtime): void {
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

  app.delete('/pages/*', async (c) => {
    const recursive = c.req.query('recursive') === 'true'
    await deletePage(runtime.writer(c), keyIn(c), recursive, preconditionOf(c.req.raw))
    return c.body(null, 204)
  })
}
