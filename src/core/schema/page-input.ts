import * as v from 'valibot'
import { limits } from '../config/limits.ts'
import { keyOf, namesOf, pathProblem } from '../url/path.ts'
import { recordSchema, textSchema } from '../utils/json.ts'
import { parseTimestamp, timestampSchema } from '../utils/time.ts'

export const STATUSES = ['published', 'hidden', 'unpublished'] as const
export type Status = (typeof STATUSES)[number]

/**
 * A Valibot schema for a page's path. It accepts a path as people write it, and outputs the
 * normalised path with a trailing slash.
 *
 * @example
 * v.parse(pathSchema, '/docs') // '/docs/'
 */
export const pathSchema = v.pipe(
  v.string(),
  v.startsWith('/', 'Expected a path that starts with "/"'),
  v.rawCheck(({ dataset, addIssue }) => {
    const message = dataset.typed && pathProblem(namesOf(dataset.value))
    if (message) addIssue({ message })
  }),
  v.transform(keyOf),
)

/** Far enough below 2^53 that counting on from any given number stays exact. */
const countSchema = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(2 ** 48))
const timeSchema = v.pipe(timestampSchema, v.transform(parseTimestamp))

export const uidSchema = v.pipe(v.string(), v.regex(/^\w{1,64}$/))
const accessSchema = v.pipe(
  v.array(v.pipe(textSchema, v.maxLength(limits.nameLength)), 'Expected a list such as ["member"]'),
  v.maxLength(limits.grants, `Expected at most ${limits.grants} grants`),
  v.transform((grants) => [...new Set(grants)]),
)

export const pageTargetSchema = v.union(
  [countSchema, pathSchema],
  'Expected the id of a page, or its path such as "/about/"',
)

/** A page as it is written. Its fields are checked later, against its template. */
export const pageSchema = v.strictObject({
  id: v.optional(countSchema),
  /** Only a backup has it, and only a restore reads it. */
  uid: v.optional(uidSchema),
  rev: v.optional(countSchema),
  path: pathSchema,
  template: v.string(),
  title: v.pipe(
    textSchema,
    v.maxLength(limits.titleLength, `Expected at most ${limits.titleLength} characters`),
  ),
  status: v.optional(v.picklist(STATUSES), 'published'),
  /** Without it, a page keeps the one that it has. */
  access: v.optional(accessSchema),
  /** Without it, a page stays as it is for as long as it has an `access`. */
  concealed: v.optional(v.boolean()),
  sort: v.optional(v.pipe(v.number(), v.safeInteger())),
  created: v.optional(timeSchema),
  modified: v.optional(timeSchema),
  published: v.nullish(timeSchema),
  /** A page, by id or path, that this is a translation of. Null unlinks it. Without these two, a page keeps what it has. */
  translationOf: v.nullish(pageTargetSchema),
  outdatedSince: v.nullish(countSchema),
  version: v.optional(countSchema),
  fields: v.optional(recordSchema, () => ({})),
  /** These two are passed over, so that the answer to a write can be sent back. */
  notes: v.optional(v.array(v.unknown())),
  impact: v.optional(v.array(v.unknown())),
})

/** @hidden A write after validation, which only Flexedge's own code sees. */
export type PageInput = v.InferOutput<typeof pageSchema>
