/** A form for a JSON field, made from its JSON Schema. */
import type { JsonSchema } from '@valibot/to-json-schema'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { isRecord, listOf, own } from '../../core/utils/json.ts'
import type { ControlProps } from './control.ts'
import { Entries } from './entries.tsx'
import type { Field, Fields } from './fields.tsx'

/** A nullable value is edited as the value itself. */
function plain(schema: unknown): JsonSchema {
  const given: JsonSchema = isRecord(schema) ? schema : {}
  const [only, another] =
    given.anyOf?.filter((each) => isRecord(each) && each.type !== 'null') ?? []
  return only && !another ? plain(only) : given
}

function toField(name: string, given: unknown, columnWidth = 100): FieldDescription {
  const schema = plain(given)
  const { title: label, description: notes, type, minimum: min, maximum: max } = schema
  const shared = { name, label, notes, columnWidth }
  const keys = schema.enum?.filter((key) => typeof key === 'string')
  if (keys?.length)
    return { ...shared, type: 'options', options: keys.map((key) => ({ key, title: key })) }
  if (type === 'number' || type === 'integer')
    return { ...shared, type: 'number', min, max, integer: type === 'integer' }
  if (type === 'string' || type === 'boolean')
    return { ...shared, type: type === 'string' ? 'text' : 'checkbox' }
  return { ...shared, type: 'json', input: 'json', schema, columnWidth: 100 }
}

function blankOf({ type, properties = {}, required = [] }: JsonSchema): unknown {
  if (type === 'object')
    return Object.fromEntries(required.map((name) => [name, blankOf(plain(properties[name]))]))
  return own<unknown>({ string: '', boolean: false, array: [] }, String(type)) ?? null
}

/** For a schema that no form can be made of. */
function JsonText({ value, aria, onChange }: ControlProps): JSX.Element {
  const [broken, setBroken] = useState<string | undefined>(undefined)
  function read(text: string): void {
    try {
      const parsed = text.trim() ? JSON.parse(text) : null
      onChange(() => parsed)
      setBroken(undefined)
    } catch {
      setBroken(text)
    }
  }
  return (
    <>
      <textarea
        {...aria}
        class="code"
        value={broken ?? JSON.stringify(value, null, 2) ?? ''}
        onChange={(event) => read(event.currentTarget.value)}
      />
      {broken && <p class="error">This is not JSON, and is not saved.</p>}
    </>
  )
}

interface Props extends ControlProps {
  /** A form within a form. They are handed in, since they draw this control in turn. */
  Field: typeof Field
  Fields: typeof Fields
}

export function Structured({ Field, Fields, ...props }: Props): JSX.Element {
  const { field, value, aria, onChange } = props
  const schema = plain(field.schema)
  const properties = Object.entries(schema.properties ?? {})
  if (properties.length > 0) {
    const width = Math.floor(100 / Math.min(properties.length, 3))
    return (
      <fieldset {...aria}>
        <Fields
          fields={properties.map(([name, each]) => toField(name, each, width))}
          values={isRecord(value) ? value : {}}
          errorOf={() => undefined}
          onChange={(name, change) =>
            onChange((stored) => {
              const old = Object(isRecord(stored) ? stored : blankOf(schema))
              // An optional property is left out, since its schema may not take null.
              return {
                ...old,
                [name]: change(old[name]) ?? (schema.required?.includes(name) ? null : undefined),
              }
            })
          }
        />
      </fieldset>
    )
  }
  if (schema.type !== 'array' || !isRecord(schema.items)) {
    const simple = toField(field.name, schema)
    if (simple.type === 'json') return <JsonText {...props} />
    return (
      <div class="unlabelled">
        <Field field={simple} value={value} error={undefined} onChange={onChange} />
      </div>
    )
  }
  return (
    <fieldset class="picker" {...aria}>
      <Entries
        entries={Array.isArray(value) ? value : []}
        nameOf={(_, index) => `entry ${index + 1}`}
        onChange={onChange}
      >
        {(entry, index) => (
          <div class="unlabelled">
            <Field
              field={toField(`Entry ${index + 1}`, schema.items)}
              value={entry}
              error={undefined}
              onChange={(change) =>
                onChange((stored) => listOf(stored).with(index, change(listOf(stored)[index])))
              }
            />
          </div>
        )}
      </Entries>
      <button
        type="button"
        onClick={() => onChange((stored) => [...listOf(stored), blankOf(plain(schema.items))])}
      >
        Add an entry
      </button>
    </fieldset>
  )
}
