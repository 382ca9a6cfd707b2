/** Who may see a page, and what everyone may see of it. selector/access-sql.ts says the same in SQL. */
import { isFlex } from '../schema/field.ts'
import type { Site } from '../schema/site.ts'
import { own, type Stored } from '../schema/values.ts'
import { lineage } from '../url/path.ts'
import type { PageRecord } from './record.ts'
import { storedItems, withOwners } from './stored-items.ts'
import type { Visitor } from './visitor.ts'

/** Grants, of which a visitor needs one. */
export type AccessRule = readonly string[]

/** They meet every rule. */
export const STAFF: AccessRule = ['admin', 'editor']

const NONE: AccessRule = []

export const templateRule = (site: Site, template: string): AccessRule =>
  site.templates.get(template)?.access ?? (site.everPrivate.template.has(template) ? STAFF : NONE)

type Guarded = Pick<PageRecord, 'key' | 'template' | 'access'>

/** What a page asks by itself, and so of all pages below it. */
export const ownRules = (site: Site, { template, access }: Omit<Guarded, 'key'>): AccessRule[] =>
  [templateRule(site, template), access].filter((rule) => rule.length > 0)

/** Gives the rules for any key, the root's first. `pages` must have its ancestors. */
export function rulesAmong(site: Site, pages: readonly Guarded[]): (key: string) => AccessRule[] {
  const byKey = new Map<string, AccessRule[]>()
  for (const page of pages) {
    if (page.access.length > 0 || templateRule(site, page.template).length > 0)
      byKey.set(page.key, ownRules(site, page))
  }
  return (key) => (byKey.size === 0 ? [] : lineage(key).flatMap((each) => byKey.get(each) ?? []))
}

export function meets({ roles }: Visitor, rules: readonly AccessRule[]): boolean {
  const has = (rule: AccessRule): boolean => rule.some((grant) => roles.includes(grant))
  return has(STAFF) || rules.every(has)
}

export const isTeaser = (site: Site, template: string, field: string): boolean =>
  own(site.fieldsOf(template), field)?.settings.teaser === true

/** A restricted page as it is everywhere but on its own URL. */
export function teaserOf<Page extends PageRecord>(site: Site, record: Page): Page {
  const teasers = (values: Stored): Stored =>
    Object.fromEntries(
      Object.entries(values).filter(([name]) => isTeaser(site, record.template, name)),
    )
  return {
    ...record,
    fields: teasers(record.fields),
    blocks: record.blocks && teasers(record.blocks),
  }
}

/** The names and positions, such as `content 3`, of private items and of the items under them. */
export function privateItems(site: Site, template: string, values: Stored): Set<string> {
  const places = Object.entries(site.fieldsOf(template)).flatMap(([name, field]) =>
    isFlex(field)
      ? withOwners(storedItems(own(values, name)), ({ type }) => field.isPrivate(type)).flatMap(
          ([, owner], index) => (owner ? `${name} ${index}` : []),
        )
      : [],
  )
  return new Set(places)
}
