/** A change to many pages, a step at a time. */

import * as v from 'valibot'
import { limits } from '../config/limits.ts'
import { pageSchema } from '../schema/page-input.ts'
import { recordSchema } from '../utils/json.ts'
import { impactEntry } from './impact.ts'

const id = v.pipe(v.number(), v.safeInteger())

const some = <Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<v.InferOutput<v.StrictObjectSchema<Entries, undefined>>[]> =>
  v.pipe(v.array(v.strictObject(entries)), v.maxLength(limits.bulkPages)) as never

/** A page that has a `rev` is refused unless it is still at that revision. */
const page = { id, rev: v.optional(id) }

export const bulkSchema = v.variant('action', [
  v.strictObject({ action: v.picklist(['publish', 'unpublish']), pages: some(page) }),
  v.strictObject({ action: v.literal('set'), pages: some({ ...page, fields: recordSchema }) }),
  v.strictObject({
    action: v.literal('restrict'),
    pages: some({
      ...page,
      access: v.unwrap(pageSchema.entries.access),
      concealed: pageSchema.entries.concealed,
    }),
  }),
  /** Back to the revision `to`. What the page has now becomes its draft. */
  v.strictObject({ action: v.literal('revert'), pages: some({ ...page, to: id }) }),
  /** Below `parent`, at `sort` or else last. One that has `from` is refused unless it is still below that page. */
  v.strictObject({
    action: v.literal('move'),
    pages: some({ ...page, parent: id, sort: pageSchema.entries.sort, from: v.optional(id) }),
  }),
  v.strictObject({ action: v.literal('trash'), pages: some(page) }),
])
export type Bulk = v.InferOutput<typeof bulkSchema>

const refusalSchema = v.object({ id, title: v.string(), problem: v.string() })
export type Refusal = v.InferOutput<typeof refusalSchema>

export const bulkResultSchema = v.object({
  changed: v.array(id),
  /** They were so already. A page that is in none of the three lists did not fit in this step. */
  unchanged: v.array(id),
  refused: v.array(refusalSchema),
  /** The request that takes this one back. `trash` has none, since each branch is restored by itself. */
  undo: v.optional(bulkSchema),
  impact: impactEntry,
})
export type BulkResult = v.InferOutput<typeof bulkResultSchema>

export const replacedSchema = v.object({
  /** How many pages or drafts had it. */
  changed: v.number(),
  refused: v.array(refusalSchema),
  next: v.nullable(id),
})
export type Replaced = v.InferOutput<typeof replacedSchema>
