/** Text for the editors' search, straight from stored values, which in a draft are not validated. */

import type { BlocksField } from '../fields/blocks.ts'
import { visibleText } from '../markup/text-index.ts'
import type { Fields } from '../schema/field.ts'
import { isBlocksField } from '../schema/field.ts'
import type { PageRecord } from '../schema/record.ts'
import { storedFields } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'
import type { StoredBlock } from '../schema/stored-blocks.ts'
import { storedBlocks, withOwners } from '../schema/stored-blocks.ts'
import type { Stored } from '../utils/json.ts'
import { own } from '../utils/json.ts'
import { isSearchable } from './page-text.ts'

function textsIn(declared: Fields, values: Stored): string[] {
  return Object.entries(declared).flatMap(([name, field]) => {
    const value = own(values, name)
    if (isBlocksField(field))
      return storedBlocks(value).flatMap((block) => blockTexts(field, block))
    if (typeof value !== 'string') return []
    if (field.selectable === 'markup') return visibleText(value)
    return field.selectable === 'text' || field.selectable === 'prose' ? value : []
  })
}

const blockTexts = (field: BlocksField, { type, fields }: StoredBlock): string[] =>
  textsIn(field.boundTypes.get(type)?.fields ?? {}, fields)

export const storedText = (
  site: Site,
  { template, fields }: Pick<PageRecord, 'template' | 'fields'>,
): string => textsIn(site.fieldsOf(template), fields).join('\n')

/** The part of a page's text that `searchText` does not return. */
export function unsearchedText(site: Site, record: PageRecord): string {
  const stored = storedFields(record)
  return Object.entries(site.fieldsOf(record.template))
    .flatMap(([name, field]) => {
      if (!isSearchable(field)) return textsIn({ [name]: field }, stored)
      if (!isBlocksField(field)) return []
      const isSecret = ({ type, hidden }: StoredBlock): boolean => hidden || field.isProtected(type)
      return withOwners(storedBlocks(own(stored, name)), isSecret).flatMap(([block, owner]) =>
        owner || !field.boundTypes.get(block.type)?.type.searchText ? blockTexts(field, block) : [],
      )
    })
    .join('\n')
}
