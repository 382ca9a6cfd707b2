/** What a write opens or cuts off. docs/access.md describes each kind. */

import * as v from 'valibot'
import { pageSchema, pageTargetSchema, STATUSES } from '../schema/page-input.ts'

export const IMPACT_KINDS = [
  ...['opened', 'closed', 'removed', 'stillPublic', 'stillRestricted', 'unlockedSibling'],
  ...['translations', 'drafts', 'schedules', 'previewLinks', 'files', 'links', 'module'],
] as const

export const impactSchema = v.object({
  kind: v.picklist(IMPACT_KINDS),
  message: v.string(),
  /** The first of the pages that it is about. */
  pages: v.array(
    v.object({
      id: v.number(),
      path: v.string(),
      title: v.string(),
      /** These two for a page that is left open: what would close it. */
      access: v.optional(v.array(v.string())),
      concealed: v.optional(v.boolean()),
    }),
  ),
  /** How many there are. */
  total: v.number(),
})
export type Impact = v.InferOutput<typeof impactSchema>

/** In the answer to a write that has any. */
export const impactEntry = v.optional(v.array(impactSchema))

/** A write that is being considered. What it does not name stays. */
export const proposalSchema = v.strictObject({
  id: v.pipe(v.number(), v.safeInteger()),
  status: v.optional(v.picklist(STATUSES)),
  access: pageSchema.entries.access,
  concealed: pageSchema.entries.concealed,
  /** To move it there. */
  parent: v.optional(pageTargetSchema),
  /** To publish its draft. */
  publish: v.optional(v.boolean()),
  /** To trash or delete it. */
  remove: v.optional(v.boolean()),
})
export type Proposal = v.InferOutput<typeof proposalSchema>
