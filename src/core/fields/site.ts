import * as v from 'valibot'
import type { Page } from '../content/page.ts'
import type { PageList } from '../content/page-list.ts'
import type { Html } from '../html/html.ts'
import type { MediaFile } from '../media/file.ts'
import type { Image } from '../media/image.ts'
import { type Field, type FieldSettings, withSettings } from '../schema/field.ts'
import type { OptionSources } from '../schema/option-sources.ts'
import type { Option, Options } from './options.ts'

/** The value of each built-in type. @hidden It only types `field.site`. */
interface ValueByType {
  text: string
  textarea: string
  url: string
  email: string
  color: string
  selector: string
  richText: Html
  richTextLine: Html
  markup: Html
  markupLine: Html
  number: number | null
  percent: number | null
  datetime: Date | null
  date: string | null
  checkbox: boolean
  options: Option<OptionSources> | null
  multiOptions: Options<Option<OptionSources>>
  roles: string[]
  page: Page | null
  pages: PageList
  image: Image | null
  images: Image[]
  file: MediaFile | null
  files: MediaFile[]
}

/** @hidden Only the core reads `setup`. */
export interface SiteField<Value = unknown> extends Field<Value> {
  readonly setup?: Field<Value>
}

/**
 * Uses the site-wide field with the same name, from `createWorker({ fields })`. Pass `type` to say
 * what type that field must have. Or pass `setup`, a field that is used where the site declares
 * none. Any other setting overrides the site's.
 *
 * @example
 * const fields = {
 *   contact: field.site({ type: 'email' }),
 *   roles: field.site({ type: 'roles', label: 'Who may see it' }),
 *   level: field.site({ setup: field.number('Level') }),
 * }
 */
export function site<Value>(settings: FieldSettings & { setup: Field<Value> }): Field<Value>
export function site<Type extends string>(
  settings: FieldSettings & { type: Type },
): Field<Type extends keyof ValueByType ? ValueByType[Type] : unknown>
export function site({
  setup,
  type: named = setup?.type,
  ...overrides
}: FieldSettings & { setup?: Field; type?: string }): SiteField {
  // Rich text is stored and described as `markup`.
  const type = named?.replace(/^richText(?=(?:Line)?$)/, 'markup')
  return {
    type: 'site',
    settings: overrides,
    setup,
    schema: v.never(),
    read: () => undefined,
    bind(site, name, owner) {
      const found = site.siteField(name)
      if (!found) {
        throw new TypeError(
          `${owner} needs the site-wide ${type} field "${name}". Add it to createWorker({ fields }), or give it a setup.`,
        )
      }
      const field = withSettings(found, { ...found.settings, ...overrides })
      if (found.type !== type) {
        throw new TypeError(
          `${owner} needs "${name}" to be a ${type} field, but ${site.ownerOf(name)} declares it as ${found.type}. Rename one of the two.`,
        )
      }
      if (field.type !== type)
        throw new TypeError(
          `${owner} gives "${name}" an input that makes it ${field.type}. Choose one for ${type}.`,
        )
      return field
    },
  }
}
