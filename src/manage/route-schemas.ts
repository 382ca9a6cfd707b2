import * as v from 'valibot'

/** A query parameter that is `true` or `false`. */
export const flag = v.pipe(
  v.optional(v.picklist(['true', 'false']), 'false'),
  v.transform((text) => text === 'true'),
)

/** One step through a long list, with the cursor of the next. */
export const stepOf = <Schema extends v.GenericSchema>(
  record: Schema,
): v.GenericSchema<unknown, { records: v.InferOutput<Schema>[]; next: string | null }> =>
  v.object({ records: v.array(record), next: v.nullable(v.string()) })
