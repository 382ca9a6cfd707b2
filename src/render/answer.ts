import { Context, EarlyAnswer } from '../content/context.ts'
import { Flex } from '../content/flex.ts'
import { PageGraph } from '../content/graph.ts'
import { tags } from '../content/tags.ts'
import { type Errand, Visit } from '../content/visit.ts'
import { type Field, readField } from '../schema/field.ts'
import type { Site, SiteTemplate } from '../schema/site.ts'
import type { Region, TemplateContext } from '../schema/template.ts'
import { decodeNames, isReserved, namesOf, urlOf } from '../url/path.ts'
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

  const resolution = await locate(errand, names, pathname.endsWith('/'))
  if (!resolution || resolution.key === site.notFoundKey) return notFound(errand)
  if (!isCanonical(pathname, resolution.url)) {
    return { status: 301, location: resolution.url, keepsQuery: true }
  }
  try {
    return await render(errand, servable(errand, resolution.key) as SiteTemplate, resolution, 200)
  } catch (error) {
    if (!(error instanceof EarlyAnswer)) throw error
    return error.location === undefined
      ? notFound(errand)
      : { status: error.status, location: error.location }
  }
}

/** Old paths within old paths, as when a page moved into a branch that then moved too. */
const MOST_MOVES = 3

async function locate(
  errand: Errand,
  names: readonly string[],
  endsInSlash: boolean,
  moves = 0,
): Promise<Resolution | undefined> {
  const { graph, source, trace } = errand
  const candidates = candidateKeys(names)
  const records = await source.load(candidates, graph.site.regionKeys)
  graph.add(records)
  const pages = new Map<string, SiteTemplate | null>()
  for (const key of candidates) if (graph.record(key)) pages.set(key, servable(errand, key))
  // A page that comes or goes at any of these keys changes the answer.
  for (const key of decisiveKeys(names, candidates, pages)) trace.tags.add(tags.at(key))

  const moved = records.find(({ formerKey }) => formerKey)
  if (!moved?.formerKey) {
    const found = resolve(names, endsInSlash, pages)
    // What a template takes for a segment could then be a child.
    const isGuess =
      source.isPartial &&
      found?.segments.length &&
      pages.get(found.key)?.definition.segments === true
    return isGuess ? undefined : found
  }
  const rest = names.slice(namesOf(moved.formerKey).length)
  return moves < MOST_MOVES
    ? locate(errand, [...namesOf(moved.key), ...rest], endsInSlash, moves + 1)
    : undefined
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
  return readField(visit.site.fieldsOf(template.name).content as Field, undefined, visit)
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
  visit.plugins = flexes.flatMap((flex) => [...flex.plugins])
  if (definition.private || visit.plugins.some(({ type }) => type.private)) {
    trace.keepAtMost(0)
    visit.visitor = await errand.identify()
  }
  const [data] = await Promise.all([
    definition.load?.(page, ctx),
    ...flexes.flatMap((flex) => flex.load()),
  ])
  const body = toHtml(await definition.render?.(page, ctx, data))
  return { status, contentType: visit.contentType, body }
}
