/** For the API's description. Visitors' requests reach the same handler without loading the API. */
import { sendMedia } from '../../serve/media/routes.ts'
import { type Route, route } from '../route.ts'

const fileRoute = (path: string, summary: string): Route =>
  route<unknown, unknown, Response>({
    method: 'GET',
    path,
    access: 'open',
    summary,
    returns: '*/*',
    handle: ({ c, invocation }) => sendMedia(c, invocation),
  })

export const fileRoutes = (): Route[] => [
  fileRoute('/media/{id}', 'Serves an uploaded file, or an image without its metadata'),
  fileRoute(
    '/media/{id}/{name}',
    'Serves a file under its name, or an image in a size that the site uses',
  ),
]
