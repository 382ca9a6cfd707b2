import { isDeclaredPublic } from '../schema/access.ts'
import { tags } from '../schema/cache-tags.ts'
import type { LoadedRecord, PageRecord } from '../schema/record.ts'
import { evaluate } from '../selector/evaluate.ts'
import { mapKeys } from '../selector/paths.ts'
import type { Selector } from '../selector/selector.ts'
import { NATIVE_TERMS, termOf } from '../selector/terms.ts'
import type { Page } from './page.ts'
import type { RenderState } from './render-state.ts'

export function findInList(
  state: RenderState,
  pages: readonly Page[],
  source: string | Selector,
): Page[] {
  const { site, request } = state
  const { graph } = request
  const byRecord = new Map<PageRecord, Page>(pages.map((page) => [page.record, page]))
  const bound = state.bind(source, true)
  // Whatever can match is loaded, and so are the keys that it has left.
  const where = mapKeys(bound.where, (named) => {
    const key = graph.currentKey(named)
    if (key && key !== named) state.noteMove(named, key)
    return key
  })
  const query = { ...bound, where }
  const { present } = query
  request.dependencies.keepUntil(present.until)
  const found = evaluate([...byRecord.keys()], query, {
    site,
    byId(id) {
      state.depend(tags.page(id))
      return graph.recordById(id)
    },
    consult(record, what) {
      const name = 'name' in what && what.name
      if (name === 'modified' || name === 'childCount') state.depend(tags.under(record.key))
      if (name && what.kind !== 'column') graph.requireField(record, name)
      if (what.kind === 'field') graph.requireLinks(record, String(name))
      for (const limit of present.limits.filter((each) => each.name === name)) {
        const value = termOf(record, site.fieldsOf(record.template), limit.name)?.value
        if (typeof value === 'number' && value >= limit.at)
          request.dependencies.keepUntil(present.now + value - limit.at)
      }
    },
    isShown: (record) =>
      byRecord.has(record) ||
      (record.status !== 'unpublished' && !state.conceals(record as LoadedRecord)),
    isReadable: ({ key, template }, name) =>
      !graph.isWithheld(key) ||
      Object.hasOwn(NATIVE_TERMS, name) ||
      isDeclaredPublic(site, template, name),
  })
  return found.map((record) => byRecord.get(record) as Page)
}
