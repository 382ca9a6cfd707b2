import * as v from 'valibot'
import type { Field, FieldSettings, Label } from '../field.ts'
import { oneOf, quote } from '../place.ts'

/** A title with any payload, or the shorthand `value|title`, or just a title. */
export type OptionSource = string | { readonly title: Label; readonly [key: string]: unknown }
type Sources = Readonly<Record<string, OptionSource>>

type Keys<T> = T extends object ? keyof T : never
type Pick1<T, K> = T extends unknown ? (K extends keyof T ? T[K] : undefined) : never
type Payload<S> = { readonly [K in Exclude<Keys<S>, 'title' | 'value'>]: Pick1<S, K> }
type ValueOf<S> = S extends { value: infer V } ? V : string
type KeyOf<S> = `${keyof S & (string | number)}`

/** A chosen option. `value` is its key unless the option gives another. */
export type Option<S extends Sources> = {
  readonly key: KeyOf<S>
  readonly value: ValueOf<S[keyof S]>
  readonly title: string
} & Payload<S[keyof S]>

/** The chosen options of a multiple choice, in the editor's order. */
export class Options<T> extends Array<T> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array
  }

  /** One property of each option that has it. */
  explode<K extends keyof T>(property: K): NonNullable<T[K]>[] {
    return this.map((option) => option[property]).filter(
      (value) => value != null && value !== '',
    ) as NonNullable<T[K]>[]
  }

  implode(separator: string, property: keyof T): string {
    return this.explode(property).join(separator)
  }
}

interface Single<S extends Sources> extends FieldSettings<NoInfer<KeyOf<S>>> {
  options: S
  input?: 'select' | 'radios'
}

interface Multiple<S extends Sources> extends FieldSettings<readonly NoInfer<KeyOf<S>>[]> {
  options: S
  input: (typeof MULTIPLE)[number]
}

const MULTIPLE = ['checkboxes', 'multiselect', 'ordered'] as const

function toOption(key: string, source: OptionSource): object {
  const [, value = key, shortTitle] = /^(?:([^|]*)\|)?(.*)$/s.exec(String(source)) ?? []
  const option =
    typeof source === 'string' ? { value, title: shortTitle } : { value: key, ...source }
  const title = typeof option.title === 'object' ? Object.values(option.title)[0] : option.title
  const printed = Object.defineProperty({ ...option, key, title }, 'toString', {
    value: () => title,
  })
  return Object.freeze(printed)
}

/**
 * A choice among options that are stored by key. A single choice without a default may be null.
 *
 * @example
 * field.options({ options: { info: { title: 'Info', class: 'uk-alert-primary' } }, default: 'info' })
 * field.options({ options: { wide: 'uk-width-1-1|Wide' }, input: 'checkboxes' })
 */
export function options<const S extends Sources>(settings: Multiple<S>): Field<Options<Option<S>>>
export function options<const S extends Sources>(
  settings: Single<S> & { default: NoInfer<KeyOf<S>> },
): Field<Option<S>>
export function options<const S extends Sources>(settings: Single<S>): Field<Option<S> | null>
export function options(settings: Single<Sources> | Multiple<Sources>): Field {
  const byKey = new Map<unknown, object>(
    Object.entries(settings.options).map(([key, source]) => [key, toOption(key, source)]),
  )
  const keys = Object.keys(settings.options)
  const key = v.picklist(keys, ({ input, received }) => {
    const given = typeof input === 'string' ? quote(input) : received
    return `Unknown option ${given}: ${oneOf(keys)}`
  })

  if (!MULTIPLE.some((input) => input === settings.input)) {
    const fallback = byKey.get(settings.default) ?? null
    const read = (stored: unknown): unknown => byKey.get([stored].flat()[0]) ?? fallback
    return { type: 'options', selectable: 'keys', settings, schema: key, read }
  }
  return {
    type: 'options',
    selectable: 'keys',
    settings,
    schema: v.pipe(
      v.array(key),
      v.transform((chosen) => [...new Set(chosen)]),
    ),
    read(stored) {
      const chosen = new Options<object>()
      for (const each of Array.isArray(stored) ? stored : [stored]) {
        const option = byKey.get(each)
        if (option) chosen.push(option)
      }
      return chosen
    },
  }
}
