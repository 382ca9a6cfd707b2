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

/** A chosen option. `value` is its key unless the option gives another. */
export type Option<S extends OptionSources> = {
  readonly key: KeyOf<S>
  readonly value: ValueOf<S[keyof S]>
  readonly title: string
} & Payload<S[keyof S]>

/** The chosen options of a multiple choice, in the editor's order. */
export interface Options<T> extends Array<T> {
  /** One property of each option that has it. */
  explode<K extends keyof T>(property: K): NonNullable<T[K]>[]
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

interface Single<S extends OptionSources> extends FieldSettings<NoInfer<KeyOf<S>>> {
  options: S
  /** `columns` draws each option whose key is proportions, such as `2:1`. */
  input?: 'select' | 'radios' | 'columns'
}

interface Multiple<S extends OptionSources> extends FieldSettings<readonly NoInfer<KeyOf<S>>[]> {
  options: S
  input: (typeof MULTIPLE)[number]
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
 * A choice among options that are stored by key. A single choice without a default may be null.
 *
 * @example
 * field.options({ options: { info: { title: 'Info', class: 'uk-alert-primary' } }, default: 'info' })
 * field.options({ options: { wide: 'uk-width-1-1|Wide' }, input: 'checkboxes' })
 */
export function options<const S extends OptionSources>(
  settings: Multiple<S>,
): Field<Options<Option<S>>>
export function options<const S extends OptionSources>(
  settings: Single<S> & { default: NoInfer<KeyOf<S>> },
): Field<Option<S>>
export function options<const S extends OptionSources>(settings: Single<S>): Field<Option<S> | null>
export function options(settings: Single<OptionSources> | Multiple<OptionSources>): Field {
  const byKey = new Map<unknown, object>(describeOptions(settings.options).map(toOption))
  const remake = (changed: FieldSettings): Field => options(changed as Single<OptionSources>)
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
