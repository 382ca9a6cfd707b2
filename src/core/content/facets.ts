import { fold } from '../search/words.ts'
import { bindFacets, type Facet, labelTags, optionsOf } from '../selector/facets.ts'
import type { Query } from '../selector/query.ts'
import type { Selector } from '../selector/selector.ts'
import { keyWord } from '../selector/terms.ts'
import { expire, runSelector } from './finder.ts'
import type { RenderState } from './render-state.ts'
import type { CountedValue, FacetCounts } from './source.ts'

/**
 * One value of a facet, with the number of matching pages that have it.
 *
 * @example
 * const toOption = ({ value, label, count }: FacetValue) =>
 *   html`<option value="${value}">${label} (${count})</option>`
 */
export interface FacetValue {
  /** The value in the form that a selector accepts, such as an option's key or a page's id. */
  value: string
  /** The text to show to visitors. */
  label: string
  /** The number of matching pages that have this value. */
  count: number
}

/** The values of each facet by field name, with the most common first. */
export type Facets<Name extends string = string> = Record<Name, FacetValue[]>

const CHECKED = [
  { en: 'No', de: 'Nein' },
  { en: 'Yes', de: 'Ja' },
] as const

function describer(
  { context }: RenderState,
  facet: Facet,
): (counted: CountedValue) => [value: string, label: string] {
  const [{ type, selectable, settings }] = facet.fields
  const options = new Map(optionsOf(facet).map((option) => [keyWord(option.key), option]))
  return ({ key, written }) => {
    const text = String(key)
    if (selectable === 'pages') return [text, String(written)]
    if (type === 'checkbox') return [text, context.translate(CHECKED[key ? 1 : 0])]
    if (selectable === 'keys') {
      const { key: value = decodeURIComponent(text), title = value } = options.get(text) ?? {}
      return [value, context.translate(title)]
    }
    // A default, or a page of an older version, is not stored as it reads.
    const spelt = [written, settings.default]
      .map((each) => String(each).trim())
      .find((each) => fold(each) === text)
    return [spelt ?? text, spelt ?? text]
  }
}

/** Counts the named facets with `count`, and labels their values. */
export async function labelledFacets(
  state: RenderState,
  query: Query,
  names: readonly string[],
  count: (facets: readonly Facet[]) => Promise<FacetCounts>,
): Promise<Facets> {
  const facets = bindFacets(state.site, query.where, names, state.language.code)
  const counts = facets.length > 0 ? await count(facets) : []
  for (const tag of labelTags(facets, counts)) state.depend(tag)
  const labelled = facets.map((facet, index) => {
    const describe = describer(state, facet)
    const values = (counts[index] ?? []).map((counted): FacetValue => {
      const [value, label] = describe(counted)
      return { value, label, count: counted.count }
    })
    const { compare } = new Intl.Collator(state.language.code, { numeric: true })
    return [facet.name, values.sort((a, b) => b.count - a.count || compare(a.label, b.label))]
  })
  return Object.fromEntries(labelled)
}

export const findFacets = (
  state: RenderState,
  selector: string | Selector,
  names: readonly string[],
): Promise<Facets> =>
  runSelector(state, selector, [], async (query) => {
    const { source } = state.request
    const [facets] = await Promise.all([
      labelledFacets(state, query, names, (facets) => source.facets(query, facets)),
      expire(state, query),
    ])
    return facets
  })
