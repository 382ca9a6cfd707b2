/** What prints nothing could not be clicked. In the preview it gets words to stand in. */

import type { Content } from '../../core/protocol/pages.ts'
import type { BlockDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { BlockList } from '../block-list/list.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import { isEmptyCell } from '../editing/columns.ts'
import type { Editing } from '../editing/editing.ts'
import { blocksFieldsOf, readFieldPath } from '../editing/field-paths.ts'
import { firstWritable, isWritable } from '../editing/formats.ts'
import { levelled } from '../editing/outline.ts'
import { titleOf } from '../state/site.ts'
import type { Marked } from './marks.ts'
import { columnsIn, withOffered, withTaken } from './offered-blocks.ts'

const isBlank = (blockType: BlockDescription, { fields }: StoredBlock): boolean =>
  blockType.fields.every(
    ({ name, type }) =>
      type === 'options' || isEmpty(fields[name]) || /^(?:<p><\/p>)+$/.test(String(fields[name])),
  )

/** Two fields with the same words could be taken for each other, so the later gets an invisible character. */
function toldApart(blockType: BlockDescription | undefined, block: StoredBlock): StoredBlock {
  const fields = { ...block.fields }
  const taken = new Set<string>()
  for (const { name } of blockType?.fields.filter(isWritable) ?? []) {
    let value = typeof fields[name] === 'string' ? fields[name] : ''
    if (!value) continue
    while (taken.has(value)) value = value.replace(/(?:<\/\w+>)*$/, '\u2063$&')
    taken.add(value)
    fields[name] = value
  }
  return { ...block, fields }
}

export interface PreviewContent {
  /** What is sent to be rendered. */
  content: Content
  /** The field paths whose words only stand in. */
  placeholders: string[]
  emptyColumns: Marked[]
}

export function withPlaceholders(content: Content): PreviewContent {
  const placeholders: string[] = []
  const emptyColumns: Marked[] = []
  const fields = { ...content.fields }
  for (const [position, blocksField] of blocksFieldsOf(content).entries()) {
    const blocks = withOffered(
      blocksField,
      levelled(storedBlocks(fields[blocksField.name])),
      position === 0,
    )
    if (blocks.length === 0) continue
    for (const index of columnsIn(blocksField, blocks))
      if (isEmptyCell(blocksField, blocks, index))
        emptyColumns.push({ field: blocksField.name, id: blocks[index]?.id ?? '' })
    fields[blocksField.name] = blocks.map((block, index) => {
      const blockType = blockTypeFor(blocksField, block)
      const first = firstWritable(blockType)
      // One that starts with children, as a hero does, would otherwise never show where its title goes.
      const hasChildren =
        (blocks[index + 1]?.depth ?? 0) > block.depth && !blockType?.palette?.children
      if (
        !blockType ||
        !first ||
        !isBlank(blockType, block) ||
        first.default !== undefined ||
        hasChildren
      )
        return toldApart(blockType, block)
      placeholders.push(`${blocksField.name}.${block.id}.${first.name}`)
      const words =
        first.type === 'markup'
          ? '<p>Write here, or type / for a block</p>'
          : `${titleOf(blockType)}…`
      return { ...block, fields: { ...block.fields, [first.name]: words } }
    })
  }
  return { content: { ...content, fields }, placeholders, emptyColumns }
}

/** A click on an offered text makes it, and those in the columns before it. */
export function takeOffer(editing: Editing, shown: Content, fieldPath: string): void {
  const { blocksField, block } = readFieldPath(shown, fieldPath)
  if (!blocksField || !block || readFieldPath(editing.content.peek(), fieldPath).block) return
  const { blocks } = BlockList.of(editing, blocksField)
  const offered = storedBlocks(shown.fields[blocksField.name])
  editing.setField(blocksField.name, () => withTaken(blocks, offered, offered.indexOf(block)))
}
