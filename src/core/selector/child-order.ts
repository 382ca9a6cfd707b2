import type { Site } from '../schema/site.ts'
import type { TreeRules } from '../schema/tree-rules.ts'
import { messageOf } from '../utils/errors.ts'
import { bind } from './bind.ts'
import type { Order, Query, Scalar } from './query.ts'
import { conjuncts, valuesOf } from './query.ts'
import { toSelector } from './selector.ts'

/** The order that a template gives its pages' children. Empty where they keep the editors'. */
export function childOrder(site: Site, template: string | undefined): Order[] {
  const children = site.templates.get(template ?? '')?.children
  return children?.sort ? bindChildSort(site, children).order : []
}

/** The children's templates settle the type of a field that others have too. */
export const bindChildSort = (
  site: Site,
  { templates = [], sort = '' }: TreeRules['children'] = {},
): Query =>
  bind(
    site,
    toSelector(
      templates.map((name) => ({ name })),
      sort.replace(/(^|,)\s*/g, '$1sort='),
    ),
  )

/** For a query that asks for the children of one page: that page's id or key. */
export function soleParent({ where }: Query): Scalar | undefined {
  const [parent, other] = conjuncts(where).flatMap((each) =>
    each.kind === 'linked' && each.link.kind === 'parent'
      ? (valuesOf(each.where, 'key') ?? valuesOf(each.where, 'id') ?? [])
      : [],
  )
  return other === undefined ? parent : undefined
}

/** The same for one that names no order, where any template has one. */
export const parentToSortBy = (site: Site, query: Query): Scalar | undefined =>
  query.order.length === 0 && site.templates.values().some(({ children }) => children?.sort)
    ? soleParent(query)
    : undefined

/** For start-up. */
export function checkChildOrders(site: Site): void {
  for (const name of site.templates.keys()) {
    try {
      // A change to another page would not refresh the lists that are in this order.
      if (
        childOrder(site, name).some(
          ({ via, operand }) => via.length > 0 || operand.kind === 'count',
        )
      )
        throw new Error("Expected the children's own fields")
    } catch (cause) {
      throw new TypeError(
        `The template "${name}" has a bad sort for its children: ${messageOf(cause).replace(/,? at character \d+/, '')}`,
        { cause },
      )
    }
  }
}
