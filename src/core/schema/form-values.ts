import type { Page } from '../content/page.ts'
import type { PageList } from '../content/page-list.ts'
import { own, type Stored } from '../utils/json.ts'
import { type Field, type Fields, readField } from './field.ts'
import type { Language } from './languages.ts'

/** The values of a form's fields as templates would see them, but with ids for pages. */
export type FormValues<F> = {
  readonly [Name in keyof F]: F[Name] extends Field<infer Value>
    ? Value extends PageList
      ? number[]
      : Value extends Page
        ? number
        : Value
    : never
}

/** Reads values that were checked, where no page is loaded. */
export function formValues(fields: Fields, stored: Stored, language?: Language): Stored {
  const scope = { reference: () => undefined, isLoaded: () => false, language }
  const values = Object.entries(fields).map(([name, field]) => {
    const value = own(stored, name)
    if (field.selectable !== 'pages') return [name, readField(field, value, scope)]
    const ids = [value ?? []].flat()
    return [name, field.type === 'pages' ? ids : (ids[0] ?? null)]
  })
  return Object.fromEntries(values)
}
