import { limits } from '../config/limits.ts'
import { visibleText } from '../markup/text-index.ts'
import type { Fields, Selectable } from '../schema/field.ts'
import type { PageRecord } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'
import { fold, wordsOf } from '../search/words.ts'
import { nameOf } from '../url/path.ts'
import type { Stored } from '../utils/json.ts'
import { own } from '../utils/json.ts'
import { parseTimestampIn } from '../utils/zones.ts'
import type { Operand, Scalar } from './query.ts'
import { sortKey } from './sort-key.ts'

/** A value in the form that selectors compare. SQLite cannot ignore accents, so D1 stores these. */
export interface Term {
  value: Scalar | null
  /** Its words or keys, each between spaces. */
  words: string | null
}

export const NATIVE_TERMS: Readonly<Record<string, Selectable>> = {
  title: 'text',
  name: 'text',
  created: 'date',
  modified: 'date',
  published: 'date',
}

export const termOperand = (name: string, kind: Selectable): Operand & { kind: 'term' } => ({
  kind: 'term',
  name,
  missing: kind === 'number' ? 0 : null,
  indexed: kind === 'number' || kind === 'date' || kind === 'day' || kind === 'text',
})

/** Where a site has languages, a line of text has a second term to be sorted by. */
export const sortTermName = (name: string): string => `${name} in order`

export const rowNameOf = ({ name, isCollated }: Operand & { kind: 'term' }): string =>
  isCollated ? sortTermName(name) : name

export const keyWord = (key: unknown): string => encodeURIComponent(fold(String(key)))

function textTerm(text: string): Term {
  const value = fold(text.trim()).slice(0, limits.selectorText).toWellFormed()
  return value ? { value, words: ` ${wordsOf(value).join(' ')} ` } : { value: null, words: null }
}

const textIn = (stored: unknown): string =>
  typeof stored === 'string' || typeof stored === 'number' ? String(stored) : ''

function toTerm(kind: Selectable, stored: unknown, timeZone = 'UTC'): Term {
  const text = textIn(stored)
  if (kind === 'number')
    return { value: typeof stored === 'number' ? stored : Number(stored === true), words: null }
  if (kind === 'date' || kind === 'day') {
    const time = parseTimestampIn(kind === 'day' ? text.slice(0, 10) : text, timeZone)
    return { value: Number.isNaN(time) ? null : time, words: null }
  }
  if (kind !== 'keys')
    return textTerm(kind === 'markup' ? visibleText(text).replace(/\s+/g, ' ') : text)
  const keys = [stored ?? []].flat().map(keyWord).join(' ')
  return keys ? { value: keys, words: ` ${keys} ` } : { value: null, words: null }
}

/** Undefined if the page's template has no such term. */
export function termOf(record: PageRecord, fields: Fields, name: string): Term | undefined {
  if (name === 'title') return textTerm(record.title)
  if (name === 'name') return textTerm(nameOf(record.key))
  if (name === 'created' || name === 'modified' || name === 'published')
    return { value: record[name], words: null }
  const field = own(fields, name)
  if (!field?.selectable || field.selectable === 'pages') return undefined
  return toTerm(
    field.selectable,
    own(record.fields, name) ?? field.settings.default,
    field.timeZone,
  )
}

/** By the alphabet of the page's own language. Undefined if its template has no such line of text. */
export function sortTermOf(site: Site, record: PageRecord, name: string): Term | undefined {
  const field = own(site.fieldsOf(record.template), name)
  if ((own(NATIVE_TERMS, name) ?? field?.selectable) !== 'text') return undefined
  const natives: Stored = { title: record.title, name: nameOf(record.key) }
  const stored = own(natives, name) ?? own(record.fields, name) ?? field?.settings.default
  return { value: sortKey(textIn(stored), site.languages.at(record.key).code), words: null }
}
