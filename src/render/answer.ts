import { Context, EarlyAnswer } from '../content/context.ts'
import { Flex } from '../content/flex.ts'
import { PageGraph } from '../content/graph.ts'
import { tags } from '../content/tags.ts'
import { type Errand, Visit } from '../content/visit.ts'
import { readField } from '../schema/field.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import type { Region, TemplateContext } from '../schema/template.ts'
import { decodeNames, isReserved, urlOf } from '../url/path.ts'
import { candidateKeys, decisiveKeys, type Resolution, resolve } from '../url/resolve.ts'
import { type Html, toHtml } from './html.ts'
import { statusPage } from './status-page.ts'

/** A response in all but its HTTP form. */
export interface Answer {
  status: number
  contentType?: string
  body?: Html
  location?: string
  /** Whether the request's query string follows `location`. */
  keepsQuery?: boolean
}

/** Resolves a URL path to a page, loads all that the page needs, and renders it. */
export async function answer(
  site: Site,
  pathname: string,
  request: Omit<Errand, 'graph'>,
): Promise<Answer> {
  const errand: Errand = { ...request, graph: new PageGraph(site) }
  const names = decodeNames(pathname)
  if (!names || isReserved(names[0])) return notFound(errand)

  const candidates = candidateKeys(names)
  errand.graph.add(await errand.source.load(candidates, site.regionKeys))
  const pages = new Map<string, SiteTemplate | null>()
  for (const key of candidates) if (errand.graph.record(key)) pages.set(key, servable(errand, key))

  const resolution = resolve(names, pathname.endsWith('/'), pages)
  // A page that comes or goes at any of these keys changes the answer.
  for (const key of decisiveKeys(names, candidates, pages)) errand.trace.tags.add(tags.at(key))
  if (!resolution || resolution.key === site.notFoundKey) return notFound(errand)
  if (!isCanonical(pathname, resolution.url)) {
    return { status: 301, location: resolution.url, keepsQuery: true }
  }
  try {
    return await render(errand, pages.get(resolution.key) as SiteTemplate, resolution, 200)
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
    return error.location === undefined
      ? notFound(errand)
      : { status: error.status, location: error.location }
  }
}

/** Escapes that mean the same, such as `%c3` and `%C3`, are not worth a redirect. */
const isCanonical = (pathname: string, url: string): boolean =>
  pathname === url || decodeURIComponent(pathname) === decodeURIComponent(url)

function servable({ graph }: Errand, key: string): SiteTemplate | null {
  const record = graph.record(key)
  if (!record || record.status === 'unpublished') return null
  const template = graph.site.templates.get(record.template)
  if (!template) console.warn(`${key} is not served: no template is named "${record.template}"`)
  return template?.definition.render ? template : null
}

async function notFound({ source, graph: { site }, ...request }: Errand): Promise<Answer> {
  const key = site.notFoundKey
  const errand: Errand = { ...request, source, search: '', graph: new PageGraph(site) }
  errand.graph.add(await source.load([], [key, ...site.regionKeys]))
  errand.trace.tags.add(tags.at(key))
  const template = servable(errand, key)
  try {
    if (template)
      return await render(
        errand,
        template,
        { key, segments: [], pageNumber: 1, url: urlOf(key) },
        404,
      )
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
  }
  return statusPage(404)
}

function readRegion(visit: Visit, { path, template }: Region): unknown {
  visit.depend(tags.at(path))
  const page = visit.pageAt(path)
  if (page?.template === template.name) return page.fields.content
  return template.fields?.content && readField(template.fields.content, undefined, visit)
}

async function render(
  errand: Errand,
  template: SiteTemplate,
  resolution: Resolution,
  status: number,
): Promise<Answer> {
  const { graph, source, trace } = errand
  const { definition } = template
  if (status === 200) trace.query = template.query
  if (definition.cache !== undefined)
    trace.keepAtMost(definition.cache ? definition.cache.seconds : 0)
  // Only the deepest candidate came with its blocks, and a page number can point past it.
  if (!graph.record(resolution.key)?.blocks) graph.add(await source.load([], [resolution.key]))

  const visit = new Visit(errand, template, resolution)
  const { page } = visit
  const regions = Object.fromEntries(
    Object.entries(template.regions).map(([name, region]) => [name, readRegion(visit, region)]),
  )
  const ctx: TemplateContext = Object.assign(new Context(visit), { regions })

  const flexes = [...Object.values(page.fields), ...Object.values(regions)].filter(
    (value) => value instanceof Flex,
  )
  const [data] = await Promise.all([
    definition.load?.(page, ctx),
    ...flexes.flatMap((flex) => flex.load()),
  ])
  const body = toHtml(await definition.render?.(page, ctx, data))
  return { status, contentType: visit.contentType, body }
}
