/** One page, from its loaded records to its markup: who may see it, `load`, and `render`. */
import { meets } from '../content/access.ts'
import { Context, EarlyAnswer } from '../content/context.ts'
import { Flex } from '../content/flex.ts'
import { PageGraph } from '../content/graph.ts'
import { type Needs, NO_NEEDS } from '../content/needs.ts'
import { tags } from '../content/tags.ts'
import { type Errand, Visit } from '../content/visit.ts'
import { StoreError } from '../refusal.ts'
import { type Field, readField } from '../schema/field.ts'
import type { SiteTemplate } from '../schema/site.ts'
import type { Region, TemplateContext } from '../schema/template.ts'
import type { Resolution } from '../url/resolve.ts'
import type { Answer } from './answer.ts'
import { toHtml } from './html.ts'

/** After this many misses in one request, nothing more is left out. */
const MOST_MISSES = 2

export function servable({ graph }: Errand, key: string): SiteTemplate | null {
  const record = graph.record(key)
  if (!record || record.status === 'unpublished') return null
  const template = graph.site.templates.get(record.template)
  if (!template) console.warn(`${key} is not served: no template is named "${record.template}"`)
  return template?.definition.render ? template : null
}

/** Undefined where the visitor may not see the page, and its template has no teaser view. */
export async function renderPage(
  located: Errand,
  resolution: Resolution,
  status: number,
): Promise<Answer | undefined> {
  const template = servable(located, resolution.key) as SiteTemplate
  const learnt = located.needs
  let needs = learnt?.has(template) ? learnt.get(template) : learnt && NO_NEEDS
  let errand = located
  for (let misses = 0; ; misses++) {
    // Only the deepest candidate came with its blocks, and a page number can point past it.
    const isReady = errand.graph.record(resolution.key)?.blocks && errand.graph.satisfies(needs)
    if (misses > 0 || !isReady) errand = await reload(errand, template, resolution.key, needs)
    const { graph } = errand
    graph.needs = needs
    try {
      const answer = await renderOnce(new Visit(errand, template, resolution), status)
      if (answer?.body?.pending) graph.requireAll()
      if (!graph.miss) return answer
    } catch (error) {
      if (!graph.miss) throw error
    }
    learnt?.set(template, graph.miss.needs)
    needs = misses + 1 < MOST_MISSES ? graph.miss.needs : undefined
  }
}

async function reload(
  earlier: Errand,
  template: SiteTemplate,
  key: string,
  needs: Needs | undefined,
): Promise<Errand> {
  const { site } = earlier.graph
  const errand = { ...earlier, graph: new PageGraph(site, needs) }
  errand.graph.add(await errand.source.load([], [key, ...site.regionKeys], needs))
  if (servable(errand, key) === template) return errand
  // A write came between the two reads.
  errand.trace.keepAtMost(0)
  throw new EarlyAnswer(404)
}

function readRegion(visit: Visit, { path, template }: Region): unknown {
  visit.depend(tags.at(path))
  const page = visit.pageAt(path)
  if (page?.template === template.name) return page.fields.content
  return readField(visit.site.fieldsOf(template.name).content as Field, undefined, visit)
}

async function identify(visit: Visit): Promise<void> {
  visit.errand.trace.keepAtMost(0)
  visit.visitor ??= await visit.errand.identify()
}

/** Reveals those of these restricted pages that the visitor may see. */
async function admit(visit: Visit, keys: readonly string[]): Promise<void> {
  const { graph, source } = visit.errand
  if (source.isPartial && keys.includes(visit.resolution.key))
    throw new StoreError('A restricted page cannot be served from KV')
  await identify(visit)
  for (const key of keys) {
    if (visit.visitor && meets(visit.visitor, graph.record(key)?.rules ?? [])) graph.reveal(key)
  }
}

async function renderOnce(visit: Visit, status: number): Promise<Answer | undefined> {
  const { template, resolution } = visit
  const { graph, trace } = visit.errand
  const { definition } = template
  if (status === 200) trace.query = template.query
  if (definition.cache !== undefined)
    trace.keepAtMost(definition.cache ? definition.cache.seconds : 0)

  const keys = [resolution.key, ...Object.values(template.regions).map(({ path }) => path)]
  const restricted = [...new Set(keys)].filter((key) => graph.isWithheld(key))
  if (restricted.length > 0) await admit(visit, restricted)
  const isDenied = graph.isWithheld(resolution.key)
  if (isDenied && !(definition.teaser && status === 200)) return undefined

  const { page } = visit
  const regions = Object.fromEntries(
    Object.entries(template.regions).map(([name, region]) => [name, readRegion(visit, region)]),
  )
  const ctx: TemplateContext = Object.assign(new Context(visit), { regions })

  const flexes = [...Object.values(page.fields), ...Object.values(regions)].filter(
    (value) => value instanceof Flex,
  )
  visit.plugins = flexes.flatMap((flex) => [...flex.plugins])
  const privates = visit.plugins.filter(({ isPrivate }) => isPrivate)
  // Code that runs for every request may count on running once.
  if (definition.cache === false || definition.private || privates.some(({ type }) => type.load))
    graph.requireAll()
  if (definition.private || privates.length > 0) await identify(visit)

  const [data] = await Promise.all([
    isDenied ? undefined : definition.load?.(page, ctx),
    ...flexes.flatMap((flex) => flex.load()),
  ])
  if (privates.length > 0) visit.plugins = flexes.flatMap((flex) => [...flex.plugins])
  const view = isDenied ? definition.teaser?.(page, ctx) : definition.render?.(page, ctx, data)
  const body = toHtml(await view)
  return { status: isDenied ? 403 : status, contentType: visit.contentType, body }
}
