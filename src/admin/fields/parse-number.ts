/** Numbers as people type them: `19,90`, `1.234,5`, `1 234.5`. */

import { fold } from '../../core/search/words.ts'

const decimalSignOf = (locale?: string): string =>
  (0.5).toLocaleString(locale).includes(',') ? ',' : '.'

/** NaN for what is no number. Only where a sign can be read both ways, as in `1,234`, does the locale decide. */
export function parseNumber(typed: string, locale?: string): number {
  // Folded, 10³ would be 103.
  if (/\p{No}/u.test(typed)) return Number.NaN
  const text = fold(typed)
    .trim()
    .replace('−', '-')
    .replace('٫', '.')
    .replace(/(?<=\d)[\s'٬](?=\d{3}(?!\d))/g, '')
  const [, whole, group, decimal, fraction = ''] =
    /^([+-]?[1-9]\d{0,2}(?:([.,])(?:\d{2}\2)*\d{3})(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/.exec(
      text,
    ) ?? []
  const isAmbiguous = group && !decimal && whole?.split(group).length === 2
  if (whole && !(isAmbiguous && group === decimalSignOf(locale)))
    return Number(`${whole.replace(/[.,]/g, '')}.${fraction}`)
  return /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,2})?$/.test(text)
    ? Number(text.replace(',', '.'))
    : Number.NaN
}

/** So that `parseNumber` reads it back. */
export const showNumber = (number: number, locale?: string): string =>
  String(number).replace('.', decimalSignOf(locale))
