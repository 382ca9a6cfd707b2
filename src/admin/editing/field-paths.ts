/** A field path names a value of a page: `title`, `summary`, or for a block's field `content.a1.text`. */

import { limits } from '../../core/config/limits.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { own } from '../../core/utils/json.ts'
import type { Change } from '../fields/control.ts'
import { humanize, labelOf, templateNamed } from '../state/site.ts'
import { blockTypeFor } from './blocks.ts'
import { summaryOf } from './describe.ts'

export const TITLE: FieldDescription = {
  name: 'title',
  type: 'text',
  maxLength: limits.titleLength,
}

export interface FieldPathTarget {
  /** Absent where the path names a block as such. */
  field?: FieldDescription
  value?: unknown
  blocksField?: FieldDescription
  block?: StoredBlock
}

export function readFieldPath(
  { template, title, fields }: Content,
  fieldPath: string,
): FieldPathTarget {
  const [name = '', id, inner = ''] = fieldPath.split('.')
  if (fieldPath === 'title') return { field: TITLE, value: title }
  const declared = templateNamed(template)?.fields.find((each) => each.name === name)
  if (!id || !declared) return { field: declared, value: own(fields, name) }
  const block = storedBlocks(own(fields, name)).find((each) => each.id === id)
  const field = block && blockTypeFor(declared, block)?.fields.find((each) => each.name === inner)
  return { blocksField: declared, block, field, value: own(block?.fields, inner) }
}

export function writeFieldPath(content: Content, fieldPath: string, change: Change): Content {
  if (fieldPath === 'title') return { ...content, title: String(change(content.title)) }
  const [name = '', id, inner = ''] = fieldPath.split('.')
  const old = own(content.fields, name)
  const value = id
    ? storedBlocks(old).map((block) =>
        block.id === id
          ? { ...block, fields: { ...block.fields, [inner]: change(own(block.fields, inner)) } }
          : block,
      )
    : change(old)
  return { ...content, fields: { ...content.fields, [name]: value } }
}

/** Such as `Block 4, Card “Oak”: Image`. */
export function nameOfFieldPath(content: Content, fieldPath: string): string {
  const { blocksField, block, field } = readFieldPath(content, fieldPath)
  const label = field
    ? labelOf(field)
    : humanize(fieldPath.split('.')[2] ?? (block ? '' : fieldPath || 'page'))
  if (!blocksField || !block) return label
  const { text, detail } = summaryOf(blocksField, block)
  const words = detail.replace(/^• /, '').replace(/^(.{30}).+$/su, '$1…')
  const number = storedBlocks(content.fields[blocksField.name]).indexOf(block) + 1
  return [`Block ${number}, ${text}${words && ` “${words}”`}`, label].filter(Boolean).join(': ')
}

export const blocksFieldsOf = ({ template }: Content): FieldDescription[] =>
  templateNamed(template)?.fields.filter(({ type }) => type === 'flex') ?? []
