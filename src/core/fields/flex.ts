import { Flex, type Plugins } from '../content/flex.ts'
import { checkItems, listSchema } from '../schema/check-items.ts'
import type { Preset } from '../schema/describe.ts'
import { type Field, type FieldSettings, firstLanguage, relinkFields } from '../schema/field.ts'
import type { ItemType } from '../schema/item.ts'
import { currentItem, type Plugin, toPlugin } from '../schema/plugin.ts'
import { type Affixes, defaultRenderer, type Renderer, renderers } from '../schema/renderer.ts'
import type { Site } from '../schema/site.ts'
import { storedItems } from '../schema/stored-items.ts'

export interface FlexSettings<Options, Item> extends FieldSettings<never> {
  /** By default: a prefix, each item and a suffix, whatever their depths. */
  renderer?: Renderer<Options>
  items: readonly Item[]
  /** Stores items' own fields as site-wide ones: `{ text: 'headline', 'quote.text': 'body' }`. */
  map?: Readonly<Record<string, string>>
  /** Ready-made groups of blocks, which the editor offers beside the items. */
  presets?: readonly Preset[]
}

export interface FlexField<Options = never, Item extends ItemType = ItemType>
  extends Field<Flex<Options, Item>>,
    Plugins {
  readonly items: readonly ItemType[]
}

function checkItemTypes(
  items: readonly ItemType[],
  renderer: Renderer,
  map: Readonly<Record<string, string>>,
): void {
  for (const item of items) {
    if (items.filter(({ name }) => name === item.name).length > 1) {
      throw new TypeError(`Two items of one flex field are named "${item.name}". Rename one.`)
    }
    if (item.renderer && !renderers(renderer).includes(item.renderer)) {
      throw new TypeError(
        `The item "${item.name}" needs the "${item.renderer.name}" renderer, but its flex field has ` +
          `"${renderer.name}". Change the field's renderer, or take the item out.`,
      )
    }
  }
  const virtual = items.flatMap(({ name, fields }) =>
    Object.keys(fields).flatMap((key) =>
      fields[key]?.type === 'site' ? [] : [key, `${name}.${key}`],
    ),
  )
  const stray = Object.keys(map).find((key) => !virtual.includes(key))
  if (stray)
    throw new TypeError(
      `A flex field maps "${stray}", which is no item's own field. Correct the name.`,
    )
}

function checkPreset(preset: Preset, types: readonly ItemType[]): void {
  const owner = `The preset "${firstLanguage(preset.title)}"`
  if (preset.items.length === 0) throw new TypeError(`${owner} has no items. Give it at least one.`)
  for (const { type, fields = {} } of preset.items) {
    const declared = types.find(({ name }) => name === type)?.fields
    if (!declared)
      throw new TypeError(
        `${owner} has the item "${type}", which its flex field lacks. Add it to the field's items.`,
      )
    const stray = Object.keys(fields).find((name) => !Object.hasOwn(declared, name))
    if (stray)
      throw new TypeError(
        `${owner} gives "${type}" a value for "${stray}", which is none of its fields. Correct the name.`,
      )
  }
}

/**
 * A list of items, each with a depth, that a renderer turns into markup.
 *
 * @example
 * field.flex({ renderer: contentRenderer, items: [heading, text, grid] })
 */
export function flex<Item extends ItemType, Options = Affixes>(
  settings: FlexSettings<Options, Item>,
): FlexField<Options, Item> {
  const { renderer = defaultRenderer as Renderer, items, map = {}, ...common } = settings
  checkItemTypes(items, renderer, map)
  for (const preset of settings.presets ?? []) checkPreset(preset, items)

  function withPlugins(
    plugins: ReadonlyMap<string, Plugin>,
    site?: Site,
  ): FlexField<Options, Item> {
    const field: FlexField<Options, Item> = {
      type: 'flex',
      settings: common,
      schema: listSchema,
      renderer,
      items,
      plugins,
      bind: (setup) =>
        withPlugins(
          new Map(items.map((item) => [item.name, toPlugin(item, map, setup)])),
          setup.site,
        ),
      isPrivate: (type) =>
        plugins.get(type)?.isPrivate ?? site?.everPrivate.item.has(type) ?? false,
      read: (stored, scope) => new Flex(field, storedItems(stored), scope),
      check: (input, previous, validation) => checkItems(plugins, input, previous, validation),
      relink(stored, linker, steps, name) {
        if (storedItems(stored).length === 0) return stored
        return storedItems(stored).map((each, index) => {
          const plugin = plugins.get(each.type)
          if (!plugin) return each
          const item = currentItem(plugin, each)
          return {
            ...item,
            fields: relinkFields(
              plugin.fields,
              item.fields,
              linker,
              [...steps, index, 'fields'],
              `${name}.${item.type}.`,
            ),
          }
        })
      },
    }
    return field
  }
  return withPlugins(new Map())
}
