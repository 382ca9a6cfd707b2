/** Templates often share a blocks field, whose block types are most of a site's description. Compact, it has each list of them once. */

import type { BlockDescription, SiteDescription } from '../schema/describe.ts'

/** A blocks field has `itemList`, an index into `itemLists`, in place of `items`. */
export type Compact<Description> = Description & { itemLists: BlockDescription[][] }

export function compact(description: SiteDescription): Compact<SiteDescription> {
  const lists = new Map<string, BlockDescription[]>()
  const templates = description.templates.map((template) => ({
    ...template,
    fields: template.fields.map(({ items, ...field }) => {
      if (!items) return field
      const key = JSON.stringify(items)
      return { ...field, itemList: [...lists.set(key, items).keys()].indexOf(key) }
    }),
  }))
  return { ...description, templates, itemLists: [...lists.values()] }
}

export function expand<Description extends SiteDescription>(
  given: Compact<Description>,
): Description {
  for (const field of given.templates.flatMap(({ fields }) => fields))
    if (typeof field.itemList === 'number') field.items = given.itemLists[field.itemList]
  return given
}
