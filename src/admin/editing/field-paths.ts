/** A place names a value of a page: `title`, `summary`, or for a block's field `content.a1.text`. */

import { limits } from '../../core/config/limits.ts'
import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { own } from '../../core/utils/json.ts'
import type { Change } from '../fields/control.ts'
import { inWords, labelOf, templateNamed } from '../state/site.ts'
import { blockTypeFor } from './blocks.ts'
import { summaryOf } from './describe.ts'

export const TITLE: FieldDescription = {
  name: 'title',
  type: 'text',
  maxLength: limits.titleLength,
}

export interface Placed {
  /** Absent where the place is a block as such. */
  field?: FieldDescription
  value?: unknown
  flex?: FieldDescription
  item?: StoredBlock
}

export function readFieldPath({ template, title, fields }: Content, place: string): Placed {
  const [name = '', id, inner = ''] = place.split('.')
  if (place === 'title') return { field: TITLE, value: title }
  const declared = templateNamed(template)?.fields.find((each) => each.name === name)
  if (!id || !declared) return { field: declared, value: own(fields, name) }
  const item = storedBlocks(own(fields, name)).find((each) => each.id === id)
  const field = item && blockTypeFor(declared, item)?.fields.find((each) => each.name === inner)
  return { flex: declared, item, field, value: own(item?.fields, inner) }
}

export function writeFieldPath(content: Content, place: string, change: Change): Content {
  if (place === 'title') return { ...content, title: String(change(content.title)) }
  const [name = '', id, inner = ''] = place.split('.')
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
export function nameOfFieldPath(content: Content, place: string): string {
  const { flex, item, field } = readFieldPath(content, place)
  const label = field ? labelOf(field) : inWords(place.split('.')[2] ?? (item ? '' : place))
  if (!flex || !item) return label
  const { text, detail } = summaryOf(flex, item)
  const words = detail.replace(/^• /, '').replace(/^(.{30}).+$/su, '$1…')
  const number = storedBlocks(content.fields[flex.name]).indexOf(item) + 1
  return [`Block ${number}, ${text}${words && ` “${words}”`}`, label].filter(Boolean).join(': ')
}

export const flexesOf = ({ template }: Content): FieldDescription[] =>
  templateNamed(template)?.fields.filter(({ type }) => type === 'flex') ?? []
