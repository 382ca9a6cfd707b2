import { type Html, html, raw } from '../../core/html/html.ts'
import { toStream } from '../../core/html/stream.ts'
import { toDocument } from '../../core/protocol/document.ts'
import type { Impact } from '../../core/protocol/impact.ts'
import type { PageDocument } from '../../core/protocol/pages.ts'
import type { Target } from '../../core/schema/field.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { decodeNames, joinNames, keyOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Precondition } from '../../db/transaction.ts'
import { listsTag } from '../../serve/http/entity-tags.ts'
import type { HonoContext } from '../../serve/http/hono.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { noSuchPage } from '../../serve/reads/read-pages.ts'
import { withImpact } from '../impact/report.ts'
import type { ApiContext } from '../route.ts'

const printPages = (records: readonly PageRecord[]): Html =>
  raw(records.map((record) => JSON.stringify(toDocument(record))).join(',\n'))

/** Answers `{ …lead, "pages": [ … ] }`, one batch at a time. */
export async function streamPages(
  c: HonoContext,
  lead: Html,
  batches: AsyncGenerator<PageRecord[], void>,
): Promise<Response> {
  // Read before the status is sent, so that an outage is a 503 and not a broken download.
  const first = (await batches.next()).value ?? []
  async function* rest(): AsyncGenerator<Html> {
    for await (const batch of batches) yield html`,\n${printPages(batch)}`
  }
  const body = toStream(html`{${lead}"pages":[\n${printPages(first)}${rest()}\n]}\n`)
  return c.body(body, 200, { 'Content-Type': 'application/json' })
}

const revisionTag = (record: PageRecord): string => `"${record.rev}"`

export const withNotes = ({ notes }: WriteContext, record: PageRecord): PageDocument => ({
  ...toDocument(record),
  ...(notes?.has(record.key) && { notes: notes.get(record.key)?.slice(0, 100) }),
})

export const sendPage = (
  { c, writer }: Pick<ApiContext, 'c' | 'writer'>,
  record: PageRecord,
  status: 200 | 201 = 200,
  impact?: Impact[],
): Response =>
  c.json({ ...withNotes(writer, record), impact }, status, { ETag: revisionTag(record) })

/** Runs a write to one page, and answers with that page and with what the write has opened or cut off. */
export async function sendWritten(
  ctx: Pick<ApiContext, 'c' | 'writer' | 'invocation'>,
  write: (writer: WriteContext) => Promise<PageRecord>,
  status: 200 | 201 = 200,
): Promise<Response> {
  const [record, impact] = await withImpact(ctx, write)
  return sendPage(ctx, record, status, impact)
}

/** With an id, the page at the key must still be that one. */
function preconditionOf(c: HonoContext, id?: number): Precondition {
  const { headers } = c.req.raw
  const wanted = headers.get('If-Match')
  const unwanted = headers.get('If-None-Match')
  return (current) => {
    if (id !== undefined && current?.id !== id)
      throw new HttpError(409, `The page ${id} has just moved: try again`)
    const tag = current && revisionTag(current)
    const state = tag ? `the page is at revision ${tag}` : 'the page does not exist'
    if (wanted !== null && !(tag && listsTag(wanted, tag))) {
      throw new HttpError(412, `If-Match is ${wanted}, but ${state}`)
    }
    if (unwanted !== null && tag && listsTag(unwanted, tag)) {
      throw new HttpError(412, `If-None-Match is ${unwanted}, but ${state}`)
    }
  }
}

/** Where a page is that was named by its id or its key, and what the request expects of it. */
export async function locate(
  { c, db }: Pick<ApiContext, 'c' | 'db'>,
  target: Target = targetIn(c),
): Promise<[key: string, precondition: Precondition]> {
  if (typeof target === 'string') return [target, preconditionOf(c)]
  const [page] = await readTargets(db, [target])
  if (!page || page.isReserved) throw noSuchPage(target)
  return [page.key, preconditionOf(c, target)]
}

/** What follows `/api/<resource>` in the URL: a page's path, or its id as in `@12`. */
function targetIn(c: HonoContext): Target {
  const names = decodeNames(new URL(c.req.url).pathname)?.slice(2)
  if (!names || names.some((name) => name.includes('/'))) {
    throw new HttpError(400, 'The path has a malformed percent escape, or an escaped slash')
  }
  const id = /^@(\d{1,15})$/.exec(names.join('/'))?.[1]
  return id ? Number(id) : keyOf(joinNames(names))
}
