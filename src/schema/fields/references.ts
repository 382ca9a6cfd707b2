import * as v from 'valibot'
import type { Page } from '../../content/page.ts'
import {
  type Field,
  type FieldArgument,
  type FieldSettings,
  settingsOf,
  type Target,
} from '../field.ts'

const EXPECTED = 'Expected the id of a page, or its path such as "/about/"'

const targetSchema = v.union(
  [v.pipe(v.number(), v.safeInteger(EXPECTED)), v.pipe(v.string(), v.startsWith('/', EXPECTED))],
  EXPECTED,
)

const isTarget = (value: unknown): value is Target => v.is(targetSchema, value)

/** One page, written by id or path; null when empty or unpublished. */
export function page(settings?: FieldArgument<FieldSettings<never>>): Field<Page | null> {
  const field: Field<Page | null> = {
    type: 'page',
    settings: settingsOf(settings),
    schema: targetSchema,
    read: (stored, scope) => (typeof stored === 'number' && scope.reference(stored)) || null,
    relink: (target, replace, steps, name) =>
      isTarget(target) ? replace({ target, steps, name, field }) : target,
  }
  return field
}
