/** What `flexedge check --live` needs. Nothing here touches the site's content or its library. */

import { limits } from '../../core/config/limits.ts'
import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import {
  type CronProbe,
  cronProbeSchema,
  PROBE_WIDTH,
  PROBES,
} from '../../core/protocol/operations.ts'
import { HttpError, messageOf } from '../../core/utils/errors.ts'
import { toCachedPage } from '../../serve/cache/cached-page.ts'
import { readBytes } from '../../serve/http/body.ts'
import { resize } from '../../serve/media/send-image.ts'
import { sendCached } from '../../serve/page/page-response.ts'
import { enqueueProbe, probeState, takeProbe } from '../jobs/probe-queue.ts'
import { probeTag, purgeProbe } from '../jobs/purge-probe.ts'
import { type ApiContext, type Route, route } from '../route.ts'

const PAGE_SECONDS = 600

/** It has a page's headers, and a new text each time that the worker is asked. */
async function sendPage({ c }: ApiContext): Promise<Response> {
  const probe = PROBES.find((name) => name === c.req.param('name'))
  if (!probe) throw new HttpError(404, 'There is no such probe')
  const dependencies = new CacheDependencies()
  dependencies.tags.add(probeTag(probe))
  dependencies.keepAtMost(PAGE_SECONDS)
  const at = Date.now()
  const page = await toCachedPage(
    { status: 200, contentType: 'text/html' },
    new TextEncoder().encode(crypto.randomUUID()),
    c.req.path,
    dependencies,
    { at, seq: 0 },
  )
  return sendCached(page, {
    request: c.req.raw,
    search: '',
    shared: Boolean(c.env.SITE_URL),
    validatedAt: at,
    isHit: false,
    serverTiming: '',
  })
}

/** The cause is what the check is after. */
function reveal(error: unknown): never {
  throw new HttpError(409, messageOf(error))
}

const cron = { path: '/api/probe/cron', access: 'admin' } as const

export const probeRoutes = (): Route[] => [
  route({
    method: 'GET',
    path: '/api/probe/pages/{name}',
    access: 'anyone',
    summary: 'Serves a throw-away page for the CDN to store',
    description: 'Its name is `request`, `cron` or `control`.',
    returns: 'text/html',
    handle: sendPage,
  }),
  route({
    method: 'POST',
    path: '/api/probe/request',
    access: 'admin',
    summary: 'Purges the probe page `request` at once',
    handle: ({ invocation }) => purgeProbe(invocation.cdn, 'request').catch(reveal),
  }),
  route({
    ...cron,
    method: 'POST',
    summary: 'Asks the cron job to purge the probe page `cron`',
    handle: async ({ db }) => void (await db.write([enqueueProbe()])),
  }),
  route({
    ...cron,
    method: 'GET',
    summary: "Reports whether the cron job's probe purge is pending or has failed",
    result: cronProbeSchema,
    handle: async ({ db }) => (await db.read(probeState()))[0] as CronProbe,
  }),
  route({
    ...cron,
    method: 'DELETE',
    summary: "Cancels the cron job's probe purge",
    handle: async ({ db }) => void (await db.write([takeProbe()])),
  }),
  route({
    method: 'POST',
    path: '/api/probe/image',
    access: 'admin',
    summary: 'Resizes an image without storing it',
    accepts: 'image/*',
    returns: 'image/webp',
    async handle({ c }) {
      const images = c.env.IMAGES ?? reveal('The binding IMAGES is missing')
      const source = new Blob([await readBytes(c.req.raw, limits.uploadBytes, 'An image')])
      return new Response(
        await resize(images, source.stream(), PROBE_WIDTH, PROBE_WIDTH).catch(reveal),
      )
    },
  }),
]
