/** A cell as the value of a field, by the field's type. */

import { isSafeLink } from '../../core/markup/link.ts'
import { ParseError } from '../../core/media/decode.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { parseDate } from '../shared/dates.ts'
import { type Resolver, toRichText } from '../shared/rich-text.ts'
import { parseJsonValue } from '../shared/text/json.ts'
import { withParagraphs } from '../shared/text/paragraphs.ts'
import type { ColumnPlan } from './plan.ts'
import { keyText } from './relations.ts'
import type { ReadingOptions } from './table.ts'
import { bytesOf, isEmail, isMissing, parseBoolean, parseNumber, parseSerial } from './values.ts'

export interface CellContext {
  reading: ReadingOptions
  resolver: Resolver
  warn: Warn
  /** Returns the id of some bytes, or of the file with this name. */
  upload(cell: string | Uint8Array): Promise<string>
}

/** Undefined where the text does not fit. */
function parse(
  text: string,
  field: FieldDescription,
  { orders, marks }: ColumnPlan,
  reading: ReadingOptions,
): unknown {
  const isOption = (key: string): boolean =>
    field.options?.some((option) => option.key === key) === true
  switch (field.type) {
    case 'number':
    case 'percent': {
      const number = parseNumber(text, marks?.[0] ?? reading.decimal ?? 'point')
      return field.integer && !Number.isInteger(number) ? undefined : number
    }
    case 'checkbox':
      return parseBoolean(text)
    case 'date':
    case 'datetime': {
      const date = parseDate(text, orders?.[0] ?? reading.dates) ?? parseSerial(text)
      // A day has no place for a time.
      return field.type === 'date' ? /^(.{10})(?:T00:00:00Z?)?$/.exec(date ?? '')?.[1] : date
    }
    case 'email':
      return isEmail(text) ? text.trim() : undefined
    case 'url':
      return isSafeLink(text) ? text.trim() : undefined
    case 'options':
      return isOption(text.trim()) ? text.trim() : undefined
    case 'multiOptions': {
      const keys = text.split(',').map((key) => key.trim())
      return keys.every(isOption) ? keys : undefined
    }
    case 'json':
      return parseJsonValue(text)
    default:
      return text
  }
}

/** Undefined for an empty cell, and for one that does not fit, which is told. */
export async function toValue(
  cell: string | Uint8Array,
  field: FieldDescription,
  column: ColumnPlan,
  context: CellContext,
): Promise<unknown> {
  const { type } = field
  const warn: Warn = (kind, message) => context.warn(kind, `${column.name}: ${message}`)
  try {
    if (/^(?:image|file)s?$/.test(type)) {
      if (bytesOf(cell)?.length === 0) return undefined
      const id = await context.upload(cell)
      return type.endsWith('s') ? [{ id }] : { id }
    }
    let text = typeof cell === 'string' ? cell : keyText(cell)
    if (text.includes('\0') || !text.isWellFormed()) {
      warn('value', 'Its NUL or broken characters are left out')
      text = text.replaceAll('\0', '').toWellFormed()
    }
    if (type === 'markup')
      return await toRichText(
        /<p[\s>]/i.test(text) ? text : withParagraphs(text),
        context.resolver,
        warn,
      )
    const value = parse(text, field, column, context.reading)
    if (value && type.startsWith('date') && !/\d{4}/.test(text))
      warn('converted', 'A year of two digits is taken to be from 1950 to 2049')
    if (value && type.startsWith('date') && parseSerial(text))
      warn('converted', "A number is taken to be a spreadsheet's count of days")
    if (value === undefined && !isMissing(text))
      warn(
        'value',
        `"${excerptOf(text, 40)}" does not fit the ${field.integer ? 'integer' : type} field, and is left out`,
      )
    return type === 'url' && isMissing(text) ? undefined : (value ?? undefined)
  } catch (error) {
    if (!(error instanceof ParseError)) throw error
    return void warn(type === 'markup' ? 'value' : 'file', `It ${error.message}`)
  }
}
