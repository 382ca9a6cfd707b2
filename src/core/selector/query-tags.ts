import { tags } from '../schema/cache-tags.ts'
import {
  type Column,
  type Condition,
  conjuncts,
  type Operand,
  type Query,
  valuesOf,
} from './query.ts'

/** What a part of a query reads besides the page itself. */
const REACH = { page: 0, references: 1, anything: 2 }

const isColumn = (operand: Operand, ...names: Column[]): boolean =>
  operand.kind === 'column' && names.includes(operand.name)

const depthOfOperand = (operand: Operand): number =>
  operand.kind === 'count'
    ? REACH.references
    : isColumn(operand, 'childCount')
      ? REACH.anything
      : REACH.page

/** Ids, paths and names change only in a move, and a move purges everything. */
const onlyIdentifies = (condition: Condition): boolean =>
  condition.kind === 'all' || condition.kind === 'any'
    ? condition.of.every(onlyIdentifies)
    : condition.kind === 'compare' &&
      (isColumn(condition.operand, 'id', 'key') ||
        (condition.operand.kind === 'term' && condition.operand.name === 'name'))

function depthOf(condition: Condition): number {
  switch (condition.kind) {
    case 'all':
    case 'any':
      return Math.max(REACH.page, ...condition.of.map(depthOf))
    case 'not':
      return depthOf(condition.of)
    // Concealing a page purges everything.
    case 'disclosed':
      return REACH.page
    case 'compare':
      return depthOfOperand(condition.operand)
    case 'linked':
      if (!onlyIdentifies(condition.where)) return REACH.anything
      return condition.link.kind === 'field' ? REACH.references : REACH.page
  }
}

/** Tags of which every write to a page that meets the condition, before or after, has one. */
function covering(condition: Condition): string[] | undefined {
  if (condition.kind === 'linked' && condition.link.kind !== 'field') {
    return valuesOf(condition.where, 'key')?.map((key) => tags.under(String(key)))
  }
  return (
    valuesOf(condition, 'key')?.map((key) => tags.at(String(key))) ??
    valuesOf(condition, 'template')?.map((name) => tags.template(String(name)))
  )
}

/** The cache tags of a query's result: narrow where that is safe, and else the one for any change. */
export function queryTags({ where, order }: Query): string[] {
  const sorted = order.map(({ via, operand }) =>
    via.length > 0 ? REACH.anything : depthOfOperand(operand),
  )
  const loadGraph = Math.max(depthOf(where), ...sorted)
  const narrow = conjuncts(where).map(covering).find(Boolean)
  if (!narrow || loadGraph === REACH.anything) return [tags.any]
  return loadGraph === REACH.references ? [...narrow, tags.targets] : narrow
}
