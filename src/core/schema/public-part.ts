import type { BlocksField } from '../fields/blocks.ts'
import { own, type Stored } from '../utils/json.ts'
import { STAFF, withPublicFields } from './access.ts'
import { isBlocksField } from './field.ts'
import type { PageRecord } from './record.ts'
import type { Site } from './site.ts'
import { type StoredBlock, storedBlocks, WITHHELD, withOwners } from './stored-blocks.ts'

/** Blocks that are protected, or whose block type is gone and so may have been, keep only their place. Those under them go. */
function publicBlocks(field: BlocksField, stored: unknown): StoredBlock[] {
  const isSecret = ({ type }: StoredBlock): boolean =>
    field.boundTypes.get(type)?.isProtected ?? true
  return withOwners(storedBlocks(stored), isSecret).flatMap(([block, owner]) =>
    !owner ? block : owner === block ? { ...block, type: WITHHELD, fields: {} } : [],
  )
}

/** Of the fields that the code declares, what everyone may see. */
export function publicPart(site: Site, whole: PageRecord, isRestricted: boolean): PageRecord {
  const declared = site.fieldsOf(whole.template)
  const keep = (values: Stored = {}, areBlocks = false): Stored =>
    Object.fromEntries(
      Object.entries(values).flatMap(([name, stored]) => {
        const field = own(declared, name)
        if (field && isBlocksField(field)) return [[name, publicBlocks(field, stored)]]
        // Blocks from a time when the field was a blocks field may be protected.
        return field && !areBlocks && storedBlocks(stored).length === 0 ? [[name, stored]] : []
      }),
    )
  // It stays restricted where the page that it inherits from has no copy.
  const record = isRestricted ? { ...withPublicFields(site, whole), access: STAFF } : whole
  return { ...record, fields: keep(record.fields), blocks: keep(record.blocks, true) }
}
