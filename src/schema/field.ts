import type * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { oneOf, type Place, quote, type Steps } from './place.ts'
import { isEmpty, own, type Stored, sameJson } from './values.ts'

/** Text for editors, in one language or by language code: `{ en: 'Colour', de: 'Farbe' }`. */
export type Label = string | Readonly<Record<string, string>>

export interface FieldSettings<Input = unknown> {
  label?: Label
  /** Shown above the control. */
  description?: Label
  /** Shown below the control. */
  notes?: Label
  required?: boolean
  /** Stands in wherever no value is stored. */
  default?: Input
  /** Percent of the form's width. */
  columnWidth?: number
  /** On a page: whether search finds its text. By default only flex fields are searched. */
  searchable?: boolean
}

/** A field's settings, or just its label, or just its column width. */
export type FieldArgument<Settings> = Settings | string | number

/** A page, by id or by path. */
export type Target = number | string

export interface Reference {
  target: Target
  /** The way to it from the page's fields. */
  steps: Steps
  /** `related`, or `content.card.link` for a field of an item. */
  name: string
  field: Field
}

export type Relink = (reference: Reference) => Target

/** How selectors compare a stored value. `keys` is one key or a list; `prose` is text too long to index. */
export type Selectable = 'text' | 'prose' | 'markup' | 'number' | 'date' | 'keys' | 'pages'

export interface Field<Value = unknown> {
  readonly type: string
  readonly settings: FieldSettings
  /** Checks what is written, and gives what is stored. */
  readonly schema: v.GenericSchema
  readonly selectable?: Selectable
  /** Gives what templates see. It must take any JSON: plugins change and data stays. */
  read(stored: unknown, scope: Scope): Value
  /** @internal Replaces `schema`, for a field that must know what was stored before. */
  check?(input: unknown, previous: unknown, place: Place): unknown
  /** @internal Gives the stored value with each reference in it replaced. */
  relink?(stored: unknown, replace: Relink, steps: Steps, name: string): unknown
}

export type Fields = Readonly<Record<string, Field>>
export type Values<F> = { readonly [Name in keyof F]: F[Name] extends Field<infer V> ? V : never }

export function settingsOf<Settings extends FieldSettings>(
  argument: FieldArgument<Settings> | undefined,
): Settings {
  if (typeof argument === 'string') return { label: argument } as Settings
  if (typeof argument === 'number') return { columnWidth: argument } as Settings
  return argument ?? ({} as Settings)
}

export const readField = <Value>(field: Field<Value>, stored: unknown, scope: Scope): Value =>
  field.read(stored ?? field.settings.default, scope)

/**
 * Validates a page's or an item's fields. A value that is already stored passes as it is, so a
 * document still saves, whole, after its plugins have changed.
 */
export function checkFields(
  fields: Fields,
  input: Stored,
  previous: Stored | undefined,
  place: Place,
): Stored {
  const checked: Stored = {}
  for (const name of new Set([...Object.keys(input), ...Object.keys(fields)])) {
    const field = own(fields, name)
    const value = own(input, name)
    const before = own(previous, name)
    const here = place.at(name)
    let result = value
    if (previous && sameJson(value, before)) result = before
    else if (!field) here.report(`Unknown field ${quote(name)}: ${oneOf(Object.keys(fields))}`)
    else result = checkValue(field, value, before, here)
    if (result !== undefined) checked[name] = result
  }
  return checked
}

function checkValue(field: Field, value: unknown, previous: unknown, place: Place): unknown {
  const { required, default: fallback } = field.settings
  const isGap = place.takesGaps && field.selectable === 'pages' && value !== undefined
  if (required && !isGap && isEmpty(value ?? fallback)) return place.report('Required')
  if (value == null) return value
  return field.check ? field.check(value, previous, place) : place.parse(field.schema, value)
}

export function relinkFields(
  fields: Fields,
  stored: Stored,
  replace: Relink,
  steps: Steps = [],
  prefix = '',
): Stored {
  const linked = { ...stored }
  for (const [name, field] of Object.entries(fields)) {
    const value = own(stored, name)
    if (!field.relink || value == null) continue
    linked[name] = field.relink(value, replace, [...steps, name], prefix + name)
  }
  return linked
}

export function referencesIn(fields: Fields, stored: Stored): Reference[] {
  const references: Reference[] = []
  relinkFields(fields, stored, (reference) => {
    references.push(reference)
    return reference.target
  })
  return references
}
