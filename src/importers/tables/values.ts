/** Text as numbers, dates and yes or no. Each returns undefined for what is not that, or would not stay exact. */
import { DAY_MS } from '../../core/utils/time.ts'
import type { DecimalMark } from './table.ts'

const BOOLEANS = [
  /^(?:false|f|no?|off|0|nein|falsch|non|faux)$/i,
  /^(?:true|t|y(?:es)?|on|1|ja|wahr|oui|vrai)$/i,
]

export function parseBoolean(text: string): boolean | undefined {
  const index = BOOLEANS.findIndex((pattern) => pattern.test(text.trim()))
  return index < 0 ? undefined : index === 1
}

const spelling = (group: string, mark: string): RegExp =>
  new RegExp(
    String.raw`^([-−]?)(0|[1-9]\d*|[1-9]\d{0,2}([${group}'’ \u00a0\u202f])\d{3}(?:\3\d{3})*|(?=${mark}))(?:${mark}(\d+))?(e[+-]\d+)?$`,
    'i',
  )
const NUMBERS: Record<DecimalMark, RegExp> = {
  point: spelling(',', '\\.'),
  comma: spelling('.', ','),
}

export function parseNumber(text: string, decimal: DecimalMark): number | undefined {
  const [match, sign, whole = '', , fraction = '', exponent = ''] =
    NUMBERS[decimal].exec(
      text.replace(/[．，－０-９]/g, (wide) => wide.normalize('NFKC')).trim(),
    ) ?? []
  if (!match) return undefined
  const digits = whole.replace(/\D/g, '')
  const plain = `${digits || 0}.${fraction}`.replace(/\.?0*$/, '')
  const number = Number(`${sign && '-'}${plain || 0}${exponent}`)
  const isExact =
    plain.replace('.', '').replace(/^0+/, '').length <= 15 ||
    (plain.includes('.') ? String(Math.abs(number)) === plain : Number.isSafeInteger(number))
  return isExact && Number.isFinite(number) ? number : undefined
}

/** A spreadsheet's count of days as a date, with its time if it has one. */
export function serialDate(days: number, is1904 = false, hasTime = false): string | undefined {
  const seconds = Math.round(days * 86_400)
  // The 1900 system has a 29 February that never was.
  const epoch = is1904
    ? Date.UTC(1904, 0, 1)
    : Date.UTC(1899, 11, 30) + (days > 0 && days < 60 ? DAY_MS : 0)
  return new Date(epoch + seconds * 1000)
    .toJSON()
    ?.slice(0, hasTime || seconds % 86_400 !== 0 ? 19 : 10)
}

/** What a date from 1927 to 2064 becomes when its cell has lost its format. */
export const parseSerial = (text: string): string | undefined =>
  /^[1-5]\d{4}(?:[.,]\d+)?$/.test(text.trim())
    ? serialDate(Number(text.replace(',', '.')))
    : undefined

/** What stands for no value in a column that is not text. */
export const isMissing = (text: string): boolean =>
  /^(?:|null|\\N|#?n\/?a|nan|[-–—]|0000-00-00(?: 00:00:00(?:\.0+)?)?)$/i.test(text.trim())

export const isEmail = (text: string): boolean =>
  /^[^\s@<>"(),:;?&]+@[^\s@<>"(),:;?&]+\.[^\s@<>"(),:;?&.]+$/.test(text.trim())
export const isUrl = (text: string): boolean => /^(?:https?:\/\/|www\.)\S+$/i.test(text.trim())
export const isHtml = (text: string): boolean =>
  /<(?:p|div|br|h[1-6]|[ou]l|li|table|a|b|i|em|strong|span|img|font|blockquote)(?:\s[^<>]*)?\/?>/i.test(
    text,
  )

/** The bytes of a blob. CSV, JSON and spreadsheets spell them in hex, and PostgreSQL puts `\x` before that. */
export const bytesOf = (cell: string | Uint8Array): Uint8Array | undefined =>
  typeof cell !== 'string'
    ? cell
    : /^(?:\\x|0x)?(?:[\da-f]{2})*$/i.test(cell)
      ? Buffer.from(cell.replace(/^(?:\\|0)x/i, ''), 'hex')
      : undefined
