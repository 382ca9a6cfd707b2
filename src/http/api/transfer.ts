import * as v from 'valibot'
import type { PageRecord } from '../../content/record.ts'
import { limits } from '../../limits.ts'
import { Refusal } from '../../refusal.ts'
import { type Html, html, raw } from '../../render/html.ts'
import { toStream } from '../../render/stream.ts'
import { pageSchema } from '../../schema/page-input.ts'
import { isRecord } from '../../schema/values.ts'
import { allPages } from '../../store/read-pages.ts'
import { savePages } from '../../store/save-pages.ts'
import type { App } from '../bindings.ts'
import { readJson, validated } from '../body.ts'
import type { Runtime } from '../runtime.ts'
import { toDocument } from './document.ts'

const importSchema = v.object({ pages: v.array(pageSchema) })

const printPages = (records: readonly PageRecord[]): Html =>
  raw(records.map((record) => JSON.stringify(toDocument(record))).join(',\n'))

async function* printRest(batches: AsyncIterable<PageRecord[]>): AsyncGenerator<Html> {
  for await (const batch of batches) yield html`,\n${printPages(batch)}`
}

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

  app.get('/export', async (c) => {
    const batches = allPages(runtime.database(c.env))
    // Read before the status is sent, so that an outage is a 503 and not a broken download.
    const first = (await batches.next()).value ?? []
    const body = toStream(html`{"pages":[\n${printPages(first)}${printRest(batches)}\n]}\n`)
    return c.body(body, 200, { 'Content-Type': 'application/json' })
  })
}
