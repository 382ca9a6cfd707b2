/** A template's schema hash changes whenever its declaration does in a way that derived rows and KV depend on. */

import { publicSetting } from '../deprecated.ts'
import type { BlocksField } from '../fields/blocks.ts'
import { type Field, type Fields, isBlocksField } from './field.ts'
import type { Site } from './site.ts'

type NamedField = readonly [name: string, field: Field]

/** By blocks field and its name. Templates share them, and each isolate asks as it starts. */
const blockFields = new WeakMap<Field, Map<string, readonly NamedField[]>>()

function fieldsOfBlocks(name: string, field: BlocksField): readonly NamedField[] {
  const known = blockFields.get(field) ?? new Map<string, readonly NamedField[]>()
  const named =
    known.get(name) ??
    [...field.boundTypes].flatMap(([type, { fields }]) => namedFields(fields, `${name}.${type}.`))
  blockFields.set(field, known.set(name, named))
  return named
}

/** Each field under the name that references have: `related`, or `content.card.link` in a block. */
export const namedFields = (fields: Fields, prefix = ''): NamedField[] =>
  Object.entries(fields).flatMap(([name, field]): readonly NamedField[] =>
    isBlocksField(field) ? fieldsOfBlocks(name, field) : [[prefix + name, field]],
  )

const RESTRICTED = 'restricted '

/** Whether the template had `access`, which also bears on the pages below its own. */
export const isRestrictedHash = (hash: string): boolean => hash.startsWith(RESTRICTED)

/** Counts up whenever text is folded, split or sorted in another way. */
const TEXT_RULES = 3

/**
 * Only the site's code is hashed, so it need not resist an attacker. Each isolate does it for each
 * template, where SHA-256 in JavaScript that is not yet optimised takes several milliseconds.
 */
function fingerprint(text: string): string {
  let [high, low] = [0x811c9dc5, 0x9e3779b9]
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 0x85ebca6b)
    high ^= high >>> 15
    low = Math.imul(low ^ high, 0xc2b2ae35)
    low ^= low >>> 13
  }
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('')
}

export function schemaHashOf(site: Site, name: string): string {
  const { fields = {}, definition, isPersonalised, access = [] } = site.templates.get(name) ?? {}
  const { all, areDeclared } = site.languages
  const blocksFields = Object.entries(fields).filter(([, field]) => isBlocksField(field))
  const declared = JSON.stringify([
    TEXT_RULES,
    areDeclared &&
      all.map((language) => [language.code, language.root, Boolean(site.stemmerOf(language))]),
    name,
    isPersonalised,
    definition?.version,
    [...blocksFields, ...namedFields(fields)].map(([name, field]) => [
      name,
      field.type + (field.timeZone ?? ''),
      field.settings.default,
      field.settings.translations,
      field.settings.searchable,
      publicSetting(field.settings),
      isBlocksField(field) &&
        field.blocks.map((block) => [
          block.name,
          block.version,
          block.protected,
          Boolean(block.searchText),
        ]),
    ]),
  ])

  // One that is gone may have been restricted, and may come back as another.
  return (access.length > 0 || !definition ? RESTRICTED : '') + fingerprint(declared)
}

export interface SchemaHash {
  template: string
  hash: string
}

/**
 * Those by which rows were derived, and which the running code no longer has. A template that is gone
 * counts only if it was restricted, since the copies of its pages then hold what nothing declares public.
 */
export const outdatedHashes = (site: Site, hashes: readonly SchemaHash[]): SchemaHash[] =>
  hashes.filter(
    ({ template, hash }) =>
      (site.templates.has(template) || isRestrictedHash(hash)) &&
      hash !== site.schemaHashOf(template),
  )
