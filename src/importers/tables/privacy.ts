/** Guesses which tables and rows are not for the public. It errs on the side of hiding. */

import { parseDate } from '../shared/dates.ts'
import { type Detected, keysIn } from './detect.ts'
import { spokenName } from './names.ts'
import type { Cell, Table } from './table.ts'
import { isMissing, parseBoolean } from './values.ts'

type Column = Detected & { name: string; index: number }

const PRIVATE_TABLE =
  /\b(?:(?:user|customer|client|cliente|member|person|contact|employee|subscriber|student|patient|account|guest|donor|order|invoice|payment|rental|booking|reservation|message|session|coupon|voucher|setting|log)s?|people|staff|usermeta|usuarios|pedidos|commandes)\b|kunde|mitglied|benutzer|personen|mitarbeiter|bestellung|rechnung/
const PERSONAL_COLUMN =
  /\b(?:e ?mail|phone|tel[eé](?:fon|phone|fono)|mobile|birth\w*|born|dob|geburts\w*|iban|ssn|dni|ip|(?:first|last|sur) ?name|(?:vor|nach)name|apellidos?|pr[eé]nom|billing|recipient|customer|kunde|street|stra(?:ß|ss)e|direcci[oó]n|address|\w*adresse)\b/
const NOT_PUBLIC =
  /^(?:(?:auto-)?draft|private|hidden|unpublished|pending|future|trash(?:ed)?|deleted|spam|archived|inactive|disabled|entwurf)$/i

/** Why a table seems to be about people or a site's own business, if it does. */
export function whyPrivate(table: Table, columns: readonly Column[]): string | undefined {
  if (PRIVATE_TABLE.test(spokenName(table))) return 'its name'
  const holdsPeople = ({ index }: Column): boolean =>
    table.rows.some((row) => keysIn(String(row[index])).some((key) => PERSONAL_COLUMN.test(key)))
  const sign = columns.find(
    (column) =>
      column.type === 'email' ||
      column.reason?.includes('password') ||
      PERSONAL_COLUMN.test(spokenName(column)) ||
      (column.type === 'json' && holdsPeople(column)),
  )
  return sign && `its column "${sign.name}"`
}

/** By a column's name, what its value says where a row is not public. */
const VETOES: [name: RegExp, says: (value: string, column: Column) => boolean][] = [
  [
    /^(?:is )?(?:published|public|visible|approved|active|aktiv|enabled|online)$/,
    (value, { type }) =>
      type === 'boolean' ? !parseBoolean(value) : parseBoolean(value) === false,
  ],
  [/^(?:is )?(?:draft|private|deleted|hidden|archived)$/, (value) => parseBoolean(value) === true],
  [/^deleted (?:at|on)$/, (value) => !isMissing(value) && value !== '0'],
  [
    /^publish(?:ed)? (?:at|on)$/,
    (value, { orders }) =>
      isMissing(value) || Date.parse(parseDate(value, orders?.[0]) ?? '') > Date.now(),
  ],
  [
    /^(?:post )?(?:status|state|visibility)$/,
    (value, { type }) =>
      NOT_PUBLIC.test(value.trim()) || (type === 'boolean' && parseBoolean(value) === false),
  ],
]

/** Returns for a row the column by which it says that it is not public. */
export function vetoes(columns: readonly Column[]): (row: readonly Cell[]) => string | undefined {
  const rules = columns.flatMap((column) =>
    VETOES.flatMap(([name, says]) => (name.test(spokenName(column)) ? { column, says } : [])),
  )
  return (row) =>
    rules.find(({ column, says }) => says(String(row[column.index] ?? ''), column))?.column.name
}
