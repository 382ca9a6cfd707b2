import type { BlockList } from '../content/block-list.ts'
import type { Page } from '../content/page.ts'
import type { PageList } from '../content/page-list.ts'
import { own, type Stored } from '../utils/json.ts'
import { type BoundBlockType, currentBlock } from './bind-block-type.ts'
import type { BlockType } from './block-type.ts'
import { type Field, type Fields, isBlocksField, readField } from './field.ts'
import type { Language } from './languages.ts'
import { type StoredBlock, storedBlocks, withOwners } from './stored-blocks.ts'

/** The values of a form's fields as templates would see them, but with ids for pages. */
export type FormValues<F> = {
  readonly [Name in keyof F]: F[Name] extends Field<infer Value> ? WithIds<Value> : never
}

type WithIds<Value> = Value extends PageList ? number[] : Value extends Page ? number : Value

/** The same for a page, whose blocks are plain data, and whose empty reference is always null. */
export type SubmittedValues<F> = {
  readonly [Name in keyof F]: F[Name] extends Field<infer Value> ? Submitted<Value> : never
}

type Submitted<Value> =
  Value extends BlockList<never, infer Block>
    ? SubmittedBlock<Block>[]
    : Value extends Page
      ? number | null
      : WithIds<Value>

type SubmittedBlock<Block> =
  Block extends BlockType<infer Name, infer F>
    ? {
        readonly id: string
        readonly type: Name
        readonly depth: number
        readonly fields: SubmittedValues<F>
      }
    : never

function blockValues(boundType: BoundBlockType, block: StoredBlock, language?: Language): Stored {
  const { fields } = currentBlock(boundType, block)
  const values = boundType.slots.map(({ name, storedAs, field }) => [
    name,
    readValue(field, own(fields, storedAs), language),
  ])
  return { id: block.id, type: block.type, depth: block.depth, fields: Object.fromEntries(values) }
}

function readValue(field: Field, stored: unknown, language?: Language): unknown {
  if (isBlocksField(field))
    return withOwners(storedBlocks(stored), ({ hidden = false }) => hidden).flatMap(
      ([block, hider]) => {
        const boundType = field.boundTypes.get(block.type)
        return boundType && !hider ? [blockValues(boundType, block, language)] : []
      },
    )
  if (field.selectable !== 'pages')
    return readField(field, stored, { reference: () => undefined, isLoaded: () => false, language })
  const ids = [stored ?? []].flat()
  return field.type === 'pages' ? ids : (ids[0] ?? null)
}

/** Reads values that were checked, where no page is loaded. */
export const formValues = (fields: Fields, stored: Stored, language?: Language): Stored =>
  Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [
      name,
      readValue(field, own(stored, name), language),
    ]),
  )
