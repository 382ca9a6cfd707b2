/** What is derived from a page's document: reference and link rows, selector terms and text for search. */

import { searchText } from '../../core/content/page-text.ts'
import { storedText, unsearchedText } from '../../core/content/stored-text.ts'
import { protectedBlocks } from '../../core/schema/access.ts'
import { referencesIn } from '../../core/schema/field.ts'
import type { Language } from '../../core/schema/languages.ts'
import { type PageRecord, storedFields } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import type { ValuePath } from '../../core/schema/validation.ts'
import { marks, marksOf } from '../../core/search/marks.ts'
import { analyzerFor } from '../../core/search/stems.ts'
import { type RunCache, tokensOf } from '../../core/search/tokens.ts'
import { wordsOf } from '../../core/search/words.ts'
import { PROTECTED_SUFFIX } from '../../core/selector/access-sql.ts'
import {
  NATIVE_TERMS,
  sortTermName,
  sortTermOf,
  termOf,
  termOperand,
} from '../../core/selector/terms.ts'
import { nameOf } from '../../core/url/path.ts'
import { STAFF_ENTRY } from '../../db/search-table.ts'
import { linkRows } from './link-rows.ts'

/** Leave room, within D1's 2 MB for a row, for text that grows as it is split into words. */
const MAX_TEXT_BYTES = 1_700_000
const MAX_PUBLIC_TEXT_BYTES = 100_000

type Row = [page: number, ...columns: unknown[]]

export interface Derived {
  record: PageRecord
  refs: Row[]
  links: Row[]
  terms: Row[]
  /** One row, or none for a page that search must not find. */
  texts: Row[]
  search: Row[]
  /** One row of `search`, or none where that has all of the page's words already. */
  staffSearch: Row[]
}

const jsonPath = (steps: ValuePath): string =>
  `$${steps.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('')}`

function referenceRows(site: Site, record: PageRecord): Row[] {
  const stored = storedFields(record)
  const secret = protectedBlocks(site, record.template, stored)
  return referencesIn(site.fieldsOf(record.template), stored).flatMap(
    ({ name, steps, target, field }): Row[] => {
      // A text has many links at one field path.
      const path = jsonPath(steps) + (field.selectable === 'markup' ? ` ${target}` : '')
      const suffix = secret.has(`${steps[0]} ${steps[1]}`) ? PROTECTED_SUFFIX : ''
      return typeof target === 'number' ? [[record.id, name, path + suffix, target]] : []
    },
  )
}

export function termRows(site: Site, record: PageRecord): Row[] {
  const fields = site.fieldsOf(record.template)
  const kinds = {
    ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.selectable])),
    ...NATIVE_TERMS,
  }
  return Object.entries(kinds).flatMap(([name, kind]): Row[] => {
    const term = termOf(record, fields, name)
    if (!term || !kind) return []
    const { indexed } = termOperand(name, kind)
    const rows: Row[] = [[record.id, name, record.template, indexed, term.value, term.words]]
    const order = site.languages.areDeclared && sortTermOf(site, record, name)
    return order
      ? [...rows, [record.id, sortTermName(name), record.template, true, order.value, null]]
      : rows
  })
}

function clipped(text: string, bytes: number): string {
  if (text.length * 3 < bytes) return text
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes))
  return text.slice(0, read)
}

const runCaches = new WeakMap<Language, RunCache>()

/** For the texts of the page at a key. */
function tokenizerAt(site: Site, key: string): (text: string) => string {
  const language = site.languages.at(key)
  const analyzer = analyzerFor(site, language)
  const cache = runCaches.get(language) ?? new Map()
  runCaches.set(language, cache)
  return (text) => clipped(tokensOf(text, analyzer, cache), MAX_TEXT_BYTES)
}

function searchRows(site: Site, record: PageRecord): Pick<Derived, 'texts' | 'search'> {
  const { id, title, status, template } = record
  if (status !== 'published' || site.templates.get(template)?.isPersonalised)
    return { texts: [], search: [] }
  const body = clipped(searchText(site, record), MAX_TEXT_BYTES)
  // Whether or not it is restricted now, since that can change without it being written.
  const publicText = clipped(searchText(site, record, true), MAX_PUBLIC_TEXT_BYTES)
  const tokens = tokenizerAt(site, record.key)
  const own = marksOf(site, record)
  const search: Row[] = [
    [id, tokens(title), `${own} ${publicText && marks.hasPublicText} ${tokens(body)}`],
  ]
  if (publicText) search.push([-id, tokens(title), `${own} ${tokens(publicText)}`])
  return { texts: [[id, title, body, publicText]], search }
}

function staffRows(site: Site, record: PageRecord, isSearched: boolean): Row[] {
  const { id, key, template, title } = record
  const tokenize = tokenizerAt(site, key)
  const tokens = (text: string): string => tokenize(text.toWellFormed())
  const name = nameOf(key)
  const isNamedByTitle = new Set(wordsOf(name)).isSubsetOf(new Set(wordsOf(title)))
  const head = tokens(`${isSearched ? '' : title} ${isNamedByTitle ? '' : name}`)
  const body = tokens(
    isSearched
      ? unsearchedText(site, record)
      : storedText(site, { template, fields: storedFields(record) }),
  )
  return head || body ? [[id + STAFF_ENTRY, head, body]] : []
}

export function derive(site: Site, record: PageRecord): Derived {
  const found = searchRows(site, record)
  return {
    record,
    refs: referenceRows(site, record),
    links: linkRows(site, record),
    terms: termRows(site, record),
    ...found,
    staffSearch: staffRows(site, record, found.texts.length > 0),
  }
}

/** About how many characters its rows take as JSON. */
export const sizeOf = ({ refs, links, terms, texts, search, staffSearch }: Derived): number =>
  [refs, refs, links, links, terms, texts, search, staffSearch]
    .flat(2)
    .reduce<number>(
      (sum, value) => sum + (typeof value === 'string' ? value.length * 1.1 : 0) + 8,
      0,
    )
