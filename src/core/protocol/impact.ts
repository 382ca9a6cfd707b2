/** What a write opens or cuts off. docs/reference/access.md describes each kind. */

import * as v from 'valibot'
import { pageSchema, pageTargetSchema, STATUSES } from '../schema/page-input.ts'

export const IMPACT_KINDS = [
  ...['opened', 'closed', 'removed', 'stillPublic', 'stillRestricted', 'unlockedSibling'],
  ...['translations', 'drafts', 'schedules', 'previewLinks', 'files', 'links', 'module'],
] as const

export const impactSchema = v.object({
  /** The kind of consequence, such as `opened` or `closed`. */
  kind: v.picklist(IMPACT_KINDS),
  /** A sentence that describes it to an editor. */
  message: v.string(),
  /** Up to 100 of the affected pages, each with `id`, `path` and `title`. */
  pages: v.array(
    v.object({
      id: v.number(),
      path: v.string(),
      title: v.string(),
      /** For a page that is left public: with `concealed`, the values that would restrict it. */
      access: v.optional(v.array(v.string())),
      concealed: v.optional(v.boolean()),
    }),
  ),
  /** The number of affected pages. */
  total: v.number(),
})
/**
 * One entry of the impact report: a consequence of a write, with the pages that it affects.
 *
 * @example
 * const report = await ctx.pages.impact([{ id: 1008, access: [] }])
 * const opensPages = report.some(({ kind }) => kind === 'opened')
 */
export type Impact = v.InferOutput<typeof impactSchema>

/** In the answer to a write that has any. */
export const impactEntry = v.optional(v.array(impactSchema))

/** A change to one page that is being considered. */
export const proposalSchema = v.strictObject({
  /**
   * The id of the page to change.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, status: 'hidden' }])
   */
  id: v.pipe(v.number(), v.safeInteger()),
  /**
   * The page's new status.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, status: 'unpublished' }])
   */
  status: v.optional(v.picklist(STATUSES)),
  /**
   * The page's new list of roles. An empty list lifts its own restriction.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, access: ['member'] }])
   */
  access: pageSchema.entries.access,
  /**
   * Whether the page would be concealed.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, access: ['editor'], concealed: true }])
   */
  concealed: pageSchema.entries.concealed,
  /**
   * The id or path of the page's new parent, for a move.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, parent: '/archive/' }])
   */
  parent: v.optional(pageTargetSchema),
  /**
   * Set it to true to assess publishing the page's draft.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, publish: true }])
   */
  publish: v.optional(v.boolean()),
  /**
   * Set it to true to assess trashing or deleting the page.
   *
   * @example
   * await ctx.pages.impact([{ id: 1008, remove: true }])
   */
  remove: v.optional(v.boolean()),
})
/**
 * A change to one page, for which you want the impact report without writing anything. Whatever it
 * does not name stays as it is.
 */
export type Proposal = v.InferOutput<typeof proposalSchema>
