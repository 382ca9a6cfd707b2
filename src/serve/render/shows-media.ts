import type { RequestContext } from '../../core/content/render-state.ts'
import { RenderState } from '../../core/content/render-state.ts'
import { wholeText } from '../../core/html/html.ts'
import { meets } from '../../core/schema/access.ts'
import { isBlocksField } from '../../core/schema/field.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks, withAncestors } from '../../core/schema/stored-blocks.ts'
import { urlOf } from '../../core/url/path.ts'
import { own } from '../../core/utils/json.ts'

/**
 * Whether a blocks field would show an image or a file to this visitor, where protected blocks have a say.
 * Only the blocks that hold it are asked, so nothing that visitors write elsewhere on the page counts.
 */
export async function showsMedia(
  request: RequestContext,
  key: string,
  name: string,
  id: string,
): Promise<boolean> {
  const { graph, source } = request
  graph.add(await source.load([], [key]))
  const visitor = await request.identify()
  const record = graph.record(key)
  const template = record && graph.site.templates.get(record.template)
  const field = own(template?.fields, name)
  if (!template || !field || !isBlocksField(field) || !meets(visitor, record.rules ?? []))
    return false
  if (graph.isWithheld(key)) graph.reveal(key)

  const holds = (block: StoredBlock | undefined): boolean =>
    JSON.stringify(block?.fields).includes(id)
  const chains = withAncestors(storedBlocks(record.blocks?.[name])).filter((chain) =>
    holds(chain.at(-1)),
  )
  const state = new RenderState(request, template, {
    key,
    segments: [],
    pageNumber: 1,
    url: urlOf(key),
  })
  state.visitor = { ...visitor, name: visitor.name?.replaceAll(id, '') ?? null }
  const list = field.read([...new Set(chains.flat())], state.page.scope)
  await Promise.all(list.load())
  // An ordinary block is there only if those above it have admitted the visitor. A protected one decides as it prints.
  const ordinary = chains
    .flatMap((chain) => chain.slice(-1))
    .filter(({ type }) => !field.isProtected(type))
  if ([...list].some((shown) => ordinary.some((block) => block.id === shown.id))) return true
  return (await wholeText(list.render())).includes(id)
}
