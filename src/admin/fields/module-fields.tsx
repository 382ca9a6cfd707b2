import type { JSX } from 'preact'
import type { FormField } from '../../core/protocol/screens.ts'
import { own, type Stored } from '../../core/utils/json.ts'
import { Fields } from './fields.tsx'

interface Props {
  fields: readonly FormField[]
  /** Those that were changed. */
  values: Stored
  errorOf?(name: string): string | undefined
  onChange(update: (values: Stored) => Stored): void
}

/** The filters of a module's screen, or the form of an action. */
export function ModuleFields({
  fields,
  values,
  errorOf = () => undefined,
  onChange,
}: Props): JSX.Element {
  const initial = Object.fromEntries(fields.map(({ name, initial }) => [name, initial]))
  return (
    <Fields
      fields={fields}
      values={{ ...initial, ...values }}
      errorOf={errorOf}
      onChange={(name, change) =>
        onChange((old) => ({ ...old, [name]: change(own({ ...initial, ...old }, name)) ?? null }))
      }
    />
  )
}
