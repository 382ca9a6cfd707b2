import * as v from 'valibot'
import { type Field, type FieldSettings, firstLanguage } from '../schema/field.ts'
import type { DescribedOption } from '../schema/option-sources.ts'
import { describeOptions, type OptionSources } from '../schema/option-sources.ts'
import { oneOf, quote } from '../utils/errors.ts'
import type { Stored } from '../utils/json.ts'

type Keys<T> = T extends object ? keyof T : never
type PropertyOf<T, K> = T extends unknown ? (K extends keyof T ? T[K] : undefined) : never
type Payload<S> = { readonly [K in Exclude<Keys<S>, 'title' | 'value'>]: PropertyOf<S, K> }
type ValueOf<S> = S extends { value: infer V } ? V : string
type KeyOf<S> = `${keyof S & (string | number)}`

/**
 * A chosen option, as templates get it. It also has any properties of your own that the option was
 * declared with. Printed as it is, it shows its title.
 *
 * @example
 * const tones = { info: { title: 'Info', class: 'note-info' } }
 * const classOf = (tone: Option<typeof tones>) => tone.class
 */
export type Option<S extends OptionSources> = {
  /** The option's key, which is what is stored. */
  readonly key: KeyOf<S>
  /** The `value` that the option was declared with, or else its key. */
  readonly value: ValueOf<S[keyof S]>
  /** The option's title, in its first language. */
  readonly title: string
} & Payload<S[keyof S]>

/**
 * The value of a multiple choice: an array of the chosen options, in the editor's order.
 *
 * @example
 * const keysOf = (chosen: Options<{ key: string }>) => chosen.map(({ key }) => key)
 */
export interface Options<T> extends Array<T> {
  /**
   * Returns one property of each chosen option. Options where it is missing or empty are skipped.
   *
   * @example
   * const classesOf = (styles: Options<{ class?: string }>) => styles.explode('class')
   */
  explode<K extends keyof T>(property: K): NonNullable<T[K]>[]
  /**
   * Joins one property of each chosen option into a string. It skips the same options as `explode`.
   *
   * @example
   * const classOf = (styles: Options<{ class?: string }>) => styles.implode(' ', 'class')
   */
  implode(separator: string, property: keyof T): string
}

function explode(this: Stored[], property: string): unknown[] {
  const values: unknown[] = []
  for (const option of this) {
    const value = option[property]
    if (value != null && value !== '') values.push(value)
  }
  return values
}

function implode(this: Stored[], separator: string, property: string): string {
  return explode.call(this, property).join(separator)
}

/** The settings of `field.options` for a single choice. */
interface SingleChoiceSettings<S extends OptionSources> extends FieldSettings<NoInfer<KeyOf<S>>> {
  /**
   * The options by key. Each is a title, the shorthand `value|title`, or an object with a `title`
   * and any properties of your own.
   *
   * @example
   * field.options({
   *   options: { plain: 'Plain', quiet: 'note-quiet|Quiet', info: { title: 'Info', icon: 'i' } },
   * })
   */
  options: S
  /**
   * The editor's control. `columns` draws each option whose key is a set of proportions, such as
   * `2:1`.
   *
   * @example
   * field.options({ options: { '1:1': 'Equal', '2:1': 'Wide, narrow' }, input: 'columns' })
   */
  input?: 'select' | 'radios' | 'columns'
}

/** The settings of `field.options` for a multiple choice. */
interface MultipleChoiceSettings<S extends OptionSources>
  extends FieldSettings<readonly NoInfer<KeyOf<S>>[]> {
  /**
   * The options by key, in the same forms as for a single choice.
   *
   * @example
   * field.options({ options: { oak: 'Oak', ash: 'Ash' }, input: 'checkboxes', default: ['oak'] })
   */
  options: S
  /**
   * The editor's control, which also makes the field a multiple choice. `multiselect` and `ordered`
   * both show a list that editors can reorder.
   *
   * @example
   * field.options({ options: { oak: 'Oak', ash: 'Ash' }, input: 'ordered' })
   */
  input: 'checkboxes' | 'multiselect' | 'ordered'
}

const MULTIPLE = ['checkboxes', 'multiselect', 'ordered'] as const

function toOption(described: DescribedOption): [string, object] {
  const title = firstLanguage(described.title)
  return [
    described.key,
    Object.freeze(
      Object.defineProperty({ ...described, title }, 'toString', { value: () => title }),
    ),
  ]
}

/**
 * A choice among fixed options, written as a key or a list of keys. For a single choice, templates
 * get an `Option`, or null if nothing is chosen and there is no default. For a multiple choice,
 * they get an `Options` array.
 *
 * @example
 * field.options({ options: { info: { title: 'Info', class: 'note-info' } }, default: 'info' })
 * field.options({ options: { oak: 'Oak', ash: 'Ash' }, input: 'checkboxes' })
 */
export function options<const S extends OptionSources>(
  settings: MultipleChoiceSettings<S>,
): Field<Options<Option<S>>>
export function options<const S extends OptionSources>(
  settings: SingleChoiceSettings<S> & { default: NoInfer<KeyOf<S>> },
): Field<Option<S>>
export function options<const S extends OptionSources>(
  settings: SingleChoiceSettings<S>,
): Field<Option<S> | null>
export function options(
  settings: SingleChoiceSettings<OptionSources> | MultipleChoiceSettings<OptionSources>,
): Field {
  const byKey = new Map<unknown, object>(describeOptions(settings.options).map(toOption))
  const remake = (changed: FieldSettings): Field =>
    options(changed as SingleChoiceSettings<OptionSources>)
  const keys = Object.keys(settings.options)
  const key = v.picklist(keys, ({ input, received }) => {
    const given = typeof input === 'string' ? quote(input) : received
    return `Unknown option ${given}: ${oneOf(keys)}`
  })

  if (!MULTIPLE.some((input) => input === settings.input)) {
    const fallback = byKey.get(settings.default) ?? null
    const read = (stored: unknown): unknown =>
      byKey.get(Array.isArray(stored) ? stored[0] : stored) ?? fallback
    return { type: 'options', selectable: 'keys', settings, schema: key, read, remake }
  }
  return {
    type: 'multiOptions',
    remake,
    selectable: 'keys',
    settings,
    schema: v.pipe(
      v.array(key),
      v.transform((chosen) => [...new Set(chosen)]),
    ),
    read(stored) {
      // A plain array, since a subclass of Array is several times slower to make and to use.
      const chosen: object[] & { explode?: unknown; implode?: unknown } = []
      for (const each of Array.isArray(stored) ? stored : [stored]) {
        const option = byKey.get(each)
        if (option) chosen.push(option)
      }
      chosen.explode = explode
      chosen.implode = implode
      return chosen
    },
  }
}
