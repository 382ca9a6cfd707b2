import * as v from 'valibot'
import { limits } from '../../core/config/limits.ts'
import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { raw } from '../../core/html/html.ts'
import { toStream } from '../../core/html/stream.ts'
import { contentSchema } from '../../core/protocol/pages.ts'
import { linkSchema } from '../../core/protocol/users.ts'
import { meets, STAFF } from '../../core/schema/access.ts'
import { contentOf, type PageRecord } from '../../core/schema/record.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import type { Visitor } from '../../core/schema/visitor.ts'
import { parentKey, urlOf } from '../../core/url/path.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { formatTimestamp } from '../../core/utils/time.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import { requestContext } from '../../serve/page/request-context.ts'
import { answer } from '../../serve/render/answer.ts'
import { issuerOf } from '../../serve/sessions/caller.ts'
import { findCredential } from '../../serve/sessions/credentials.ts'
import { type ApiContext, type Route, route } from '../route.ts'
import { issue } from '../users/credentials.ts'
import { readPageWithDraft } from './drafts.ts'
import { previewPolicy } from './preview-policy.ts'
import { PreviewSource, previewRecord } from './preview-source.ts'

const HOUR_MS = 60 * 60 * 1000

/** By these comments the editor tells which block a click has hit. */
const marksFor = ({ blocks = {} }: PageRecord): Map<object, string> =>
  new Map(
    Object.entries(blocks).flatMap(([name, list]) =>
      storedBlocks(list).map((block) => [
        block,
        `<!--fx ${encodeURIComponent(name)} ${encodeURIComponent(block.id)} -->`,
      ]),
    ),
  )

async function render(
  { c, db, invocation }: ApiContext,
  record: PageRecord,
  audience: 'editor' | 'link',
): Promise<Response> {
  // A region has no URL, and is shown as part of its language's home page.
  const url = urlOf(
    db.site.regionKeys.includes(record.key) ? (parentKey(record.key) ?? '/') : record.key,
  )
  const request = requestContext(c, invocation, siteOrigin(c), '')
  const {
    status,
    body,
    location,
    contentType = 'text/plain; charset=utf-8',
  } = await answer(db.site, url, {
    ...request,
    projection: undefined,
    identify: audience === 'editor' ? () => request.identify().then(asEditor) : request.identify,
    source: new PreviewSource(db, record),
    dependencies: new CacheDependencies(),
    preview: { id: record.id, marks: audience === 'editor' ? marksFor(record) : new Map() },
  })
  // Someone with a link may lack access. The editor shows whatever is rendered, also the 404 page.
  const isRefused =
    status === 403 || (status === 404 && audience === 'link' && !db.site.isNotFound(record))
  const stream = toStream(body ?? raw(`This page redirects to ${location}`))
  // The policy names the scripts in the page, so it has to be whole first.
  const markup = contentType.startsWith('text/html') ? await new Response(stream).text() : undefined
  const headers = {
    'Content-Type': contentType,
    'Content-Security-Policy': await previewPolicy(markup),
    'X-Content-Type-Options': 'nosniff',
    'X-Robots-Tag': 'noindex',
    'Referrer-Policy': 'strict-origin',
  }
  return new Response(markup ?? stream, { status: isRefused ? status : 200, headers })
}

/** Whoever may write is an editor, also by a token, or where the site knows its visitors by other means. */
const asEditor = (visitor: Visitor): Visitor =>
  meets(visitor, [STAFF])
    ? visitor
    : { ...visitor, roles: [...visitor.roles, 'editor'], isGuest: false }

const linkEnded = (): HttpError =>
  new HttpError(404, 'This preview link has ended. Ask for a new one.')

export const previewRoutes = (): Route[] => [
  route({
    method: 'POST',
    path: '/api/drafts/{id}/preview',
    access: 'write',
    summary: 'Renders a page with unsaved content',
    example: { body: { template: 'page', title: 'About us', fields: {} } },
    body: contentSchema,
    returns: 'text/html',
    async handle(ctx) {
      const { db, id, body } = ctx
      const record = await previewRecord(db, (await readPageWithDraft(db, id)).page, body)
      return render(ctx, record, 'editor')
    },
  }),
  route({
    method: 'POST',
    path: '/api/drafts/{id}/links',
    access: 'write',
    summary: 'Creates a preview link',
    description:
      'The link shows the draft until that is published or discarded. For a page without a draft, it shows the page until that changes. It expires after `hours`.',
    example: { body: { hours: 24 } },
    body: v.strictObject({
      hours: v.optional(v.pipe(v.number(), v.gtValue(0), v.maxValue(limits.previewDays * 24)), 72),
    }),
    result: linkSchema,
    status: 201,
    async handle({ c, db, id, body, caller }) {
      const expires = Math.ceil(Date.now() + body.hours * HOUR_MS)
      const { page, draft } = await readPageWithDraft(db, id)
      const { secret } = await issue(db, 'preview', {
        pageId: page.id,
        pageRev: draft ? null : page.rev,
        expires,
        ...issuerOf(caller),
      })
      return {
        url: `${siteOrigin(c)}/api/previews/${secret}`,
        secret,
        expires: formatTimestamp(expires),
      }
    },
  }),
  route({
    method: 'GET',
    path: '/api/previews/{secret}',
    access: 'anyone',
    summary: 'Renders the page behind a preview link',
    returns: 'text/html',
    async handle(ctx) {
      const { c, db } = ctx
      const link = await findCredential(db, 'preview', c.req.param('secret') ?? '')
      if (!link?.pageId) throw linkEnded()
      const { page, draft } = await readPageWithDraft(db, link.pageId)
      const content =
        link.pageRev === null ? draft?.content : link.pageRev === page.rev && contentOf(page)
      if (!content) throw linkEnded()
      return render(ctx, await previewRecord(db, page, content), 'link')
    },
  }),
]
