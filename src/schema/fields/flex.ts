import * as v from 'valibot'
import { Flex, type Plugins, type StoredItem, storedItems } from '../../content/flex.ts'
import { limits } from '../../limits.ts'
import { checkFields, type Field, type FieldSettings, relinkFields } from '../field.ts'
import type { ItemType } from '../item.ts'
import { oneOf, type Place, quote } from '../place.ts'
import { type Affixes, defaultRenderer, type Renderer, renderers } from '../renderer.ts'
import { recordSchema, sameJson } from '../values.ts'

export interface FlexSettings<Options, Item> extends FieldSettings<never> {
  /** By default: a prefix, each item and a suffix, whatever their depths. */
  renderer?: Renderer<Options>
  items: readonly Item[]
}

export interface FlexField<Options = never, Item extends ItemType = ItemType>
  extends Field<Flex<Options, Item>>,
    Plugins {}

export const isFlex = (field: Field): field is FlexField => field.type === 'flex'

const itemSchema = v.strictObject({
  id: v.optional(
    v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/, 'Expected up to 64 letters, digits, "-" and "_"')),
  ),
  type: v.string(),
  depth: v.optional(
    v.pipe(
      v.number(),
      v.integer(),
      v.minValue(0),
      v.maxValue(limits.itemDepth, `Expected a depth of at most ${limits.itemDepth}`),
    ),
    0,
  ),
  hidden: v.optional(v.boolean()),
  fields: v.optional(recordSchema, () => ({})),
})

const listSchema = v.pipe(
  v.array(v.unknown()),
  v.maxLength(limits.items, `Expected at most ${limits.items} items`),
)

/** Counting up, rather than drawing lots, gives the same ids when the same file is imported again. */
function* freeIds(taken: ReadonlySet<string | undefined>): Generator<string, never> {
  for (let count = 1; ; count++) if (!taken.has(`i${count}`)) yield `i${count}`
}

function checkItems(
  types: ReadonlyMap<string, ItemType>,
  input: unknown,
  previous: unknown,
  place: Place,
): StoredItem[] {
  const list = place.parse(listSchema, input) ?? []
  const items = list.map((item, index) => place.at(index).parse(itemSchema, item))
  const before = new Map(storedItems(previous).map((item) => [item.id, item]))
  const ids = freeIds(new Set(items.map((item) => item?.id)))
  const seen = new Set<string>()

  return items.flatMap((item, index) => {
    if (!item) return []
    const here = place.at(index)
    const { id = ids.next().value, type, depth, hidden } = item
    if (seen.has(id)) here.at('id').report(`Two items have the id ${quote(id)}`)
    seen.add(id)

    const known = types.get(type)
    const stored = before.get(id)?.type === type ? before.get(id)?.fields : undefined
    if (!known && !sameJson(item.fields, stored)) {
      here.at('type').report(`Unknown item type ${quote(type)}: ${oneOf(types.keys())}`)
    }
    const fields = known
      ? checkFields(known.fields, item.fields, stored, here.at('fields'))
      : item.fields
    return [{ id, type, depth, ...(hidden && { hidden }), fields }]
  })
}

function byName(items: readonly ItemType[], renderer: Renderer): Map<string, ItemType> {
  const types = new Map<string, ItemType>()
  for (const item of items) {
    if (types.has(item.name)) {
      throw new TypeError(`Two items of one flex field are named "${item.name}". Rename one.`)
    }
    if (item.renderer && !renderers(renderer).includes(item.renderer)) {
      throw new TypeError(
        `The item "${item.name}" needs the "${item.renderer.name}" renderer, but its flex field has ` +
          `"${renderer.name}". Change the field's renderer, or take the item out.`,
      )
    }
    types.set(item.name, item)
  }
  return types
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
  const { renderer = defaultRenderer as Renderer, items, ...common } = settings
  const itemTypes = byName(items, renderer)
  const field: FlexField<Options, Item> = {
    type: 'flex',
    settings: common,
    schema: listSchema,
    renderer,
    itemTypes,
    read: (stored, scope) => new Flex(field, storedItems(stored), scope),
    check: (input, previous, place) => checkItems(itemTypes, input, previous, place),
    relink(stored, replace, steps, name) {
      if (storedItems(stored).length === 0) return stored
      return storedItems(stored).map((item, index) => {
        const declared = itemTypes.get(item.type)?.fields ?? {}
        const way = [...steps, index, 'fields']
        return {
          ...item,
          fields: relinkFields(declared, item.fields, replace, way, `${name}.${item.type}.`),
        }
      })
    },
  }
  return field
}
