import { IMAGE_ID, isMediaId } from '../../core/media/names.ts'
import { HttpError } from '../../core/utils/errors.ts'
import { createApp } from '../app.ts'
import { metered } from '../cost/meter.ts'
import { type App, executionOf, type HonoContext } from '../http/hono.ts'
import { Invocation } from '../invocation.ts'
import type { Runtime } from '../runtime.ts'
import { admit } from './access.ts'
import { sendFile } from './send-file.ts'
import { noSuchImage, sendImage, sendVariant } from './send-image.ts'

/** A long download may end after a purge, so the CDN gets no file. Other caches ask again each time. */
const REVALIDATED = {
  'Cache-Control': 'public, max-age=0, must-revalidate',
  'CDN-Cache-Control': 'no-store',
}

export async function sendMedia(c: HonoContext, invocation: Invocation): Promise<Response> {
  const { id = '', name: last } = c.req.param() as Record<string, string | undefined>
  if (!isMediaId(id)) throw noSuchImage()
  const admission = await metered(c, invocation, () => admit(c, invocation, id))
  if (IMAGE_ID.test(id))
    return last ? sendVariant(c, id, last, admission) : sendImage(c, id, admission)
  // Its name is the library's, whatever the URL says.
  const { name, created, tags } = admission
  if (name === null || created === null) throw new HttpError(404, 'There is no such file')
  return sendFile(c, { id, name, created }, tags ? REVALIDATED : {})
}

export const createMediaApp = (runtime: Runtime): App =>
  createApp(runtime).get('/media/:id/:name?', (c) =>
    sendMedia(c, new Invocation(runtime, c.env, executionOf(c))),
  )
