import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { nullPage } from '../content/null-page.ts'
import type { Page } from '../content/page.ts'
import { PageList } from '../content/page-list.ts'
import {
  type Field,
  type FieldArgument,
  type FieldSettings,
  settingsOf,
  type Target,
} from '../schema/field.ts'
import type { ValuePath } from '../schema/validation.ts'

export interface ReferenceSettings extends FieldSettings<never> {
  /** Only pages with one of these templates. */
  templates?: readonly string[]
  /** Only pages below the one at this path. */
  parent?: string
  /** Only pages that match. */
  selector?: string
  /** Lets previews show unpublished targets. Visitors never get them. */
  allowUnpublished?: boolean
  /** Lets editors create a target in place: below `parent`, with the first of `templates`. */
  addable?: boolean
  /** On the page being served and in its regions, gives a target's published translation into the visitor's language. */
  localized?: boolean
  /** Refuses a target that leads back to the page through such fields, as a block that includes others needs. */
  acyclic?: boolean
}

export interface PageSettings extends ReferenceSettings {
  /** In place of null, gives a page whose id is 0 and whose texts are empty. */
  nullPage?: boolean
}

const EXPECTED = 'Expected the id of a page, or its path such as "/about/"'

export const targetSchema = v.union(
  [v.pipe(v.number(), v.safeInteger(EXPECTED)), v.pipe(v.string(), v.startsWith('/', EXPECTED))],
  EXPECTED,
)

const isTarget = (value: unknown): value is Target =>
  Number.isSafeInteger(value) || (typeof value === 'string' && value.startsWith('/'))

/** A field may have changed between one page and many. */
const idsIn = (stored: unknown): number[] => [stored].flat().filter((id) => typeof id === 'number')

const targetOf = (
  id: number,
  { localized, allowUnpublished }: ReferenceSettings,
  scope: Scope,
): Page | undefined =>
  (localized && scope.translation?.(id)) || scope.reference(id, allowUnpublished)

function referenceField<Value>(
  type: string,
  settings: ReferenceSettings,
  schema: v.GenericSchema,
  read: Field<Value>['read'],
): Field<Value> {
  const field: Field<Value> = {
    type,
    settings,
    schema,
    read,
    selectable: 'pages',
    remake: (changed) =>
      type === 'page' ? page(changed as PageSettings) : pages(changed as ReferenceSettings),
    relink(stored, linker, steps, name) {
      const replace = (target: unknown, way: ValuePath): unknown =>
        linker.page && isTarget(target) ? linker.page({ target, steps: way, name, field }) : target
      if (!Array.isArray(stored)) return replace(stored, steps)
      const targets = stored
        .map((target, index) => replace(target, [...steps, index]))
        .filter((target) => target !== null)
      // As in ProcessWire, the later of two mentions counts.
      return [...new Set(targets.reverse())].reverse()
    },
  }
  return field
}

/** One page, written by id or path; null when empty or unpublished. */
export function page(settings: PageSettings & { nullPage: true }): Field<Page>
export function page(settings?: FieldArgument<PageSettings>): Field<Page | null>
export function page(argument?: FieldArgument<PageSettings>): Field<Page | null> {
  const settings = settingsOf(argument)
  return referenceField('page', settings, targetSchema, (stored, scope) => {
    const id = typeof stored === 'number' ? stored : idsIn(stored)[0]
    const found = id === undefined ? undefined : targetOf(id, settings, scope)
    return found ?? (settings.nullPage ? nullPage() : null)
  })
}

/** Pages in order, each once, written by id or path. Unpublished ones stay stored but are left out. */
export function pages(argument?: FieldArgument<ReferenceSettings>): Field<PageList> {
  const settings = settingsOf(argument)
  return referenceField(
    'pages',
    settings,
    v.array(targetSchema),
    (stored, scope) =>
      new PageList(
        idsIn(stored).map((id) => targetOf(id, settings, scope)),
        scope,
      ),
  )
}
