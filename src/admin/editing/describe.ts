/** Stored values as plain text, for summaries and differences. */

import type { FieldDescription } from '../../core/schema/describe.ts'
import { textOf, valueAt } from '../../core/schema/placeholders.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { formatSummary, type Summary } from '../../core/schema/summary.ts'
import { isRecord, own, type Stored } from '../../core/utils/json.ts'
import { pageWithId } from '../state/pages.ts'
import { titleOf, translate } from '../state/site.ts'
import { blockTypeFor } from './blocks.ts'

function wordsIn(markup: string): string {
  const { body } = new DOMParser().parseFromString(markup, 'text/html')
  for (const block of body.querySelectorAll('p, li, h1, h2, h3, h4, h5, h6, td, th, br')) {
    block.before(' ')
    block.after(' ')
  }
  return body.textContent
}

function readable({ type, options }: FieldDescription, value: unknown): unknown {
  if (type === 'markup' || type === 'markupLine') return wordsIn(String(value))
  if (type === 'page' || type === 'pages') {
    const page = pageWithId(Number(value))
    return page === null ? { title: 'a deleted page' } : (page ?? '')
  }
  const option = type !== 'roles' && options?.find(({ key }) => key === value)
  return option ? { ...option, title: translate(option.title) } : value
}

function viewOf(field: FieldDescription | undefined, stored: unknown): unknown {
  const value = stored ?? field?.default ?? (field?.type.endsWith('s') ? [] : undefined)
  if (!field || value == null) return value
  return Array.isArray(value) ? value.map((each) => readable(field, each)) : readable(field, value)
}

function print(value: unknown): string {
  if (typeof value === 'boolean') return value ? '✓' : ''
  return isRecord(value)
    ? String(value.title ?? value.alt ?? value.name ?? Object.values(value).join(' '))
    : String(value)
}

export const valueText = (field: FieldDescription | undefined, stored: unknown): string =>
  textOf(viewOf(field, stored), print).trim()

export function summaryOf(blocksField: FieldDescription, block: StoredBlock): Summary {
  const blockType = blockTypeFor(blocksField, block)
  if (!blockType)
    return {
      text: block.type,
      detail: 'This block type no longer exists. The block is kept, but not shown.',
    }
  const values: Stored = {}
  for (const { name, storedAs } of blockType.mappings) {
    const field = blockType.fields.find((each) => each.name === storedAs)
    Object.defineProperty(values, name, { get: () => viewOf(field, own(block.fields, storedAs)) })
  }
  // A role is its name.
  const lookup = (holder: unknown, name: string): unknown =>
    typeof holder === 'string' && name === 'name' ? holder : own(Object(holder), name)
  return formatSummary(blockType.head, titleOf(blockType), (path) =>
    textOf(valueAt(values, path, lookup), print),
  )
}
