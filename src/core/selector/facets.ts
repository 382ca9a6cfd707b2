/** The fields by whose values a list is counted. */

import type { ReferenceSettings } from '../fields/references.ts'
import { tags } from '../schema/cache-tags.ts'
import type { Field } from '../schema/field.ts'
import {
  type DescribedOption,
  describeOptions,
  type OptionSources,
} from '../schema/option-sources.ts'
import type { Site } from '../schema/site.ts'
import { quote } from '../utils/errors.ts'
import { templatesOf } from './plan-sql.ts'
import { all, type Condition, conjuncts } from './query.ts'

const MAX_FACETS = 20
const KINDS = ['keys', 'pages', 'text', 'number']

export interface Facet {
  name: string
  /** As each template declares it. They are of one kind. */
  fields: [Field, ...Field[]]
  /** For a `localized` reference: the language of its labels. */
  language?: string
}

export function bindFacets(
  site: Site,
  where: Condition,
  names: readonly string[],
  language: string,
): Facet[] {
  if (!Array.isArray(names) || names.length > MAX_FACETS)
    throw new TypeError(`Expected the facets as a list of at most ${MAX_FACETS} names of fields`)
  const asked = templatesOf(where)
  return [...new Set(names)].map((name) => {
    const declaring = site.templatesWith(name)
    const own = declaring.filter((template) => asked?.includes(template))
    const [first, ...others] = (own.length > 0 ? own : declaring).map(
      (template) => site.fieldsOf(template)[name] as Field,
    )
    const refuse = (cause: string): never => {
      throw new TypeError(`${quote(name)} cannot be a facet: ${cause}`)
    }
    if (!first) return refuse('no template declares such a field')
    if (others.some(({ selectable }) => selectable !== first.selectable))
      refuse('it has different types in different templates. Name one with template=')
    if (!KINDS.includes(first.selectable ?? ''))
      refuse('expected options, references, a line of text, a number or a checkbox')
    const isLocalized = (first.settings as ReferenceSettings).localized
    return { name, fields: [first, ...others], language: isLocalized ? language : undefined }
  })
}

export const optionsOf = ({ fields }: Facet): DescribedOption[] =>
  fields.flatMap(({ settings }) =>
    'options' in settings ? describeOptions(settings.options as OptionSources) : [],
  )

/** The fields that a condition asks about. Undefined stands for anything else. */
function fieldsIn(condition: Condition): (string | undefined)[] {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return condition.of.flatMap(fieldsIn)
    case 'not':
      return fieldsIn(condition.of)
    case 'linked':
      return [condition.link.kind === 'field' ? condition.link.name : undefined]
    case 'compare':
      return [condition.operand.kind === 'column' ? undefined : condition.operand.name]
    case 'disclosed':
      return [undefined]
  }
}

/** Parts a condition into each facet's own filter, which asks about that field alone, and the rest. */
export function splitFilters(
  where: Condition,
  facets: readonly Facet[],
): { own: Condition[][]; rest: Condition } {
  const byField = Map.groupBy(conjuncts(where), (part) => {
    const [name, ...others] = new Set(fieldsIn(part))
    return others.length === 0 && facets.some((facet) => facet.name === name) ? name : undefined
  })
  return {
    own: facets.map(({ name }) => byField.get(name) ?? []),
    rest: all(...(byField.get(undefined) ?? [])),
  }
}

/** The cache tags of the pages that the values of reference fields are. */
export const labelTags = (
  facets: readonly Facet[],
  counts: readonly { key: unknown }[][],
): string[] =>
  facets.flatMap(({ fields: [{ selectable }], language }, index) => {
    if (selectable !== 'pages') return []
    const ids = (counts[index] ?? []).map(({ key }) => Number(key))
    return language ? [tags.any] : [tags.targets, ...ids.map(tags.page)]
  })
