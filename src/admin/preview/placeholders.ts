import type { Content } from '../../protocol/pages.ts'
import { storedItems } from '../../schema/stored-items.ts'
import { isEmpty } from '../../utils/json.ts'
import { newItem, pluginFor } from '../blocks/items.ts'
import { flexesOf } from '../editing/places.ts'
import { firstWritable, textTypeOf } from '../fields/formats.ts'
import { titleOf } from '../state/site.ts'

/** An empty block prints nothing, and so could not be clicked. In the preview it gets words to stand in. */
export function withPlaceholders(content: Content): { content: Content; places: string[] } {
  const places: string[] = []
  const fields = { ...content.fields }
  const flexes = flexesOf(content)
  for (const flex of flexes) {
    // A page without blocks offers a text, which a click then makes.
    const plugin = flex === flexes[0] && isEmpty(fields[flex.name]) && textTypeOf(flex)
    if (plugin && firstWritable(plugin)) fields[flex.name] = [newItem(plugin)]
    if (storedItems(fields[flex.name]).length === 0) continue
    fields[flex.name] = storedItems(fields[flex.name]).map((item, index, items) => {
      const plugin = pluginFor(flex, item)
      const first = firstWritable(plugin)
      const isBlank = plugin?.fields.every(
        ({ name, type }) =>
          type === 'options' ||
          isEmpty(item.fields[name]) ||
          /^(?:<p><\/p>)+$/.test(String(item.fields[name])),
      )
      if (
        !plugin ||
        !first ||
        !isBlank ||
        first.default !== undefined ||
        (items[index + 1]?.depth ?? 0) > item.depth
      )
        return item
      places.push(`${flex.name}.${item.id}.${first.name}`)
      const words =
        first.type === 'markup' ? '<p>Write here, or type / for a block</p>' : `${titleOf(plugin)}…`
      return { ...item, fields: { ...item.fields, [first.name]: words } }
    })
  }
  return { content: { ...content, fields }, places }
}
