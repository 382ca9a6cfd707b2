import * as v from 'valibot'
import {
  type Field,
  type FieldArgument,
  type FieldSettings,
  type Selectable,
  settingsOf,
} from '../schema/field.ts'
import { checkNames } from '../schema/names.ts'
import { bind } from '../selector/bind.ts'
import { SelectorError } from '../selector/selector.ts'
import { replaceSelected } from '../selector/targets.ts'
import { textSchema } from '../utils/json.ts'
import { text } from './scalars.ts'

export interface FieldDefinition<Schema extends v.GenericSchema, Value> {
  type: string
  /** Checks what is written. The value is stored as it was written. */
  schema: Schema
  /** Gives what templates see, from the schema's output: undefined if nothing valid is stored. */
  read(value: v.InferOutput<Schema> | undefined): Value
  /** The editor's control: an HTML input type such as `color`, or `textarea`. By default a JSON box. */
  input?: string
  selectable?: Exclude<Selectable, 'pages'>
}

/** `~stored` is never set: it carries the type of what is written, which need not be what templates see. */
type Custom<Value, Schema extends v.GenericSchema> = Field<Value> & {
  readonly '~stored'?: v.InferInput<Schema>
}

/**
 * Defines a field type.
 *
 * @example
 * const time = defineField({
 *   type: 'time',
 *   input: 'time',
 *   schema: v.pipe(v.string(), v.isoTime()),
 *   read: (value) => value ?? '00:00',
 * })
 * fields: { opens: time('Opens at') }
 */
export function defineField<Schema extends v.GenericSchema, Value>(
  definition: FieldDefinition<Schema, Value>,
): (settings?: FieldArgument<FieldSettings<v.InferInput<Schema>>>) => Custom<Value, Schema> {
  const { type, schema, selectable, input = 'json' } = definition
  checkNames('a field type', type)
  return (argument) => ({
    type,
    schema,
    selectable,
    settings: { input, ...settingsOf(argument) },
    // The output could be something that JSON cannot hold, such as a Date.
    check(written, _previous, validation) {
      validation.parse(schema, written)
      return written
    },
    read(stored) {
      const result = stored == null ? undefined : v.safeParse(schema, stored)
      return definition.read(result?.success ? result.output : undefined)
    },
  })
}

/** Any JSON that fits a valibot schema; null when empty, or when what is stored no longer fits. */
export function json<Schema extends v.GenericSchema>({
  schema,
  ...settings
}: FieldSettings<NoInfer<v.InferInput<Schema>>> & {
  schema: Schema
}): Custom<v.InferOutput<Schema> | null, Schema> {
  return defineField({ type: 'json', schema, read: (value) => value ?? null })(settings)
}

/** The text of a selector, checked against the site's fields; '' when empty. */
export function selector(settings?: FieldArgument<FieldSettings<string>>): Field<string> {
  const field: Field<string> = { ...text(settings), type: 'selector' }
  return {
    ...field,
    bind: ({ site }) => ({
      ...field,
      relink: (stored, { selected }) =>
        selected && typeof stored === 'string' ? replaceSelected(site, stored, selected) : stored,
      schema: v.pipe(
        textSchema,
        v.rawCheck(({ dataset, addIssue }) => {
          try {
            if (dataset.typed) bind(site, dataset.value)
          } catch (error) {
            if (!(error instanceof SelectorError)) throw error
            addIssue({ message: error.message })
          }
        }),
      ),
    }),
  }
}
