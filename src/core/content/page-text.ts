import type { Printable } from '../html/html.ts'
import { TextIndex } from '../markup/text-index.ts'
import { isDeclaredPublic } from '../schema/access.ts'
import type { Field } from '../schema/field.ts'
import { readField } from '../schema/field.ts'
import { type PageRecord, storedFields } from '../schema/record.ts'
import type { Site } from '../schema/site.ts'
import { own } from '../utils/json.ts'
import { BlockList } from './block-list.ts'
import type { Scope } from './graph.ts'

/** Another page's text would go stale in this page's entry, so references read as empty. */
const ALONE: Scope = { reference: () => undefined, isLoaded: () => false }

export const isSearchable = (field: Field): boolean =>
  field.settings.searchable ?? field.type === 'flex'

/** What search knows of a page besides its title: its searchable fields, and its blocks' `searchText`. */
export function searchText(site: Site, record: PageRecord, publicOnly = false): string {
  const index = new TextIndex()
  const stored = storedFields(record)
  const scope = { ...ALONE, language: site.languages.at(record.key) }
  for (const [name, field] of Object.entries(site.fieldsOf(record.template))) {
    if (!isSearchable(field)) continue
    if (publicOnly && !isDeclaredPublic(site, record.template, name)) continue
    const value = readField(field, own(stored, name), scope)
    if (value instanceof BlockList) value.index(index)
    else index.add(value as Printable)
  }
  return index
    .text()
    .toWellFormed()
    .replace(/\p{Cc}/gu, ' ')
}
