/** What the API says of the redirects that editors manage. */

import * as v from 'valibot'
import { textSchema } from '../utils/json.ts'

export const REDIRECT_STATUSES = [301, 302, 303, 307, 308, 410] as const

const address = v.pipe(textSchema, v.trim(), v.maxLength(2_048))

export const newRedirectSchema = v.strictObject({
  /** A path with any query, or a prefix such as `/old/*`. */
  from: address,
  /** A page by its id or path, or any address. Absent for 410. */
  to: v.nullish(v.union([address, v.pipe(v.number(), v.safeInteger())])),
  status: v.optional(
    v.picklist(REDIRECT_STATUSES, `Expected one of ${REDIRECT_STATUSES.join(', ')}`),
    301,
  ),
})
export type NewRedirect = v.InferOutput<typeof newRedirectSchema>

export const redirectSchema = v.object({
  id: v.number(),
  from: v.string(),
  to: v.nullable(v.string()),
  status: v.number(),
  /** It leads to a page that is unpublished or gone, and so does nothing. */
  isBroken: v.optional(v.boolean()),
})
export type Redirect = v.InferOutput<typeof redirectSchema>

export const savedRedirectsSchema = v.object({
  saved: v.number(),
  notes: v.array(v.object({ path: v.string(), message: v.string() })),
})
export type SavedRedirects = v.InferOutput<typeof savedRedirectsSchema>
