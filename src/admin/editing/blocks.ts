import type {
  BlockDescription,
  FieldDescription,
  PresetDescription,
} from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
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

export const presetBlocks = (
  blocksField: FieldDescription,
  { items: blocks }: PresetDescription,
): Blocks =>
  levelled(
    blocks.flatMap(({ type, depth = 0, fields = {} }) => {
      const blockType = blockTypeFor(blocksField, { type })
      return blockType ? { ...newBlock(blockType, fields), depth } : []
    }),
  )

/** A new block with the children that its palette entry names. One whose type the field lacks takes its own along. */
export function newBranch(blocksField: FieldDescription, blockType: BlockDescription): Blocks {
  const branch = [newBlock(blockType)]
  let lacking = Number.POSITIVE_INFINITY
  for (const { type, depth = 1, fields } of blockType.palette?.children ?? []) {
    if (depth > lacking) continue
    const childType = blockTypeFor(blocksField, { type })
    lacking = childType ? Number.POSITIVE_INFINITY : depth
    if (childType) branch.push({ ...newBlock(childType, fields), depth: Math.max(depth, 1) })
  }
  return levelled(branch)
}
