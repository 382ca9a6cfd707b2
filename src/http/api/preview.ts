import * as v from 'valibot'
import { contentOf, type PageRecord } from '../../content/record.ts'
import { storedItems } from '../../content/stored-items.ts'
import { Trace } from '../../content/tags.ts'
import { limits } from '../../limits.ts'
import { contentSchema } from '../../protocol/pages.ts'
import { linkSchema } from '../../protocol/users.ts'
import { Refusal } from '../../refusal.ts'
import { answer } from '../../render/answer.ts'
import { toStream } from '../../render/stream.ts'
import { formatMoment } from '../../schema/values.ts'
import { findCredential, issue } from '../../store/credentials.ts'
import { readWork } from '../../store/drafts.ts'
import { PreviewSource, previewRecord } from '../../store/preview-source.ts'
import { urlOf } from '../../url/path.ts'
import { siteOrigin } from '../bindings.ts'
import { type Exchange, type Route, route } from '../route.ts'

const HOUR_MS = 60 * 60 * 1000

/** By these comments the editor tells which item a click has hit. */
const marksFor = ({ blocks = {} }: PageRecord): Map<object, string> =>
  new Map(
    Object.entries(blocks).flatMap(([name, items]) =>
      storedItems(items).map((item) => [
        item,
        `<!--fx ${encodeURIComponent(name)} ${encodeURIComponent(item.id)} -->`,
      ]),
    ),
  )

async function render(
  { c, db, runtime }: Exchange,
  record: PageRecord,
  marks: Map<object, string>,
): Promise<Response> {
  // A region has no URL, and is shown as part of the home page.
  const url = db.site.regionKeys.includes(record.key) ? '/' : urlOf(record.key)
  const { body, contentType, location } = await answer(db.site, url, {
    ...runtime.errand(c, db, siteOrigin(c), ''),
    source: new PreviewSource(db, record),
    trace: new Trace(),
    preview: { marks },
  })
  return c.body(body ? toStream(body) : `This page redirects to ${location}`, 200, {
    'Content-Type': contentType ?? 'text/plain; charset=utf-8',
    'X-Content-Type-Options': 'nosniff',
    'X-Robots-Tag': 'noindex',
    'Referrer-Policy': 'strict-origin',
  })
}

export const previewRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/drafts/{id}/preview',
    access: 'write',
    summary: 'Renders a page with content that is not saved',
    body: contentSchema,
    gives: 'text/html',
    async handle(exchange) {
      const { db, id, body } = exchange
      const record = await previewRecord(db, (await readWork(db, id)).page, body)
      return render(exchange, record, marksFor(record))
    },
  }),
  route({
    method: 'POST',
    path: '/api/drafts/{id}/links',
    access: 'write',
    summary: 'Makes a link that shows the draft to anyone, until it expires or the draft ends',
    body: v.strictObject({
      hours: v.optional(v.pipe(v.number(), v.gtValue(0), v.maxValue(limits.previewDays * 24)), 72),
    }),
    result: linkSchema,
    status: 201,
    async handle({ c, db, id, body }) {
      const expires = Math.ceil(Date.now() + body.hours * HOUR_MS)
      const { secret } = await issue(db, 'preview', {
        pageId: (await readWork(db, id)).page.id,
        expires,
      })
      return {
        url: `${siteOrigin(c)}/api/previews/${secret}`,
        secret,
        expires: formatMoment(expires),
      }
    },
  }),
  route({
    method: 'GET',
    path: '/api/previews/{secret}',
    access: 'anyone',
    summary: 'The page behind a preview link',
    gives: 'text/html',
    async handle(exchange) {
      const { c, db } = exchange
      const link = await findCredential(db, 'preview', c.req.param('secret') ?? '')
      if (!link?.pageId)
        throw new Refusal(404, 'This preview link has expired, or its draft was published')
      const { page, draft } = await readWork(db, link.pageId)
      return render(
        exchange,
        await previewRecord(db, page, draft?.content ?? contentOf(page)),
        new Map(),
      )
    },
  }),
]
