/** What the API says of translations. */

import * as v from 'valibot'
import { summarySchema } from './pages.ts'

const versionSchema = v.object({
  ...summarySchema.entries,
  language: v.string(),
  isOriginal: v.boolean(),
  /** The original's last revision that it was in step with. Null while it still is. */
  outdatedSince: v.nullable(v.number()),
})
export type PageInLanguage = v.InferOutput<typeof versionSchema>

export const translationsSchema = v.object({ pages: v.array(versionSchema) })
export type Translations = v.InferOutput<typeof translationsSchema>

export const GAP_STATES = ['missing', 'outdated', 'unpublished'] as const

/** A page whose translation into some language needs work. */
export const gapSchema = v.object({
  id: v.number(),
  path: v.string(),
  title: v.string(),
  state: v.picklist(GAP_STATES),
  translation: v.nullable(v.object({ id: v.number(), path: v.string() })),
})
export type Gap = v.InferOutput<typeof gapSchema>
