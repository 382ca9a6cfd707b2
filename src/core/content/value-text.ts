import { Html } from '../html/html.ts'
import { visibleText } from '../markup/text-index.ts'
import { MediaFile } from '../media/file.ts'
import { Image } from '../media/image.ts'
import { textOf, valueAt } from '../schema/placeholders.ts'
import { own } from '../utils/json.ts'
import { formatTimestamp } from '../utils/time.ts'
import { Page } from './page.ts'

const PAGE_PROPERTIES = [
  'id',
  'name',
  'path',
  'url',
  'title',
  'template',
  'status',
  'sort',
  'created',
  'modified',
  'parent',
  'parents',
]

function lookup(holder: unknown, name: string): unknown {
  if (holder instanceof Page) {
    // A template may have a field of its own by that name.
    const isDate = name === 'published' && !Object.hasOwn(holder.fields, name)
    return isDate || PAGE_PROPERTIES.includes(name)
      ? holder[name as keyof Page]
      : own(holder.fields, name)
  }
  // A role is its name.
  return typeof holder === 'string' && name === 'name' ? holder : own(Object(holder), name)
}

function print(value: unknown): string {
  if (value instanceof Html) return visibleText(String(value)).trim()
  if (value instanceof Page) return value.title
  if (value instanceof Image) return value.alt
  if (value instanceof MediaFile) return value.name
  if (value instanceof Date) return formatTimestamp(value.getTime())
  return typeof value === 'boolean' ? (value ? '✓' : '') : String(value)
}

/** The plain text for a placeholder, from a page or from a block's values. */
export const textAt = (holder: unknown, path: string): string =>
  textOf(valueAt(holder, path, lookup), print)
