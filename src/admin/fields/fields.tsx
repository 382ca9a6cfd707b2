import type { FunctionComponent, JSX } from 'preact'
import { useContext, useId } from 'preact/hooks'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { defaultIn } from '../../core/schema/field.ts'
import { own, type Stored } from '../../core/utils/json.ts'
import type { FieldOrigin } from '../editing/editing.ts'
import { languages, PageLanguage } from '../state/languages.ts'
import { labelOf, translate } from '../state/site.ts'
import { Color } from './color.tsx'
import type { Change, ControlProps } from './control.ts'
import { Files } from './files.tsx'
import { Images } from './images.tsx'
import { Choices, Columns, Ordered, Select } from './options.tsx'
import { References } from './references.tsx'
import { RichText } from './rich-text.tsx'
import { Checkbox, DateTime, Day, Line, Lines, NumberInput } from './scalars.tsx'
import { Structured } from './structured.tsx'
import { TableGrid } from './table-grid.tsx'

type Control = FunctionComponent<ControlProps>

const BY_TYPE: Record<string, Control> = {
  textarea: Lines,
  markup: RichText,
  markupLine: RichText,
  number: NumberInput,
  percent: NumberInput,
  datetime: DateTime,
  date: Day,
  checkbox: Checkbox,
  color: Color,
  options: Select,
  page: References,
  pages: References,
  image: Images,
  images: Images,
  file: Files,
  files: Files,
}

const BY_INPUT: Record<string, Control> = {
  radios: Choices,
  columns: Columns,
  table: TableGrid,
  checkboxes: Choices,
  multiselect: Ordered,
  ordered: Ordered,
  textarea: Lines,
  number: NumberInput,
  range: NumberInput,
  checkbox: Checkbox,
  json: (props) => <Structured {...props} Field={Field} Fields={Fields} />,
}

interface Props {
  field: FieldDescription
  value: unknown
  error: string | undefined
  origin?: FieldOrigin
  onChange(change: Change): void
}

export function Field({ field, value, error, origin, onChange }: Props): JSX.Element {
  const id = useId()
  const language = useContext(PageLanguage)
  const fallback = defaultIn(field, language?.code)
  // An empty control, and a line that begins with a Latin name, must run from the right too.
  const isText =
    !['url', 'email', 'selector'].includes(field.type) && field.input !== 'code' && !field.shared
  const writing = {
    lang: language?.code,
    dir: isText && language?.direction === 'rtl' ? 'rtl' : 'auto',
  } as const
  const Control = own(BY_INPUT, field.input ?? '') ?? own(BY_TYPE, field.type) ?? Line
  const aria = {
    id,
    'aria-labelledby': `${id}-label`,
    'aria-describedby': `${id}-help`,
    'aria-invalid': Boolean(error),
  }
  return (
    <div
      class="field"
      data-field-path={origin?.fieldPath}
      style={{ '--width': `${field.columnWidth ?? 100}%` }}
    >
      <label id={`${id}-label`} for={id} data-required={field.required}>
        {labelOf(field)}
      </label>
      {field.description && <p class="notes">{translate(field.description)}</p>}
      <Control
        field={field}
        value={value ?? fallback}
        writing={writing}
        origin={origin}
        aria={aria}
        onChange={(change) => onChange((stored) => change(stored ?? fallback))}
      />
      <p id={`${id}-help`} class={error ? 'error' : 'notes'}>
        {error ??
          [
            translate(field.notes),
            field.shared && language && languages.value.areSeveral && 'Shared by all languages.',
          ]
            .filter(Boolean)
            .join(' ')}
      </p>
    </div>
  )
}

interface FieldsProps {
  fields: readonly FieldDescription[]
  values: Stored
  errorOf(name: string): string | undefined
  /** Of the block that has them. */
  origin?: FieldOrigin
  onChange(name: string, change: Change): void
}

export const Fields = ({ fields, values, errorOf, origin, onChange }: FieldsProps): JSX.Element => (
  <div class="fields">
    {fields.map((field) => (
      <Field
        key={field.name}
        field={field}
        value={own(values, field.name)}
        error={errorOf(field.name)}
        origin={origin && { ...origin, fieldPath: `${origin.fieldPath}.${field.name}` }}
        onChange={(change) => onChange(field.name, change)}
      />
    ))}
  </div>
)
