/** Fields that have one value in all translations of a page. */

import { own, type Stored } from '../utils/json.ts'
import { contentOf, type PageRecord } from './record.ts'
import type { Site } from './site.ts'

export const sharedNames = (site: Site, template: string): string[] =>
  site.languages.areSeveral
    ? Object.entries(site.fieldsOf(template)).flatMap(([name, { settings }]) =>
        settings.shared ? name : [],
      )
    : []

/** Those of any template. */
export const allSharedNames = (site: Site): string[] => [
  ...new Set([...site.templates.keys()].flatMap((name) => sharedNames(site, name))),
]

/** Those that two templates share with each other. */
export const namesSharedBy = (site: Site, template: string, other: string): string[] =>
  sharedNames(site, template).filter((name) => {
    const [mine, theirs] = [template, other].map((each) => own(site.fieldsOf(each), name))
    return theirs?.settings.shared && theirs.type === mine?.type
  })

/** All of a page that a translator has to follow. */
export function translatedPart(site: Site, record: PageRecord): Stored {
  const { fields, ...content } = contentOf(record)
  const shared = sharedNames(site, record.template)
  return {
    ...content,
    fields: Object.fromEntries(Object.entries(fields).filter(([name]) => !shared.includes(name))),
  }
}

export function sharedValuesOf(site: Site, template: string, fields: Stored): Stored {
  const shared = sharedNames(site, template)
  return Object.fromEntries(Object.entries(fields).filter(([name]) => shared.includes(name)))
}
