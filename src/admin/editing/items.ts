import type { FieldDescription, ItemDescription, Preset } from '../../core/schema/describe.ts'
import type { StoredItem } from '../../core/schema/stored-items.ts'
import { own } from '../../core/utils/json.ts'
import type { Items } from './outline.ts'
import { levelled, newId } from './outline.ts'

export const pluginFor = (
  { items = [] }: FieldDescription,
  { type }: Pick<StoredItem, 'type'>,
): ItemDescription | undefined => items.find(({ name }) => name === type)

/** `values` are by the plugin's own names, which a site may have mapped to others. */
export function newItem(
  { name, version, palette, mappings }: ItemDescription,
  values = palette?.fields ?? {},
): StoredItem {
  const stored = mappings.flatMap(({ name, storedAs }) =>
    Object.hasOwn(values, name) ? [[storedAs, values[name]]] : [],
  )
  return { id: newId(), type: name, depth: 0, version, fields: Object.fromEntries(stored) }
}

export const presetItems = (flex: FieldDescription, { items }: Preset): Items =>
  levelled(
    items.flatMap(({ type, depth = 0, fields = {} }) => {
      const plugin = pluginFor(flex, { type })
      return plugin ? { ...newItem(plugin, fields), depth } : []
    }),
  )

/** Of a grid, or any block whose columns are chosen by picture. Else 0. */
export function columnsOf(flex: FieldDescription, item: StoredItem): number {
  const field = pluginFor(flex, item)?.fields.find(({ input }) => input === 'columns')
  return field ? String(own(item.fields, field.name) ?? field.default ?? '1').split(':').length : 0
}
