import { HttpError, messageOf, StoreError } from '../../core/utils/errors.ts'

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  409: 'Conflict',
  412: 'Precondition Failed',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
}

export const RETRY_AFTER = '10'

export function toHttpError(error: unknown): HttpError {
  if (error instanceof ShownError) throw error
  if (error instanceof HttpError) return error
  console.error(error)
  return error instanceof StoreError
    ? new HttpError(503, `The store is unavailable: ${error.message}`)
    : new HttpError(500, "The request failed. The worker's log has the cause.")
}

/** An error as an RFC 9457 problem document. */
export function problem({ status, message, issues, retryAfter }: HttpError): Response {
  const headers = new Headers({
    'Content-Type': 'application/problem+json',
    'Cache-Control': 'no-store',
  })
  if (status === 401) headers.set('WWW-Authenticate', 'Bearer')
  if (status === 503 || retryAfter) headers.set('Retry-After', String(retryAfter ?? RETRY_AFTER))
  const body = {
    type: 'about:blank',
    title: TITLES[status],
    status,
    detail: message,
    errors: issues,
  }
  return new Response(JSON.stringify(body), { status, headers })
}

/** Under `flexedge dev` it leaves the worker, so that wrangler shows it with its lines of source. */
export class ShownError extends Error {
  constructor(path: string, error: unknown) {
    super(`${path} failed: ${messageOf(error)}`)
    if (error instanceof Error) this.stack = error.stack?.replace(error.message, () => this.message)
  }
}
