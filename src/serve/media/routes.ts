import { IMAGE_ID, isMediaId } from '../../core/media/names.ts'
import { HttpError } from '../../core/utils/errors.ts'
import type { ApiContext, Route } from '../../manage/route.ts'
import { route } from '../../manage/route.ts'
import { admit } from './access.ts'
import { sendFile } from './send-file.ts'
import { noSuchImage, sendImage, sendVariant } from './send-image.ts'

/** A long download may end after a purge, so the CDN gets no file. Other caches ask again each time. */
const REVALIDATED = {
  'Cache-Control': 'public, max-age=0, must-revalidate',
  'CDN-Cache-Control': 'no-store',
}

async function serve(ctx: ApiContext): Promise<Response> {
  const { c } = ctx
  const { id = '', name: last } = c.req.param() as Record<string, string | undefined>
  if (!isMediaId(id)) throw noSuchImage()
  const admission = await admit(ctx, id)
  if (IMAGE_ID.test(id))
    return last ? sendVariant(c, id, last, admission) : sendImage(c, id, admission)
  // Its name is the library's, whatever the URL says.
  const { name, created, tags } = admission
  if (name === null || created === null) throw new HttpError(404, 'There is no such file')
  return sendFile(c, { id, name, created }, tags ? REVALIDATED : {})
}

const shared = { method: 'GET', access: 'open', gives: '*/*', handle: serve } as const

export const fileRoutes = (): Route[] => [
  route({
    ...shared,
    path: '/media/{id}',
    summary: 'An uploaded file, or an image without its metadata',
  }),
  route({
    ...shared,
    path: '/media/{id}/{name}',
    summary: 'A file by its name, or a size of an image that the site has asked for',
  }),
]
