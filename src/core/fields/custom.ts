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

/** The options of `defineField`. */
export interface FieldDefinition<Schema extends v.GenericSchema, Value> {
  /**
   * The name of the field type. `field.site({ type })` and `GET /api/schema` use it.
   *
   * @example
   * defineField({ type: 'isbn', schema: v.string(), read: (value) => value ?? '' })
   */
  type: string
  /**
   * A valibot schema that validates each write. The value is stored as it was written, not as the
   * schema's output.
   *
   * @example
   * defineField({ type: 'isbn', schema: v.pipe(v.string(), v.length(13)), read: (value) => value ?? '' })
   */
  schema: Schema
  /**
   * Returns the value that templates get. Its argument is the schema's output, or undefined if
   * nothing valid is stored.
   *
   * @example
   * defineField({ type: 'words', schema: v.string(), read: (value) => value?.split(' ') ?? [] })
   */
  read(value: v.InferOutput<Schema> | undefined): Value
  /**
   * The editor's control: an HTML input type such as `time`, or `textarea`. By default, the editor
   * builds a form for JSON from the schema.
   *
   * @example
   * defineField({ type: 'phone', input: 'tel', schema: v.string(), read: (value) => value ?? '' })
   */
  input?: string
  /**
   * How selectors compare the stored value: as `text`, `prose` (text too long to index), `markup`,
   * `number`, `date` (a timestamp), `day` or `keys` (one key or a list). Without it, selectors
   * cannot use the field.
   *
   * @example
   * defineField({ type: 'stars', selectable: 'number', schema: v.number(), read: (value) => value ?? 0 })
   */
  selectable?: Exclude<Selectable, 'pages'>
}

/** `~stored` is never set: it carries the type of what is written, which need not be what templates see. */
type Custom<Value, Schema extends v.GenericSchema> = Field<Value> & {
  readonly '~stored'?: v.InferInput<Schema>
}

/**
 * Defines a field type. It returns a function that you call like `field.text`, with settings, a
 * label or a column width.
 *
 * @example
 * const time = defineField({
 *   type: 'time',
 *   input: 'time',
 *   schema: v.pipe(v.string(), v.isoTime()),
 *   read: (value) => value ?? '00:00',
 * })
 * defineTemplate({ name: 'shop', fields: { opens: time('Opens at') } })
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

/**
 * Any JSON that fits the valibot schema in its `schema` setting. Templates get the schema's output.
 * The value is null when the field is empty, or when the stored value no longer fits.
 *
 * @example
 * field.json({ label: 'Sizes', schema: v.array(v.object({ name: v.string(), cm: v.number() })) })
 */
export function json<Schema extends v.GenericSchema>({
  schema,
  ...settings
}: FieldSettings<NoInfer<v.InferInput<Schema>>> & {
  schema: Schema
}): Custom<v.InferOutput<Schema> | null, Schema> {
  return defineField({ type: 'json', schema, read: (value) => value ?? null })(settings)
}

/**
 * The text of a selector, which is checked against the site's fields on each write. The value is a
 * string, and `''` when empty.
 *
 * @example
 * field.selector({ label: 'Pages to list', default: 'template=post, limit=5' })
 */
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
