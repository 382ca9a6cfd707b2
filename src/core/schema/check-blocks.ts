import * as v from 'valibot'
import { limits } from '../config/limits.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { recordSchema, sameJson } from '../utils/json.ts'
import { type BoundBlockType, currentBlock } from './bind-block-type.ts'
import { checkFields } from './field.ts'
import { type StoredBlock, storedBlocks, withAncestors } from './stored-blocks.ts'
import type { Validation } from './validation.ts'

export const blockSchema = v.strictObject({
  id: v.optional(
    v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/, 'Expected up to 64 letters, digits, "-" and "_"')),
  ),
  type: v.string(),
  depth: v.optional(
    v.pipe(
      v.number(),
      v.integer(),
      v.minValue(0),
      v.maxValue(limits.blockDepth, `Expected a depth of at most ${limits.blockDepth}`),
    ),
    0,
  ),
  hidden: v.optional(v.boolean()),
  version: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(1))),
  fields: v.optional(recordSchema, () => ({})),
})

export const listSchema = v.pipe(
  v.array(v.unknown()),
  v.maxLength(limits.blocks, `Expected at most ${limits.blocks} blocks`),
)

/** Counting up, rather than drawing lots, gives the same ids when the same file is imported again. */
function* freeIds(taken: ReadonlySet<string | undefined>): Generator<string, never> {
  for (let count = 1; ; count++) if (!taken.has(`i${count}`)) yield `i${count}`
}

function checkBlock(
  block: StoredBlock,
  before: StoredBlock | undefined,
  boundTypes: ReadonlyMap<string, BoundBlockType>,
  validation: Validation,
): StoredBlock {
  const boundType = boundTypes.get(block.type)
  if (before && sameJson(block.fields, before.fields)) return { ...block, version: before.version }
  if (!boundType) {
    if (validation.options.lenient) return block
    validation
      .at('type')
      .report(`Unknown block type ${quote(block.type)}: ${oneOf(boundTypes.keys(), block.type)}`)
    return block
  }
  const current = currentBlock(boundType, block)
  return {
    ...current,
    fields: checkFields(boundType.fields, current.fields, before?.fields, validation.at('fields')),
  }
}

function checkOwners(
  boundTypes: ReadonlyMap<string, BoundBlockType>,
  blocks: readonly StoredBlock[],
  validation: Validation,
): void {
  for (const [index, chain] of withAncestors(blocks).entries()) {
    const within = boundTypes.get(blocks[index]?.type ?? '')?.type.within
    if (typeof within === 'string' && !chain.slice(0, -1).some(({ type }) => type === within))
      validation.at(index).report(`This block must be indented under a ${quote(within)} block`)
  }
}

export function checkBlocks(
  boundTypes: ReadonlyMap<string, BoundBlockType>,
  input: unknown,
  previous: unknown,
  validation: Validation,
): StoredBlock[] {
  const list = validation.parse(listSchema, input) ?? []
  const blocks = list.map((block, index) => validation.at(index).parse(blockSchema, block))
  const stored = new Map(storedBlocks(previous).map((block) => [block.id, block]))
  const ids = freeIds(new Set(blocks.map((block) => block?.id)))
  const seen = new Set<string>()

  const checked = blocks.flatMap((given, index) => {
    if (!given) return []
    const { id = ids.next().value, type, depth, hidden } = given
    if (seen.has(id)) validation.at(index, 'id').report(`Two blocks have the id ${quote(id)}`)
    seen.add(id)

    // An exported block that has no version is from before its block type had one. Any other is new.
    const isExported =
      (validation.options.importing || validation.options.lenient) && given.id !== undefined
    const assumed = given.version ?? (isExported ? undefined : boundTypes.get(type)?.type.version)
    const before = stored.get(id)?.type === type ? stored.get(id) : undefined
    const { version, fields } = checkBlock(
      { id, type, depth, version: assumed, fields: given.fields },
      before,
      boundTypes,
      validation.at(index),
    )
    return [{ id, type, depth, ...(hidden && { hidden }), ...(version && { version }), fields }]
  })
  if (checked.length === blocks.length && !validation.options.lenient)
    checkOwners(boundTypes, checked, validation)
  return checked
}
