import type { ReferenceSettings } from '../fields/references.ts'
import type { Field } from '../schema/field.ts'
import { namedFields } from '../schema/schema-hash.ts'
import type { Site } from '../schema/site.ts'
import { templateNames } from '../schema/template-names.ts'
import { keyOf } from '../url/path.ts'
import { messageOf, oneOf } from '../utils/errors.ts'
import { bind } from './bind.ts'
import { afterMoves, keysIn } from './paths.ts'
import type { Condition } from './query.ts'
import { selector } from './selector.ts'

export interface Restriction {
  where: Condition
  /** Completes "The page … ". */
  complaint: string
}

/**
 * What the targets of a reference field must meet, whatever their status. `translated` has the keys of each
 * `parent` in all languages, and `moved` the present keys of the pages that the field names by former ones.
 */
export function restrictionsOf(
  site: Site,
  field: Field,
  translated: ReadonlyMap<string, readonly string[]> = new Map(),
  moved: ReadonlyMap<string, string> = new Map(),
): Restriction[] {
  const {
    templates: given,
    parent,
    selector: source,
  }: ReferenceSettings = field.selectable === 'pages' ? (field.settings as ReferenceSettings) : {}
  const templates = given && templateNames(given)
  const rules = [
    templates &&
      ([selector`template=${templates}`, `has the wrong template: ${oneOf(templates)}`] as const),
    parent &&
      ([
        selector`has_parent=${translated.get(keyOf(parent)) ?? parent}`,
        `is not below ${moved.get(keyOf(parent)) ?? parent}`,
      ] as const),
    source && ([source, `does not match "${source}"`] as const),
  ]
  return rules.flatMap((rule) =>
    rule ? [{ where: afterMoves(bind(site, rule[0], true), moved).where, complaint: rule[1] }] : [],
  )
}

/** The keys of the pages that a field's restrictions name. */
export const keysNamedBy = (site: Site, field: Field): string[] =>
  restrictionsOf(site, field).flatMap(({ where }) => keysIn(where))

/** For start-up: throws where a reference field's restriction is not a valid selector. */
export function checkRestrictions(site: Site): void {
  const checked = new Set<Field>()
  for (const { fields } of site.templates.values()) {
    for (const [name, field] of namedFields(fields)) {
      if (field.selectable !== 'pages' || checked.has(field)) continue
      checked.add(field)
      try {
        restrictionsOf(site, field)
      } catch (cause) {
        throw new TypeError(`The field "${name}" has a bad restriction: ${messageOf(cause)}`, {
          cause,
        })
      }
    }
  }
}
