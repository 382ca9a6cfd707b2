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
  fileRoute('/media/{id}', 'An uploaded file, or an image without its metadata'),
  fileRoute(
    '/media/{id}/{name}',
    'A file by its name, or a size of an image that the site has asked for',
  ),
]
