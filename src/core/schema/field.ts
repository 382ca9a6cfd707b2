import type * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import type { DeprecatedFieldSettings } from '../deprecated.ts'
import type { BlocksField } from '../fields/blocks.ts'
import { keyOf } from '../url/path.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { isEmpty, own, type Stored, sameJson } from '../utils/json.ts'
import { entryFor } from './languages.ts'
import type { Setup } from './setup.ts'
import type { Validation, ValuePath } from './validation.ts'

/**
 * Text for editors, as a string or by language code. Every label, description, note and title
 * accepts both forms.
 *
 * @example
 * const colour: Label = { en: 'Colour', de: 'Farbe' }
 */
export type Label = string | Readonly<Record<string, string>>

/**
 * The settings that every field type accepts. `searchable`, `public`, `shared` and `copied` apply
 * only to a page's fields, not to a block's.
 *
 * @example
 * const half: FieldSettings<string> = { columnWidth: 50, required: true }
 * field.text({ ...half, label: 'First name' })
 */
export interface FieldSettings<Input = unknown> extends DeprecatedFieldSettings {
  /**
   * The field's name in the editor.
   *
   * @example
   * field.text({ label: 'Subtitle' })
   */
  label?: Label
  /**
   * Help text that the editor shows above the control.
   *
   * @example
   * field.textarea({ label: 'Lead', description: 'Shown in lists of posts.' })
   */
  description?: Label
  /**
   * Help text that the editor shows below the control.
   *
   * @example
   * field.text({ label: 'Price', notes: 'Include the currency.' })
   */
  notes?: Label
  /**
   * Refuses a write that leaves the field empty. A `default` counts as a value.
   *
   * @example
   * field.text({ label: 'Name', required: true })
   */
  required?: boolean
  /**
   * The value to use wherever the stored value is missing or null. Changing it also changes
   * existing pages that have no value.
   *
   * @example
   * field.number({ label: 'Seats', default: 20 })
   */
  default?: Input
  /**
   * The default in other languages, by language code.
   *
   * @example
   * field.text({ default: 'Send', translations: { de: 'Senden' } })
   */
  translations?: Readonly<Record<string, Input>>
  /**
   * The width of the control, in percent of the editor's form.
   *
   * @example
   * field.text({ label: 'City', columnWidth: 50 })
   */
  columnWidth?: number
  /**
   * The editor's control, where the field type has several. For text, it can be `code`, `markdown`
   * or `table`.
   *
   * @example
   * field.textarea({ label: 'Notes', input: 'markdown' })
   */
  input?: string
  /**
   * On a block's field, a note for developers on what kind of site-wide field they can map it to.
   *
   * @example
   * field.text({ label: 'Notice', hint: 'Plain text' })
   */
  hint?: Label
  /**
   * Whether search finds the field's text. By default, only blocks fields are searched.
   *
   * @example
   * field.textarea({ label: 'Lead', searchable: true })
   */
  searchable?: boolean
  /**
   * Lets everyone see the field, even where the page is restricted.
   *
   * @example
   * field.textarea({ label: 'Lead', public: true })
   */
  public?: boolean
  /**
   * Gives the field one value in all of the page's translations.
   *
   * @example
   * field.number({ label: 'Price', shared: true })
   */
  shared?: boolean
  /**
   * With `false`, the field is left empty when the page is duplicated.
   *
   * @example
   * field.text({ label: 'Article number', copied: false })
   */
  copied?: boolean
}

/** A field's settings, or just its label, or just its column width. */
export type FieldArgument<Settings> = Settings | string | number

/** A page, by id or by path. */
export type Target = number | string

/** A target as pages are looked up: by id, or by key. */
export const targetKey = (target: Target): Target =>
  typeof target === 'string' ? keyOf(target) : target

export interface Reference {
  target: Target
  /** The way to it from the page's fields. */
  steps: ValuePath
  /** `related`, or `content.card.link` for a field of a block. */
  name: string
  field: Field
}

/** Meets all that a document points at. */
export interface Linker {
  /** Returns what to store instead; null takes the reference out. */
  page?(reference: Reference): Target | null
  /** Returns what to store for a link that is only text, and so no reference. */
  address?(url: string): string
  /** Returns what to store for a page that a selector names, by its id or its key. */
  selected?(target: Target): Target
  /** For other files too. Null takes it out. */
  image?(id: string, steps: ValuePath): unknown
}

/** How selectors compare a stored value. `keys` is one key or a list; `prose` is text too long to index. */
export type Selectable = 'text' | 'prose' | 'markup' | 'number' | 'date' | 'day' | 'keys' | 'pages'

/**
 * A field as the `field.*` functions return it. The type argument is the value that templates get.
 *
 * @example
 * const price: Field<number | null> = field.number('Price')
 */
export interface Field<Value = unknown> {
  /**
   * The name of the field's type, as `GET /api/schema` reports it. A blocks field is `flex`, rich
   * text is `markup` or `markupLine`, and a multiple choice is `multiOptions`.
   *
   * @example
   * field.number().type // 'number'
   */
  readonly type: string
  /**
   * The settings that the field was declared with.
   *
   * @example
   * field.text('Caption').settings.label // 'Caption'
   */
  readonly settings: FieldSettings
  /** Checks what is written, and returns what is stored. @hidden Only the core calls it. */
  readonly schema: v.GenericSchema
  /** @hidden Only selectors read it. `defineField` has the option. */
  readonly selectable?: Selectable
  /** @internal In which a stored timestamp is read, unless that is UTC. */
  readonly timeZone?: string
  /**
   * Returns what templates see. It must accept any JSON: block types change and data stays. @hidden
   * It carries the type of the value, and only the core calls it.
   */
  read(stored: unknown, scope: Scope): Value
  /** @internal Replaces `schema`, for a field that must know what was stored before. */
  check?(input: unknown, previous: unknown, validation: Validation): unknown
  /** @internal Returns the stored value with each reference in it replaced. */
  relink?(stored: unknown, linker: Linker, steps: ValuePath, name: string): unknown
  /** @internal Returns the field as it is within a site. `owner` begins error messages. */
  bind?(setup: Setup, name: string, owner: string): Field
  /** @internal For a field whose behaviour depends on its settings. */
  remake?(settings: FieldSettings): Field
}

/**
 * A set of fields by name, as a template or a block declares them. Use it with `satisfies` for
 * fields that several templates share.
 *
 * @example
 * const address = { street: field.text(), city: field.text() } satisfies Fields
 */
export type Fields = Readonly<Record<string, Field>>
/**
 * The values that templates get for a set of fields.
 *
 * @example
 * const address = { street: field.text(), city: field.text() }
 * const oneLine = ({ street, city }: Values<typeof address>) => `${street}, ${city}`
 */
export type Values<F> = { readonly [Name in keyof F]: F[Name] extends Field<infer V> ? V : never }

export type Merged<Old extends Fields, New extends Fields> = {
  [Key in keyof Old | keyof New]: Key extends keyof New ? New[Key] : Old[Key & keyof Old]
}

export const isBlocksField = (field: Field): field is BlocksField => field.type === 'flex'

export function settingsOf<Settings extends FieldSettings>(
  argument: FieldArgument<Settings> | undefined,
): Settings {
  if (typeof argument === 'string') return { label: argument } as Settings
  if (typeof argument === 'number') return { columnWidth: argument } as Settings
  return argument ?? ({} as Settings)
}

export const withSettings = (field: Field, settings: FieldSettings): Field =>
  field.remake?.(settings) ?? { ...field, settings }

/** A label in its first language, for where no editor's language is known. */
export const firstLanguage = (label: Label): string =>
  typeof label === 'string' ? label : (Object.values(label)[0] ?? '')

export const defaultIn = (
  { translations, default: fallback }: FieldSettings,
  language = '',
): unknown => (translations && entryFor(translations, language)) ?? fallback

export const readField = <Value>(field: Field<Value>, stored: unknown, scope: Scope): Value =>
  field.read(stored ?? defaultIn(field.settings, scope.language?.code), scope)

/**
 * Validates a page's or a block's fields. A value that is already stored passes as it is, so a
 * document still saves, whole, after its block types have changed.
 */
export function checkFields(
  fields: Fields,
  input: Stored,
  previous: Stored | undefined,
  validation: Validation,
): Stored {
  const checked: Stored = {}
  for (const name of new Set([...Object.keys(input), ...Object.keys(fields)])) {
    const field = own(fields, name)
    const value = own(input, name)
    const before = own(previous, name)
    const here = validation.at(name)
    let result = value
    // Null clears what a field that is gone has left behind.
    if (!field && value === null && before !== undefined) continue
    if (previous && sameJson(value, before)) result = before
    else if (validation.options.lenient && !(field?.type === 'flex' && Array.isArray(value)))
      result = leniently(field, value, here)
    else if (!field)
      here.report(`Unknown field ${quote(name)}: ${oneOf(Object.keys(fields), name)}`)
    else result = checkValue(field, value, before, here)
    if (result !== undefined) checked[name] = result
  }
  return checked
}

function leniently(field: Field | undefined, value: unknown, validation: Validation): unknown {
  const trial = validation.trial()
  const checked = field && checkValue(field, value, undefined, trial)
  return field && trial.issues.length === 0 ? checked : value
}

function checkValue(
  field: Field,
  value: unknown,
  previous: unknown,
  validation: Validation,
): unknown {
  const { required, default: fallback } = field.settings
  // An export has null where a required reference's target was deleted, and must import again.
  const isGap = validation.options.importing && field.selectable === 'pages' && value !== undefined
  if (required && !isGap && !validation.options.lenient && isEmpty(value ?? fallback))
    return validation.report('Required')
  if (value == null) return value
  return field.check
    ? field.check(value, previous, validation)
    : validation.parse(field.schema, value)
}

/** Values in which nothing is replaced come back as the same object, so the result must not be changed. */
export function relinkFields(
  fields: Fields,
  stored: Stored,
  linker: Linker,
  steps: ValuePath = [],
  prefix = '',
): Stored {
  let linked = stored
  // This runs for each block, several times in a write, so it makes no list of the fields.
  for (const name in fields) {
    const field = fields[name] as Field
    if (!field.relink) continue
    const value = own(stored, name)
    if (value == null) continue
    const replaced = field.relink(value, linker, [...steps, name], prefix + name)
    if (replaced !== value) linked = { ...linked, [name]: replaced }
  }
  return linked
}

export function referencesIn(fields: Fields, stored: Stored): Reference[] {
  const references: Reference[] = []
  relinkFields(fields, stored, {
    page(reference) {
      references.push(reference)
      return reference.target
    },
  })
  return references
}

/** A path is stored only where a field had another type before, and leads nowhere until the page is saved. */
export const referencedIds = (fields: Fields, stored: Stored): number[] =>
  referencesIn(fields, stored)
    .map(({ target }) => target)
    .filter((target) => typeof target === 'number')

export function imageIds(fields: Fields, stored: Stored): string[] {
  const ids: string[] = []
  relinkFields(fields, stored, { image: (id) => ids.push(id) })
  return ids
}
