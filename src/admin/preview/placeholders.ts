/** What prints nothing could not be clicked. In the preview it gets words to stand in. */

import type { Content } from '../../core/protocol/pages.ts'
import type { BlockDescription, FieldDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { BlockList } from '../block-list/list.ts'
import { blockTypeFor, columnsOf, newBlock } from '../editing/blocks.ts'
import type { Editing } from '../editing/editing.ts'
import { blocksFieldsOf, readFieldPath } from '../editing/field-paths.ts'
import { firstWritable, isWritable, textTypeOf } from '../editing/formats.ts'
import type { Blocks } from '../editing/outline.ts'
import { branchAt, endOf, insert, parentOf } from '../editing/outline.ts'
import { titleOf } from '../state/site.ts'

/** Adds an empty text to each of a grid's columns that has no block, or to a page that has none. */
function withOfferedTexts(blocksField: FieldDescription, blocks: Blocks, isFirst: boolean): Blocks {
  const blockType = textTypeOf(blocksField)
  if (!blockType || !firstWritable(blockType)) return blocks
  if (blocks.length === 0) return isFirst ? [newBlock(blockType)] : []
  return blocks.reduceRight((list: Blocks, block, index) => {
    const columns = columnsOf(blocksField, block)
    if (columns === 0) return list
    const cells = branchAt(list, index).filter(({ depth }) => depth === block.depth + 1).length
    const texts = Array.from({ length: Math.max(columns - cells, 0) }, () => ({
      ...newBlock(blockType),
      depth: block.depth + 1,
    }))
    return list.toSpliced(endOf(list, index), 0, ...texts)
  }, blocks)
}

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

export function withPlaceholders(content: Content): { content: Content; fieldPaths: string[] } {
  const fieldPaths: string[] = []
  const fields = { ...content.fields }
  for (const [position, blocksField] of blocksFieldsOf(content).entries()) {
    const blocks = withOfferedTexts(
      blocksField,
      storedBlocks(fields[blocksField.name]),
      position === 0,
    )
    if (blocks.length === 0) continue
    fields[blocksField.name] = blocks.map((block, index) => {
      const blockType = blockTypeFor(blocksField, block)
      const first = firstWritable(blockType)
      const hasChildren = (blocks[index + 1]?.depth ?? 0) > block.depth
      if (
        !blockType ||
        !first ||
        !isBlank(blockType, block) ||
        first.default !== undefined ||
        hasChildren
      )
        return toldApart(blockType, block)
      fieldPaths.push(`${blocksField.name}.${block.id}.${first.name}`)
      const words =
        first.type === 'markup'
          ? '<p>Write here, or type / for a block</p>'
          : `${titleOf(blockType)}…`
      return { ...block, fields: { ...block.fields, [first.name]: words } }
    })
  }
  return { content: { ...content, fields }, fieldPaths }
}

/** A click on an offered text makes it, and those in the columns before it. */
export function takeOffer(editing: Editing, shown: Content, fieldPath: string): void {
  const { blocksField, block } = readFieldPath(shown, fieldPath)
  if (!blocksField || !block || readFieldPath(editing.content.peek(), fieldPath).block) return
  const list = BlockList.of(editing, blocksField)
  const offered = storedBlocks(shown.fields[blocksField.name])
  const index = offered.indexOf(block)
  const parent = parentOf(offered, index)
  const owner = list.indexOf(offered[parent]?.id)
  const cellsIn = (blocks: Blocks): Blocks => blocks.filter(({ depth }) => depth === block.depth)
  // By their number, since the render may be older than the columns before it.
  const filled = owner < 0 ? 0 : cellsIn(branchAt(list.blocks, owner)).length
  const wanted = cellsIn(offered.slice(parent + 1, index + 1))
  const texts = wanted
    .slice(Math.min(filled, wanted.length - 1))
    .map((text) => ({ ...text, fields: {} }))
  editing.setField(blocksField.name, () =>
    insert(
      list.blocks,
      owner < 0 ? 0 : endOf(list.blocks, owner),
      (list.blocks[owner]?.depth ?? -1) + 1,
      texts,
    ),
  )
}
