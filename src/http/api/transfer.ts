import * as v from 'valibot'
import { limits } from '../../limits.ts'
import { Refusal } from '../../refusal.ts'
import { html } from '../../render/html.ts'
import { pageSchema } from '../../schema/page-input.ts'
import { isRecord } from '../../schema/values.ts'
import { allPages } from '../../store/read-pages.ts'
import { savePages } from '../../store/save-pages.ts'
import type { App } from '../bindings.ts'
import { readJson, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'
import { streamPages } from './document.ts'

const importSchema = v.object({ pages: v.array(pageSchema) })

export function transferRoutes(app: App, runtime: Runtime): void {
  app.post('/import', async (c) => {
    const body = await readJson(c.req.raw, limits.importBytes, 'An import')
    if (isRecord(body) && Array.isArray(body.pages) && body.pages.length > limits.importPages) {
      throw new Refusal(413, `An import has at most ${limits.importPages} pages: split it`)
    }
    const { pages } = validated(importSchema, body)
    const submissions = pages.map((input, index) => ({ input, steps: ['pages', index] }))
    const writes = await savePages(runtime.writer(c), runtime.site, submissions, {
      importing: true,
    })
    const updated = writes.filter(({ previous }) => previous).length
    return c.json({
      created: writes.length - updated,
      updated,
      unchanged: pages.length - writes.length,
    })
  })

  app.get('/export', (c) => streamPages(c, html``, allPages(runtime.database(c.env))))
}
