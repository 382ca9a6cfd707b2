/** Dates as people and programs spell them. */
import { parseTimestamp } from '../../core/utils/time.ts'

/** Which number comes first in a date such as 03/04/2026. */
export type DateOrder = 'dmy' | 'mdy'

const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt']
/** A year of two digits that is below this one is in this century. */
const CENTURY_PIVOT = 50

const TIME =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? *(Z|UTC?|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?$/i

const plain = (word: string): string =>
  word
    .toLowerCase()
    .normalize('NFD')
    .replace(/[^a-z]/g, '')

let months: Map<string, number> | undefined

function monthNamed(word: string): number | undefined {
  months ??= new Map(
    MONTH_LANGUAGES.flatMap((language) => {
      const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' })
      return Array.from({ length: 12 }, (_, index) => {
        const name = plain(format.format(Date.UTC(2000, index)))
        // The French "jui" is two months.
        const short = name.startsWith('jui') ? [] : [name.slice(0, 3)]
        return [name, name.slice(0, 4), ...short].map((each) => [each, index + 1] as const)
      }).flat()
    }),
  ).set('mrz', 3)
  return months.get(plain(word))
}

type Day = [year?: string, month?: string | number, day?: string]

function dayIn(text: string, order: DateOrder | undefined): Day {
  const [, year, , month, day] = /^(\d{4})([-/.年])(\d\d?)(?:\2|月)(\d\d?)日?$/.exec(text) ?? []
  if (year) return [year, month, day]

  const [, first, mark, second, last] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text) ?? []
  if (first) {
    // Only those who put the day first write dots.
    const chosen = mark === '.' ? 'dmy' : order
    return chosen ? (chosen === 'dmy' ? [last, second, first] : [last, first, second]) : []
  }

  const [a = '', b = '', c = '', ...rest] = text
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '')
    .replace(/(?<=\d)(?:st|nd|rd|th|er)\b| (?:of|de)(?= )/gi, '')
    .split(/[-/., ]+/)
  const [number, name] = /^\d/.test(a) ? [a, b] : [b, a]
  return rest.length === 0 && /^\d\d?$/.test(number) && /^(?:\d\d){1,2}$/.test(c)
    ? [c, monthNamed(name), number]
    : []
}

const padded = (number: string | number = 0): string => String(number).padStart(2, '0')

function zoneOf(text: string): string {
  const [, sign, hours, minutes] = /([+-])(\d\d?):?(\d\d)?$/.exec(text) ?? []
  return sign ? `${sign}${padded(hours)}:${padded(minutes)}` : 'Z'
}

/**
 * As `2026-01-31` or `2026-01-31T09:30:00`, with a zone if it names one. Undefined for what is no
 * date, and without `order` for one that needs it.
 */
export function parseDate(given: string, order?: DateOrder): string | undefined {
  if (given.length > 60) return undefined
  const text = given.replace(/\s+/g, ' ').trim()
  const [time = '', hour, minute, second, fraction, half, zone] = TIME.exec(text) ?? []
  const [year, month, day] = dayIn(text.slice(0, text.length - time.length), order)
  if (!year || !month) return undefined
  const century = year.length === 4 ? '' : Number(year) < CENTURY_PIVOT ? '20' : '19'
  let date = `${century}${year}-${padded(month)}-${padded(day)}`
  if (time) {
    const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour
    date += `T${padded(hours)}:${minute}:${padded(second)}${Number(fraction) ? `.${fraction}` : ''}${zone ? zoneOf(zone) : ''}`
  }
  return Number.isNaN(parseTimestamp(date)) ? undefined : date
}
