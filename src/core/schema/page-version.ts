/**
 * A page's version is stored among its fields, under a name that no field can have. So it goes wherever
 * they go: into revisions, drafts, the trash and backups. Pages are upgraded as they are read.
 */

import type { Stored } from '../utils/json.ts'
import { asJson, isRecord } from '../utils/json.ts'
import type { PageRecord } from './record.ts'
import { splitFields, storedFields } from './record.ts'
import type { Site } from './site.ts'

export const VERSION_KEY = '_version'

export const templateVersion = (site: Site, template: string): number =>
  site.templates.get(template)?.definition.version ?? 1

export const versionIn = (fields: Stored): number => Number(fields[VERSION_KEY] ?? 1)

export const unstamped = ({ [VERSION_KEY]: _version, ...fields }: Stored): Stored => fields

export const stamped = (fields: Stored, version: number): Stored =>
  version > 1 ? { ...fields, [VERSION_KEY]: version } : unstamped(fields)

export const isOutdatedPage = (
  site: Site,
  { template, fields }: Pick<PageRecord, 'template' | 'fields'>,
): boolean => versionIn(fields) < templateVersion(site, template)

/** Stored fields as their template now expects them. Those that cannot be upgraded stay as they are. */
export function currentFields(site: Site, template: string, fields: Stored): Stored {
  if (!isOutdatedPage(site, { template, fields })) return fields
  const upgrade = site.templates.get(template)?.definition.upgrade ?? ((same: Stored) => same)
  try {
    const upgraded = upgrade(structuredClone(unstamped(fields)), versionIn(fields))
    if (!isRecord(upgraded)) throw new TypeError('upgrade() must return the fields')
    return stamped(asJson(upgraded) as Stored, templateVersion(site, template))
  } catch (error) {
    console.error(`A page with the template "${template}" could not be upgraded:`, error)
    return fields
  }
}

/** The record needs its blocks, since `upgrade` gets all fields. */
export function currentRecord<Page extends PageRecord>(site: Site, record: Page): Page {
  if (!isOutdatedPage(site, record)) return record
  const fields = currentFields(site, record.template, storedFields(record))
  return { ...record, ...splitFields(site.fieldsOf(record.template), fields) }
}

type Versioned = Pick<PageRecord, 'template' | 'fields'> & { version?: number }

/** A draft as it is stored. Unless it says otherwise, it was written against the code that is running. */
export const withStamp = <Content extends Versioned>(
  site: Site,
  { version, ...content }: Content,
): Omit<Content, 'version'> => ({
  ...content,
  fields: stamped(
    content.fields,
    Number(version ?? content.fields[VERSION_KEY] ?? templateVersion(site, content.template)),
  ),
})
