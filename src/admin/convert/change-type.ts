/** Changes a block's type. Content that the new type has no field for goes into a text block. */

import { limits } from '../../core/config/limits.ts'
import { sanitize } from '../../core/markup/sanitize.ts'
import { IMAGE_ID } from '../../core/media/names.ts'
import type { BlockDescription, FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import type { Stored } from '../../core/utils/json.ts'
import { listOf } from '../../core/utils/json.ts'
import { newBlock } from '../editing/blocks.ts'
import { textTypeOf } from '../editing/formats.ts'
import type { Carried, Loss, Passage } from './carry.ts'
import { asLosses, carry, pour, roomiest } from './carry.ts'
import { fromMarkup } from './text.ts'

/** Longer than this, a paragraph is no title. */
const TITLE_LENGTH = 100

export interface Retyped {
  /** The block, and perhaps one more. */
  blocks: StoredBlock[]
  losses: Loss[]
}

/** What a block whose type is gone seems to have. */
const guessedFields = ({ fields }: StoredBlock): FieldDescription[] =>
  Object.entries(fields).flatMap(([name, value]) =>
    typeof value === 'string' ? { name, type: /^<\w/.test(value) ? 'markup' : 'textarea' } : [],
  )

/** Moves the first uploaded image out of the text, into an empty field for one. */
function liftImage(to: BlockDescription, carried: Carried): void {
  const field = to.fields.find(
    ({ type, name }) => /^images?$/.test(type) && !Object.hasOwn(carried.values, name),
  )
  const passage = carried.passages.find(({ markup }) => markup.includes('src="/media/'))
  if (!field || !passage) return
  passage.markup = sanitize(passage.markup, 'flow', (name, { src = '', alt = '' }) => {
    const image = { id: src.slice('/media/'.length), alt }
    if (name !== 'img' || !IMAGE_ID.test(image.id)) return name
    if (field.type === 'image' && Object.hasOwn(carried.values, field.name)) return name
    carried.values[field.name] =
      field.type === 'image' ? image : [...listOf(carried.values[field.name]), image]
    return ''
  }).replaceAll('<p></p>', '')
  carried.passages = carried.passages.filter(({ markup }) => markup)
}

/** A block of a field's text type with these passages. Those that it cannot hold are lost. */
export function textBlock(
  blocksField: FieldDescription,
  passages: readonly Passage[],
  losses: Loss[],
): StoredBlock[] {
  const blockType = textTypeOf(blocksField)
  const [field] = blockType?.fields ?? []
  const values: Stored = {}
  losses.push(...asLosses(field ? pour(passages, field, { values, losses }) : passages))
  return blockType && Object.keys(values).length > 0
    ? [{ ...newBlock(blockType), fields: values }]
    : []
}

export function changeType(
  block: StoredBlock,
  from: BlockDescription | undefined,
  to: BlockDescription,
  blocksField: FieldDescription,
  hasChildren = false,
): Retyped {
  const carried = carry(from?.fields ?? guessedFields(block), to.fields, block.fields, block)
  const { values, losses } = carried
  liftImage(to, carried)
  const hasSpill = textTypeOf(blocksField) !== undefined
  const field = roomiest(to.fields, values)
  const lead = field && carried.passages[0] && fromMarkup(carried.passages[0].markup, field).value
  const isBody = to.container && hasSpill && (lead?.length ?? 0) > TITLE_LENGTH
  const rest =
    field && !isBody ? pour(carried.passages, field, carried, !hasSpill) : carried.passages
  // A block type that is gone may have been protected.
  if ((from?.private ?? true) && !(to.private && to.name === block.type))
    losses.push({ block, aspect: 'privacy' })

  // Beside a protected block, its words would be everyone's.
  const goesInside =
    to.private || ((to.container || hasChildren) && block.depth < limits.blockDepth)
  const spill = textBlock(blocksField, rest, losses).map((text) => ({
    ...text,
    depth: block.depth + Number(Boolean(goesInside)),
    ...(block.hidden && !goesInside && { hidden: block.hidden }),
  }))
  const fields = { ...newBlock(to).fields, ...values }
  return { blocks: [{ ...block, type: to.name, version: to.version, fields }, ...spill], losses }
}
