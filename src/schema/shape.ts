/** A template's shape changes whenever its declaration does in a way that derived rows and KV depend on. */

import { sha256 } from '@noble/hashes/sha2.js'
import { type Field, type Fields, isFlex } from './field.ts'
import type { Site } from './site.ts'

/** Each field under the name that references have: `related`, or `content.card.link` in an item. */
export const namedFields = (fields: Fields, prefix = ''): [string, Field][] =>
  Object.entries(fields).flatMap(([name, field]) =>
    isFlex(field)
      ? [...field.plugins].flatMap(([type, plugin]) =>
          namedFields(plugin.fields, `${name}.${type}.`),
        )
      : [[prefix + name, field]],
  )

const RESTRICTED = 'restricted '

/** Whether the template had `access`, which also bears on the pages below its own. */
export const isRestrictedShape = (shape: string): boolean => shape.startsWith(RESTRICTED)

/** Counts up whenever text is folded, split or sorted in another way. */
const TEXT_RULES = 2

export const digestOf = (text: string): string =>
  sha256(new TextEncoder().encode(text)).subarray(0, 8).toHex()

export function shapeOf(site: Site, name: string): string {
  const { fields = {}, definition, access = [] } = site.templates.get(name) ?? {}
  const { all, areDeclared } = site.languages
  const flexes = Object.entries(fields).filter(([, field]) => isFlex(field))
  const declared = JSON.stringify([
    TEXT_RULES,
    areDeclared &&
      all.map((language) => [language.code, language.root, Boolean(site.stemmerFor(language))]),
    name,
    definition?.private,
    definition?.version,
    [...flexes, ...namedFields(fields)].map(([name, field]) => [
      name,
      field.type + (field.timeZone ?? ''),
      field.settings.default,
      field.settings.translations,
      field.settings.searchable,
      field.settings.teaser,
      isFlex(field) &&
        field.items.map((item) => [item.name, item.version, item.private, Boolean(item.textindex)]),
    ]),
  ])

  return (access.length > 0 ? RESTRICTED : '') + digestOf(declared)
}
