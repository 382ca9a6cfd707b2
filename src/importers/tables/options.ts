import { UsageError } from '../../core/utils/failure.ts'
import type { ImportOptions } from '../shared/input.ts'
import type { ReadingOptions } from './table.ts'

function allowedValue<const T extends string>(
  flag: string,
  given: string | undefined,
  allowed: readonly T[],
): T | undefined {
  const found = allowed.find((each) => each === given)
  if (given !== undefined && !found) throw new UsageError(`--${flag} is ${allowed.join(' or ')}`)
  return found
}

/** Only those that are given. */
export function readingOptions({
  encoding,
  delimiter,
  header,
  dates,
  decimal,
}: ImportOptions): ReadingOptions {
  if (header !== undefined && !/^\d{1,6}$/.test(header))
    throw new UsageError('--header is the number of a row, or 0')
  const separator = /^(?:tab|\\t)$/.test(delimiter ?? '') ? '\t' : delimiter
  if (separator !== undefined && separator.length !== 1)
    throw new UsageError('--delimiter is one character, or "tab"')
  const options: ReadingOptions = {
    encoding,
    delimiter: separator,
    header: header === undefined ? undefined : Number(header),
    dates: allowedValue('dates', dates, ['dmy', 'mdy']),
    decimal: allowedValue('decimal', decimal, ['point', 'comma']),
  }
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
}
