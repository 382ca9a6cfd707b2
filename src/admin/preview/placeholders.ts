/** What prints nothing could not be clicked. In the preview it gets words to stand in. */

import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription, ItemDescription } from '../../core/schema/describe.ts'
import type { StoredItem } from '../../core/schema/stored-items.ts'
import { storedItems } from '../../core/schema/stored-items.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { BlockList } from '../block-list/list.ts'
import type { Editing } from '../editing/editing.ts'
import { firstWritable, isWritable, textTypeOf } from '../editing/formats.ts'
import { columnsOf, newItem, pluginFor } from '../editing/items.ts'
import type { Items } from '../editing/outline.ts'
import { branchAt, endOf, insert, parentOf } from '../editing/outline.ts'
import { flexesOf, readPlace } from '../editing/places.ts'
import { titleOf } from '../state/site.ts'

/** Adds an empty text to each of a grid's columns that has no block, or to a page that has none. */
function withOfferedTexts(flex: FieldDescription, items: Items, isFirst: boolean): Items {
  const plugin = textTypeOf(flex)
  if (!plugin || !firstWritable(plugin)) return items
  if (items.length === 0) return isFirst ? [newItem(plugin)] : []
  return items.reduceRight((list: Items, item, index) => {
    const columns = columnsOf(flex, item)
    if (columns === 0) return list
    const cells = branchAt(list, index).filter(({ depth }) => depth === item.depth + 1).length
    const texts = Array.from({ length: Math.max(columns - cells, 0) }, () => ({
      ...newItem(plugin),
      depth: item.depth + 1,
    }))
    return list.toSpliced(endOf(list, index), 0, ...texts)
  }, items)
}

const isBlank = (plugin: ItemDescription, { fields }: StoredItem): boolean =>
  plugin.fields.every(
    ({ name, type }) =>
      type === 'options' || isEmpty(fields[name]) || /^(?:<p><\/p>)+$/.test(String(fields[name])),
  )

/** Two fields with the same words could be taken for each other, so the later gets an invisible character. */
function toldApart(plugin: ItemDescription | undefined, item: StoredItem): StoredItem {
  const fields = { ...item.fields }
  const taken = new Set<string>()
  for (const { name } of plugin?.fields.filter(isWritable) ?? []) {
    let value = typeof fields[name] === 'string' ? fields[name] : ''
    if (!value) continue
    while (taken.has(value)) value = value.replace(/(?:<\/\w+>)*$/, '\u2063$&')
    taken.add(value)
    fields[name] = value
  }
  return { ...item, fields }
}

export function withPlaceholders(content: Content): { content: Content; places: string[] } {
  const places: string[] = []
  const fields = { ...content.fields }
  for (const [position, flex] of flexesOf(content).entries()) {
    const items = withOfferedTexts(flex, storedItems(fields[flex.name]), position === 0)
    if (items.length === 0) continue
    fields[flex.name] = items.map((item, index) => {
      const plugin = pluginFor(flex, item)
      const first = firstWritable(plugin)
      const hasChildren = (items[index + 1]?.depth ?? 0) > item.depth
      if (!plugin || !first || !isBlank(plugin, item) || first.default !== undefined || hasChildren)
        return toldApart(plugin, item)
      places.push(`${flex.name}.${item.id}.${first.name}`)
      const words =
        first.type === 'markup' ? '<p>Write here, or type / for a block</p>' : `${titleOf(plugin)}…`
      return { ...item, fields: { ...item.fields, [first.name]: words } }
    })
  }
  return { content: { ...content, fields }, places }
}

/** A click on an offered text makes it, and those in the columns before it. */
export function takeOffer(editing: Editing, shown: Content, place: string): void {
  const { flex, item } = readPlace(shown, place)
  if (!flex || !item || readPlace(editing.content.peek(), place).item) return
  const list = BlockList.of(editing, flex)
  const offered = storedItems(shown.fields[flex.name])
  const index = offered.indexOf(item)
  const parent = parentOf(offered, index)
  const owner = list.indexOf(offered[parent]?.id)
  const cellsIn = (items: Items): Items => items.filter(({ depth }) => depth === item.depth)
  // By their number, since the render may be older than the columns before it.
  const filled = owner < 0 ? 0 : cellsIn(branchAt(list.items, owner)).length
  const wanted = cellsIn(offered.slice(parent + 1, index + 1))
  const texts = wanted
    .slice(Math.min(filled, wanted.length - 1))
    .map((text) => ({ ...text, fields: {} }))
  editing.setField(flex.name, () =>
    insert(
      list.items,
      owner < 0 ? 0 : endOf(list.items, owner),
      (list.items[owner]?.depth ?? -1) + 1,
      texts,
    ),
  )
}
