import type { BlockDescription, FieldDescription, Preset } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { own } from '../../core/utils/json.ts'
import type { Blocks } from './outline.ts'
import { levelled, newId } from './outline.ts'

export const blockTypeFor = (
  { items: types = [] }: FieldDescription,
  { type }: Pick<StoredBlock, 'type'>,
): BlockDescription | undefined => types.find(({ name }) => name === type)

/** `values` are by the block type's own names, which a site may have mapped to others. */
export function newBlock(
  { name, version, palette, mappings }: BlockDescription,
  values = palette?.fields ?? {},
): StoredBlock {
  const stored = mappings.flatMap(({ name, storedAs }) =>
    Object.hasOwn(values, name) ? [[storedAs, values[name]]] : [],
  )
  return { id: newId(), type: name, depth: 0, version, fields: Object.fromEntries(stored) }
}

export const presetBlocks = (blocksField: FieldDescription, { items: blocks }: Preset): Blocks =>
  levelled(
    blocks.flatMap(({ type, depth = 0, fields = {} }) => {
      const blockType = blockTypeFor(blocksField, { type })
      return blockType ? { ...newBlock(blockType, fields), depth } : []
    }),
  )

/** Of a grid, or any block whose columns are chosen by picture. Else 0. */
export function columnsOf(blocksField: FieldDescription, block: StoredBlock): number {
  const field = blockTypeFor(blocksField, block)?.fields.find(({ input }) => input === 'columns')
  return field ? String(own(block.fields, field.name) ?? field.default ?? '1').split(':').length : 0
}
