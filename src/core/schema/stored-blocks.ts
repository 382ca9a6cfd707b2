import { isRecord, type Stored } from '../utils/json.ts'

export interface StoredBlock {
  id: string
  type: string
  depth: number
  hidden?: true
  /** Of its block type, when it was written. Absent means 1. */
  version?: number
  fields: Stored
}

/** The type that a protected block has in KV. */
export const WITHHELD = 'withheld item'

/** The blocks of a stored value, which may be from a time when the field had another type. */
export function storedBlocks(stored: unknown): StoredBlock[] {
  if (!Array.isArray(stored)) return []
  for (const block of stored) if (!isRecord(block?.fields)) return []
  return stored
}

/** Each block with the outermost one that passes a test, among itself and those that it is indented under. */
export function withOwners(
  blocks: readonly StoredBlock[],
  isOwner: (block: StoredBlock) => boolean,
): [block: StoredBlock, owner: StoredBlock | undefined][] {
  let owner: StoredBlock | undefined
  return blocks.map((block) => {
    if (!owner || block.depth <= owner.depth) owner = isOwner(block) ? block : undefined
    return [block, owner]
  })
}

/** Each block after those that it is indented under. */
export function withAncestors(blocks: readonly StoredBlock[]): StoredBlock[][] {
  let chain: StoredBlock[] = []
  return blocks.map((block) => {
    chain = [...chain.filter(({ depth }) => depth < block.depth), block]
    return chain
  })
}
