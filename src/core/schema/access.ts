/** Who may see a page, and what everyone may see of it. selector/access-sql.ts says the same in SQL. */

import { publicSetting } from '../deprecated.ts'
import { lineage } from '../url/path.ts'
import { own, type Stored } from '../utils/json.ts'
import { isBlocksField } from './field.ts'
import type { LoadedRecord, PageRecord } from './record.ts'
import type { Site } from './site.ts'
import { storedBlocks, withOwners } from './stored-blocks.ts'
import type { Visitor } from './visitor.ts'

/** Grants, of which a visitor needs one. */
export type AccessRule = readonly string[]

/** They meet every rule. */
export const STAFF: AccessRule = ['admin', 'editor']

const NONE: AccessRule = []

/** A rule in words. */
export const either = (rule: AccessRule): string => rule.join(' or ')

export const templateRule = (site: Site, template: string): AccessRule =>
  site.templates.get(template)?.access ?? (site.everGuarded.template.has(template) ? STAFF : NONE)

export type Guarded = Pick<LoadedRecord, 'key' | 'template' | 'access' | 'concealed' | 'rules'>

/** What a page asks by itself, and so of all pages below it. */
export const ownRules = (
  site: Site,
  { template, access, rules = [] }: Omit<Guarded, 'key' | 'concealed'>,
): AccessRule[] =>
  [templateRule(site, template), access, ...rules].filter((rule) => rule.length > 0)

/** Gives the rules for any key, the root's first. `pages` must have its ancestors. */
export function rulesFrom(site: Site, pages: readonly Guarded[]): (key: string) => AccessRule[] {
  const byKey = new Map<string, AccessRule[]>()
  for (const page of pages) {
    if (page.rules || page.access.length > 0 || templateRule(site, page.template).length > 0)
      byKey.set(page.key, ownRules(site, page))
  }
  return (key) => (byKey.size === 0 ? [] : lineage(key).flatMap((each) => byKey.get(each) ?? []))
}

/** Gives for any key that of the nearest page which conceals it. `pages` must have its ancestors. */
export function concealerFrom(pages: readonly Guarded[]): (key: string) => string | undefined {
  const keys = new Set<string>()
  for (const { key, concealed } of pages) if (concealed) keys.add(key)
  return (key) => (keys.size === 0 ? undefined : lineage(key).findLast((each) => keys.has(each)))
}

export function meets({ roles }: Visitor, rules: readonly AccessRule[]): boolean {
  const has = (rule: AccessRule): boolean => rule.some((grant) => roles.includes(grant))
  return has(STAFF) || rules.every(has)
}

export const isDeclaredPublic = (site: Site, template: string, field: string): boolean =>
  publicSetting(own(site.fieldsOf(template), field)?.settings ?? {}) === true

/** A restricted page as it is everywhere but on its own URL. */
export function withPublicFields<Page extends PageRecord>(site: Site, record: Page): Page {
  const publicValues = (values: Stored): Stored =>
    Object.fromEntries(
      Object.entries(values).filter(([name]) => isDeclaredPublic(site, record.template, name)),
    )
  return {
    ...record,
    fields: publicValues(record.fields),
    blocks: record.blocks && publicValues(record.blocks),
  }
}

/** The names and positions, such as `content 3`, of protected blocks and of the blocks under them. */
export function protectedBlocks(site: Site, template: string, values: Stored): Set<string> {
  const places = Object.entries(site.fieldsOf(template)).flatMap(([name, field]) =>
    isBlocksField(field)
      ? withOwners(storedBlocks(own(values, name)), ({ type }) => field.isProtected(type)).flatMap(
          ([, owner], index) => (owner ? `${name} ${index}` : []),
        )
      : [],
  )
  return new Set(places)
}
