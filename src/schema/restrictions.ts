import { bind } from '../selector/bind.ts'
import type { Condition } from '../selector/query.ts'
import { selector } from '../selector/selector.ts'
import type { Field } from './field.ts'
import type { ReferenceSettings } from './fields/references.ts'
import { oneOf } from './place.ts'
import type { Site } from './site.ts'

export interface Restriction {
  where: Condition
  /** Completes "The page … ". */
  complaint: string
}

/** What the targets of a reference field must meet, whatever their status. */
export function restrictionsOf(site: Site, field: Field): Restriction[] {
  const {
    templates,
    parent,
    selector: source,
  }: ReferenceSettings = field.selectable === 'pages' ? (field.settings as ReferenceSettings) : {}
  const rules = [
    templates &&
      ([selector`template=${templates}`, `has the wrong template: ${oneOf(templates)}`] as const),
    parent && ([selector`has_parent=${parent}`, `is not below ${parent}`] as const),
    source && ([source, `does not match "${source}"`] as const),
  ]
  return rules.flatMap((rule) =>
    rule ? [{ where: bind(site, rule[0], true).where, complaint: rule[1] }] : [],
  )
}
