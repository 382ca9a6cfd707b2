/** One page, from its loaded records to its markup: who may see it, `load`, and `render`. */

import { BlockList } from '../../core/content/block-list.ts'
import { Context, EarlyAnswer } from '../../core/content/context.ts'
import { PageGraph } from '../../core/content/graph.ts'
import { EMPTY_PROJECTION, type Projection } from '../../core/content/projection.ts'
import { RenderState, type RequestContext } from '../../core/content/render-state.ts'
import { toHtml } from '../../core/html/html.ts'
import { meets, STAFF } from '../../core/schema/access.ts'
import { tags } from '../../core/schema/cache-tags.ts'
import { readField } from '../../core/schema/field.ts'
import type { SiteTemplate } from '../../core/schema/site.ts'
import type { Region, TemplateContext } from '../../core/schema/template.ts'
import type { Resolution } from '../../core/url/resolve.ts'
import { StoreError } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own } from '../../core/utils/json.ts'
import { act } from './act.ts'
import type { Answer } from './answer.ts'
import { statusPage } from './status-page.ts'

/** After this many misses in one request, nothing more is left out. */
const MAX_MISSES = 2

export function servable({ graph }: RequestContext, key: string): SiteTemplate | null {
  const record = graph.record(key)
  if (!record || record.status === 'unpublished') return null
  const template = graph.site.templates.get(record.template)
  if (!template)
    console.warn(`${key} has no URL: createWorker() lists no template "${record.template}"`)
  return template?.definition.render ? template : null
}

/** Whether the visitor must not learn that a page exists. No cache may keep an answer that depends on it. */
export async function isConcealedFromVisitor(
  request: RequestContext,
  key: string,
): Promise<boolean> {
  const { graph, dependencies } = request
  const concealer = graph.record(key)?.concealedAt
  if (!concealer) return false
  dependencies.keepAtMost(0)
  return !meets(await request.identify(), graph.record(concealer)?.rules ?? [STAFF])
}

/** Undefined where the visitor may not see the page, and its template has no paywall. */
export async function renderPage(
  located: RequestContext,
  resolution: Resolution,
  status: number,
): Promise<Answer | undefined> {
  const template = servable(located, resolution.key) as SiteTemplate
  const learnt = located.projection
  let projection = learnt?.has(template) ? learnt.get(template) : learnt && EMPTY_PROJECTION
  let request = located
  for (let misses = 0; ; misses++) {
    // Only the deepest candidate came with its blocks, and a page number can point past it.
    const isReady =
      request.graph.record(resolution.key)?.blocks && request.graph.satisfies(projection)
    if (misses > 0 || !isReady)
      request = await reload(request, template, resolution.key, projection)
    const { graph } = request
    graph.projection = projection
    try {
      const answer = await renderOnce(new RenderState(request, template, resolution), status)
      if (answer?.body?.pending) graph.requireAll()
      if (!graph.miss) return answer
    } catch (error) {
      if (!graph.miss) throw error
    }
    learnt?.set(template, graph.miss.projection)
    projection = misses + 1 < MAX_MISSES ? graph.miss.projection : undefined
  }
}

async function reload(
  earlier: RequestContext,
  template: SiteTemplate,
  key: string,
  projection: Projection | undefined,
): Promise<RequestContext> {
  const { site } = earlier.graph
  const request = { ...earlier, graph: new PageGraph(site, projection) }
  const language = earlier.language ?? site.languages.at(key)
  request.graph.add(
    await request.source.load([], [...site.regionKeysIn(language), key], projection),
  )
  if (servable(request, key) === template && !(await isConcealedFromVisitor(request, key)))
    return request
  // A write came between the two reads.
  request.dependencies.keepAtMost(0)
  throw new EarlyAnswer(404)
}

/** Each value comes from the first page that has one, starting with that of the visitor's language. */
function readRegion(state: RenderState, { path, template, isRecord }: Region): unknown {
  const keys = state.site.languages.fallbacks(path, state.language)
  for (const key of keys) state.depend(tags.at(key))
  const pages = keys
    .flatMap((key) => state.pageAt(key) ?? [])
    .filter((page) => page.template === template.name)
  const values: Stored = {}
  for (const [name, field] of Object.entries(state.site.fieldsOf(template.name))) {
    const page =
      pages.find(({ record }) => Object.hasOwn(record.fields, name) || own(record.blocks, name)) ??
      pages[0]
    values[name] = page ? page.fields[name] : readField(field, undefined, state)
  }
  for (const value of Object.values(values))
    if (value instanceof BlockList) state.blockLists.add(value)
  return isRecord ? values : values.content
}

async function identify(state: RenderState): Promise<void> {
  state.request.dependencies.keepAtMost(0)
  state.visitor ??= await state.request.identify()
}

/** Reveals those of these restricted pages that the visitor may see. */
async function admit(state: RenderState, keys: readonly string[]): Promise<void> {
  const { graph, source } = state.request
  if (source.isPartial && keys.includes(state.resolution.key))
    throw new StoreError('A restricted page cannot be served from KV')
  await identify(state)
  for (const key of keys) {
    if (state.visitor && meets(state.visitor, graph.record(key)?.rules ?? [])) graph.reveal(key)
  }
}

async function renderOnce(state: RenderState, status: number): Promise<Answer | undefined> {
  const { template, resolution } = state
  const { graph, dependencies } = state.request
  const { definition } = template
  if (status === 200) dependencies.query = template.query
  if (definition.cache !== undefined)
    dependencies.keepAtMost(definition.cache ? definition.cache.seconds : 0)

  const keys = [resolution.key, ...state.regionKeys]
  const restricted = [...new Set(keys)].filter((key) => graph.isWithheld(key))
  if (restricted.length > 0) await admit(state, restricted)
  const isDenied = graph.isWithheld(resolution.key)
  if (isDenied && !(template.paywall && status === 200)) return undefined

  const { post } = state.request
  const isTaken = post && ((!isDenied && definition.action) || (await post.isForModules()))
  if (post && !isTaken && !isDenied) return statusPage(405, state.language.code)

  const { page } = state
  for (const value of Object.values(page.fields))
    if (value instanceof BlockList) state.blockLists.add(value)
  const regions = Object.fromEntries(
    Object.entries(template.regions).map(([name, region]) => [name, readRegion(state, region)]),
  )
  const ctx: TemplateContext = Object.assign(new Context(state), { regions })

  const protectedTypes = state.notableTypes.filter(({ isProtected }) => isProtected)
  // Code that runs for every request may count on running once.
  if (
    definition.cache === false ||
    template.isPersonalised ||
    protectedTypes.some(({ type }) => type.load)
  )
    graph.requireAll()
  if (template.isPersonalised || protectedTypes.length > 0) await identify(state)

  const own = [...state.blockLists]
  const loads = (): Promise<unknown>[] => own.flatMap((list) => list.load())
  const load = async (): Promise<unknown> => (isDenied ? undefined : definition.load?.(page, ctx))
  let loaded: Promise<unknown> | undefined
  if (post) {
    await identify(state)
    // A `load` that turns the visitor away does so before a module acts for them.
    if (!definition.action) loaded = load()
    await Promise.all([loaded, ...loads()])
  }
  const acted = isTaken && (await act(state, ctx, post, isDenied))
  if (acted && 'answer' in acted) return acted.answer
  const [data] = await Promise.all([loaded ?? load(), ...(post ? [] : loads())])
  state.isRendering = true
  const view = isDenied
    ? template.paywall?.(page, ctx)
    : definition.render?.(page, ctx, data, acted ? acted.result : undefined)
  const body = toHtml(await view)
  return {
    status: isDenied ? 403 : acted ? acted.status : status,
    contentType: state.contentType,
    body,
  }
}
