import * as v from 'valibot'
import { limits } from '../config/limits.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { recordSchema, sameJson } from '../utils/json.ts'
import { checkFields } from './field.ts'
import { currentItem, type Plugin } from './plugin.ts'
import { type StoredItem, storedItems, withAncestors } from './stored-items.ts'
import type { Validation } from './validation.ts'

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
  validation: Validation,
): StoredItem {
  const plugin = plugins.get(item.type)
  if (before && sameJson(item.fields, before.fields)) return { ...item, version: before.version }
  if (!plugin) {
    if (validation.options.lenient) return item
    validation.at('type').report(`Unknown item type ${quote(item.type)}: ${oneOf(plugins.keys())}`)
    return item
  }
  const current = currentItem(plugin, item)
  return {
    ...current,
    fields: checkFields(plugin.fields, current.fields, before?.fields, validation.at('fields')),
  }
}

function checkOwners(
  plugins: ReadonlyMap<string, Plugin>,
  items: readonly StoredItem[],
  validation: Validation,
): void {
  for (const [index, chain] of withAncestors(items).entries()) {
    const within = plugins.get(items[index]?.type ?? '')?.type.within
    if (typeof within === 'string' && !chain.slice(0, -1).some(({ type }) => type === within))
      validation.at(index).report(`This block must be indented under a ${quote(within)} block`)
  }
}

export function checkItems(
  plugins: ReadonlyMap<string, Plugin>,
  input: unknown,
  previous: unknown,
  validation: Validation,
): StoredItem[] {
  const list = validation.parse(listSchema, input) ?? []
  const items = list.map((item, index) => validation.at(index).parse(itemSchema, item))
  const stored = new Map(storedItems(previous).map((item) => [item.id, item]))
  const ids = freeIds(new Set(items.map((item) => item?.id)))
  const seen = new Set<string>()

  const checked = items.flatMap((given, index) => {
    if (!given) return []
    const { id = ids.next().value, type, depth, hidden } = given
    if (seen.has(id)) validation.at(index, 'id').report(`Two items have the id ${quote(id)}`)
    seen.add(id)

    // An exported item that has no version is from before its plugin had one. Any other is new.
    const isExported =
      (validation.options.importing || validation.options.lenient) && given.id !== undefined
    const assumed = given.version ?? (isExported ? undefined : plugins.get(type)?.type.version)
    const before = stored.get(id)?.type === type ? stored.get(id) : undefined
    const { version, fields } = checkItem(
      { id, type, depth, version: assumed, fields: given.fields },
      before,
      plugins,
      validation.at(index),
    )
    return [{ id, type, depth, ...(hidden && { hidden }), ...(version && { version }), fields }]
  })
  if (checked.length === items.length && !validation.options.lenient)
    checkOwners(plugins, checked, validation)
  return checked
}
