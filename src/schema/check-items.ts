import * as v from 'valibot'
import { type StoredItem, storedItems } from '../content/stored-items.ts'
import { limits } from '../limits.ts'
import { checkFields } from './field.ts'
import { oneOf, type Place, quote } from './place.ts'
import { currentItem, type Plugin } from './plugin.ts'
import { recordSchema, sameJson } from './values.ts'

export const itemSchema = v.strictObject({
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
  version: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(1))),
  fields: v.optional(recordSchema, () => ({})),
})

export const listSchema = v.pipe(
  v.array(v.unknown()),
  v.maxLength(limits.items, `Expected at most ${limits.items} items`),
)

/** Counting up, rather than drawing lots, gives the same ids when the same file is imported again. */
function* freeIds(taken: ReadonlySet<string | undefined>): Generator<string, never> {
  for (let count = 1; ; count++) if (!taken.has(`i${count}`)) yield `i${count}`
}

function checkItem(
  item: StoredItem,
  before: StoredItem | undefined,
  plugins: ReadonlyMap<string, Plugin>,
  place: Place,
): StoredItem {
  const plugin = plugins.get(item.type)
  if (before && sameJson(item.fields, before.fields)) return { ...item, version: before.version }
  if (!plugin) {
    if (place.manner.lenient) return item
    place.at('type').report(`Unknown item type ${quote(item.type)}: ${oneOf(plugins.keys())}`)
    return item
  }
  const current = currentItem(plugin, item)
  return {
    ...current,
    fields: checkFields(plugin.fields, current.fields, before?.fields, place.at('fields')),
  }
}

export function checkItems(
  plugins: ReadonlyMap<string, Plugin>,
  input: unknown,
  previous: unknown,
  place: Place,
): StoredItem[] {
  const list = place.parse(listSchema, input) ?? []
  const items = list.map((item, index) => place.at(index).parse(itemSchema, item))
  const stored = new Map(storedItems(previous).map((item) => [item.id, item]))
  const ids = freeIds(new Set(items.map((item) => item?.id)))
  const seen = new Set<string>()

  return items.flatMap((given, index) => {
    if (!given) return []
    const { id = ids.next().value, type, depth, hidden } = given
    if (seen.has(id)) place.at(index, 'id').report(`Two items have the id ${quote(id)}`)
    seen.add(id)

    // An exported item that has no version is from before its plugin had one. Any other is new.
    const isExported = (place.manner.importing || place.manner.lenient) && given.id !== undefined
    const assumed = given.version ?? (isExported ? undefined : plugins.get(type)?.type.version)
    const before = stored.get(id)?.type === type ? stored.get(id) : undefined
    const { version, fields } = checkItem(
      { id, type, depth, version: assumed, fields: given.fields },
      before,
      plugins,
      place.at(index),
    )
    return [{ id, type, depth, ...(hidden && { hidden }), ...(version && { version }), fields }]
  })
}
