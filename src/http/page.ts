import { StoreError } from '../refusal.ts'
import { type Answer, answer } from '../render/answer.ts'
import { statusPage } from '../render/status-page.ts'
import { toStream } from '../render/stream.ts'
import { DatabaseSource } from '../store/database-source.ts'
import { RETRY_AFTER } from './problem.ts'
import { type Call, configuredOrigin, type Runtime } from './runtime.ts'

function toResponse(
  { status, contentType, body, location, keepsQuery }: Answer,
  search: string,
): Response {
  const headers = new Headers({ 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' })
  if (contentType) headers.set('Content-Type', contentType)
  if (location) headers.set('Location', keepsQuery ? location + search : location)
  if (status === 405) headers.set('Allow', 'GET, HEAD')
  if (status === 503) headers.set('Retry-After', RETRY_AFTER)
  return new Response(body?.pending ? toStream(body) : body?.text, { status, headers })
}

export async function servePage(c: Call, runtime: Runtime): Promise<Response> {
  const { pathname, search, origin } = new URL(c.req.url)
  if (c.req.method !== 'GET' && c.req.method !== 'HEAD') return toResponse(statusPage(405), search)
  try {
    const source = new DatabaseSource(runtime.database(c.env), runtime.site)
    const request = { source, origin: configuredOrigin(c.env) ?? origin, search, env: c.env }
    return toResponse(await answer(runtime.site, pathname, request), search)
  } catch (error) {
    console.error(error)
    return toResponse(statusPage(error instanceof StoreError ? 503 : 500), search)
  }
}
