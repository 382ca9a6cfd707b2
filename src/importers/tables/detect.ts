/** The type of a column: by its schema where it has one, and else by all of its values. */

import { fileExtension } from '../../core/media/detect-file.ts'
import { rasterFormat } from '../../core/media/raster.ts'
import { type DateOrder, parseDate } from '../shared/dates.ts'
import { parseJsonValue } from '../shared/text/json.ts'
import { spokenName } from './names.ts'
import type { Column, DecimalMark } from './table.ts'
import {
  bytesOf,
  isEmail,
  isHtml,
  isMissing,
  isUrl,
  parseBoolean,
  parseNumber,
  parseSerial,
} from './values.ts'

export const COLUMN_TYPES = [
  'text',
  'textarea',
  'html',
  'integer',
  'number',
  'boolean',
  'date',
  'datetime',
  'email',
  'url',
  'options',
  'set',
  'json',
  'image',
  'file',
  'reference',
  'skip',
] as const
export type ColumnType = (typeof COLUMN_TYPES)[number]

export interface Detected {
  type: ColumnType
  /** How its values can be read. With two, they do not show which is meant, and `example` is one that differs. */
  orders?: DateOrder[]
  marks?: DecimalMark[]
  example?: string
  /** Why it is left out. */
  reason?: string
}

const SECRET_NAME =
  /\b(?:pass(?:word|wd|phrase|wort|code)s?|(?<!\w )pass|user pass|pwd?|kennwort|secrets?|tokens?|salt|(?:api|private|secret|access|activation|auth|session|reset|licen[cs]e) ?key|apikey|otp|totp|cvv|cvc|pin|(?:recovery|backup|reset|verification) codes?|session id|credit card|card number)\b/
/** The hashes of passwords, and tokens whose form gives them away. */
const SECRET_VALUE =
  /^(?:\$(?:2[abxy]?|argon2\w*|scrypt|[156PHS])\$|pbkdf2|eyJ[\w-]+\.eyJ|[sr]k_(?:live|test)_|gh[pous]_\w{30}|-----BEGIN [A-Z ]*PRIVATE)/
const INTERNAL_NAME =
  /\b(?:internal|intern|interne?[rs]?|confidential|private notes?|admin notes?|cost per item|cost price|purchase price|ek|einkaufspreis|margin|salary|gehalt)\b/
/** These may get cents later. */
export const MONEY_NAME = /price|preis|amount|betrag|total|cost|fee\b/i
/** Digits that nobody calculates with. */
const CODE_NAME =
  /\b(?:zip|post ?code|postal|plz|phone|telefon|tel|mobile|fax|isbn|ean|upc|gtin|barcode|sku|iban|version)\b/
const FLAG_NAME =
  /^(?:is|has|can|in|allow|show)\b|\b(?:active|enabled|visible|published|public|private|featured|deleted|draft|hidden|available|verified|approved|aktiv)$/
const DATE_NAME =
  /\b(?:date|fecha|born|birthday|released|published|created|modified|updated|\w+ed (?:at|on))$|datum$|^date of\b/
const MAX_OPTIONS = 12

/** Those within a value that is JSON, as words. */
export const keysIn = (text: string): string[] =>
  /^\s*[[{]/.test(text)
    ? Array.from(text.matchAll(/"([^"\\]{1,40})"\s*:/g), ([, key = '']) =>
        spokenName({ name: key }),
      )
    : []

function asBinary(cells: readonly (string | Uint8Array)[]): Detected {
  const files = cells.map(bytesOf).filter((bytes) => bytes !== undefined)
  if (files.some((bytes) => rasterFormat(bytes))) return { type: 'image' }
  if (files.some((bytes) => bytes.length > 64 && fileExtension(bytes, ''))) return { type: 'file' }
  // As an id of 16 bytes is.
  return { type: 'text' }
}

function asNumber(values: readonly string[], hasPoints: boolean): Detected | undefined {
  const fitting = (['point', 'comma'] as const).filter((mark) =>
    values.every((value) => parseNumber(value, mark) !== undefined),
  )
  const [first] = fitting
  if (!first) return undefined
  const example = fitting.length > 1 ? values.find((value) => /[.,]/.test(value)) : undefined
  const marks = !example || (hasPoints && example.includes('.')) ? [first] : fitting
  if (!values.some((value) => /[.,e]/i.test(value))) return { type: 'integer' }
  // Some programs write each whole number as 1.0.
  const fraction = first === 'point' ? /\.(?!0$)|e/i : /,(?!0$)|e/i
  return {
    type:
      marks.length === 1 && !values.some((value) => fraction.test(value)) ? 'integer' : 'number',
    marks,
    example,
  }
}

function asDate(values: readonly string[]): Detected | undefined {
  const orders = (['dmy', 'mdy'] as const).filter((order) =>
    values.every((value) => parseDate(value, order)),
  )
  if (orders.length === 0) return undefined
  const type = values.some((value) => value.includes(':')) ? 'datetime' : 'date'
  const inDoubt = values.filter((value) => !parseDate(value))
  if (inDoubt.length === 0) return { type }
  const example =
    orders.length > 1
      ? inDoubt.find((value) => parseDate(value, 'dmy') !== parseDate(value, 'mdy'))
      : undefined
  return { type, orders, example }
}

function asText(all: readonly string[], mayBeOptions: boolean): Detected {
  const values = all.filter((value) => !isMissing(value))
  const each = (fits: (value: string) => unknown): boolean =>
    values.length > 0 && values.every(fits)
  if (each(isEmail)) return { type: 'email' }
  if (each(isUrl)) return { type: 'url' }
  if (each((value) => /^\s*[[{]/.test(value) && parseJsonValue(value))) return { type: 'json' }
  if (values.filter(isHtml).length * 2 >= Math.max(values.length, 1)) return { type: 'html' }
  if (all.some((value) => value.length > 160 || value.includes('\n'))) return { type: 'textarea' }
  const { size } = new Set(all)
  const isChoice =
    size > 1 &&
    size <= MAX_OPTIONS &&
    all.length >= Math.max(size * 4, 10) &&
    all.every(({ length }) => length <= 40)
  return { type: mayBeOptions && isChoice ? 'options' : 'text' }
}

/** `cells` are those that are not empty. */
export function detect(
  { name, declared, options = [] }: Column,
  cells: readonly (string | Uint8Array)[],
  hasPoints: boolean,
): Detected {
  const words = spokenName({ name })
  const texts = cells.filter((cell) => typeof cell === 'string')
  if (
    SECRET_NAME.test(words) ||
    texts.some(
      (text) => SECRET_VALUE.test(text) || keysIn(text).some((key) => SECRET_NAME.test(key)),
    )
  )
    return { type: 'skip', reason: 'It looks like a password or a token' }
  if (INTERNAL_NAME.test(words)) return { type: 'skip', reason: 'It looks like something internal' }
  const isHex =
    texts.length > 0 &&
    texts.every((text) => bytesOf(text)) &&
    texts.some((text) => text.length > 64 && asBinary([text]).type !== 'text')
  if (declared === 'binary' || texts.length < cells.length || isHex) return asBinary(cells)
  if (declared === 'set') return { type: 'set' }
  if (declared === 'options' && texts.every((text) => options.includes(text)))
    return { type: 'options' }
  if (declared === 'json' && texts.every((text) => parseJsonValue(text) !== undefined))
    return { type: 'json' }

  const values = texts.filter((text) => !isMissing(text))
  if (values.length === 0) return { type: COLUMN_TYPES.find((type) => type === declared) ?? 'text' }
  // SQLite has no type for dates, so they are often declared as text.
  if (declared === 'text')
    return (
      (values.every((value) => /^\d{4}-/.test(value)) && asDate(values)) || asText(texts, false)
    )
  const isFlag =
    declared === 'boolean' ||
    FLAG_NAME.test(words) ||
    values.some((value) => /^\D/.test(value.trim()))
  if (isFlag && values.every((value) => parseBoolean(value) !== undefined))
    return { type: 'boolean' }
  if (!declared && DATE_NAME.test(words) && values.some(parseSerial)) {
    // Among them may be dates that a spreadsheet cannot count, such as those before 1900.
    const date = asDate(values.map((value) => parseSerial(value) ?? value))
    if (date) return date
  }
  const number = (declared || !CODE_NAME.test(words)) && asNumber(values, hasPoints)
  if (number && number.type === 'integer' && declared !== 'integer' && MONEY_NAME.test(words))
    return { ...number, type: 'number' }
  return number || asDate(values) || asText(texts, !declared && !CODE_NAME.test(words))
}
