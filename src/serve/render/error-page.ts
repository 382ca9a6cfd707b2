/** The site's own 404 and 403 pages, and other errors in the layout of the first. */

import { EarlyAnswer } from '../../core/content/context.ts'
import { PageGraph } from '../../core/content/graph.ts'
import { EMPTY_PROJECTION } from '../../core/content/projection.ts'
import type { RequestContext } from '../../core/content/render-state.ts'
import type { Html } from '../../core/html/html.ts'
import { escapeText, wholeText } from '../../core/html/html.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import type { Language } from '../../core/schema/languages.ts'
import type { LoadedRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { urlOf } from '../../core/url/path.ts'
import type { HttpError } from '../../core/utils/errors.ts'
import type { Answer } from './answer.ts'
import { renderPage, servable } from './render-page.ts'
import { noHomePage, signInUrlOf, statusPage } from './status-page.ts'

/** Undefined where the site has no such page. `edit` may change its record. */
async function renderErrorPage(
  earlier: Omit<RequestContext, 'graph'>,
  site: Site,
  { key: named, status, language }: { key: string; status: number; language: Language },
  edit?: (record: LoadedRecord) => void,
): Promise<Answer | undefined> {
  const keys = site.languages.fallbacks(named, language)
  const graph = new PageGraph(site, earlier.projection && EMPTY_PROJECTION)
  const request: RequestContext = { ...earlier, search: '', post: undefined, graph, language }
  const { source } = request
  const regionKeys = site.regionKeysIn(language)
  graph.add(
    await (source.loadErrorPage?.(keys, regionKeys, graph.projection) ??
      source.load([], [...keys, ...regionKeys], graph.projection)),
  )
  const current = keys.map((key) => graph.currentKey(key) ?? key)
  for (const key of [...keys, ...current]) request.dependencies.tags.add(tags.at(key))
  const key = current.find((each) => servable(request, each))
  if (!key) return undefined
  edit?.(graph.record(key) as LoadedRecord)
  try {
    return await renderPage(request, { key, segments: [], pageNumber: 1, url: urlOf(key) }, status)
  } catch (error) {
    if (error instanceof EarlyAnswer) return undefined
    throw error
  }
}

/** The site's own page for a status, or else a plain one. */
export async function errorPage(
  request: RequestContext,
  status: 403 | 404,
  language: Language,
  url: string,
): Promise<Answer> {
  const { site } = request.graph
  const key = status === 403 ? site.forbiddenKey : site.notFoundKey
  return (
    (await renderErrorPage(request, site, { key, status, language })) ??
    (status === 404 && url === '/'
      ? noHomePage()
      : statusPage(status, language.code, signInUrlOf(site, url, language.code)))
  )
}

/**
 * The 404 page with a cause for its title, and without its content. `wayOn` follows the heading.
 * Undefined where the site has no such page, or its template does not print the title as a heading.
 */
export async function causePage(
  request: Omit<RequestContext, 'graph'>,
  site: Site,
  { status, message }: HttpError,
  language: Language,
  wayOn?: Html,
): Promise<string | undefined> {
  const page = await renderErrorPage(
    { ...request, projection: undefined },
    site,
    { key: site.notFoundKey, status, language },
    (record) => Object.assign(record, { title: message, fields: {}, blocks: {} }),
  )
  const markup =
    page?.body && page.contentType?.startsWith('text/html') ? await wholeText(page.body) : ''
  const heading = [...markup.matchAll(/<(h[1-6])\b.*?<\/\1>/gs)].find(([each]) =>
    each.includes(escapeText(message)),
  )
  const end = heading && heading.index + heading[0].length
  return end ? markup.slice(0, end) + String(wayOn ?? '') + markup.slice(end) : undefined
}
