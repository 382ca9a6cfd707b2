/** The answer to an error: a page for someone who has come with a browser, and else a problem document. */

import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import type { HttpError } from '../../core/utils/errors.ts'
import { metered, RateLimitError } from '../cost/meter.ts'
import { executionOf, type HonoContext, siteOrigin } from '../http/hono.ts'
import { problem, toHttpError } from '../http/problem.ts'
import { Invocation } from '../invocation.ts'
import { DatabaseSource } from '../reads/database-source.ts'
import { languageAt } from '../render/answer.ts'
import { causePage } from '../render/error-page.ts'
import { messagePage, signInLink, signInUrlOf, statusPage } from '../render/status-page.ts'
import type { Runtime } from '../runtime.ts'
import { requestContext } from './request-context.ts'

/** Some HTTP libraries ask for HTML first, and those come with a token. */
const isNavigation = ({ req }: HonoContext): boolean =>
  (req.header('Accept')?.includes('text/html') ?? false) &&
  !/^Bearer /i.test(req.header('Authorization') ?? '')

async function pageFor(c: HonoContext, runtime: Runtime, error: HttpError): Promise<string> {
  const { site } = runtime
  const { status, message } = error
  const { pathname, searchParams } = new URL(c.req.url)
  const language =
    site.languages.named(searchParams.get('language') ?? '') ?? languageAt(site, pathname)
  if (error instanceof RateLimitError) return error.page(language.code)
  // The store's own words are for the log.
  if (status >= 500) return String(statusPage(status === 503 ? 503 : 500, language.code).body)
  const signInUrl = pathname.startsWith('/api/') ? undefined : signInUrlOf(site, pathname)
  const wayOn = signInLink(status, 'en', signInUrl)
  const plain = String(messagePage(status, message, 'en', wayOn).body)
  const invocation = new Invocation(runtime, c.env, executionOf(c))
  const render = (): Promise<string | undefined> => {
    const request = {
      ...requestContext(c, invocation, siteOrigin(c), ''),
      source: new DatabaseSource(invocation.db),
      dependencies: new CacheDependencies(),
    }
    return causePage(request, site, error, language, wayOn)
  }
  // A client that is over its budget still learns what went wrong, from the page that reads nothing.
  const page = await metered(c, invocation, render).catch((cause) => {
    if (!(cause instanceof RateLimitError)) console.error(cause)
  })
  return page ?? plain
}

export async function errorResponse(
  c: HonoContext,
  runtime: Runtime,
  cause: unknown,
  asPage = isNavigation(c),
): Promise<Response> {
  const error = toHttpError(cause)
  const response = problem(error)
  if (!asPage) return response
  response.headers.set('Content-Type', 'text/html; charset=utf-8')
  return new Response(await pageFor(c, runtime, error), response)
}
