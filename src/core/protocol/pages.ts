/** What the API says of pages. The routes, the editor, the CLI and OpenAPI all take it from here. */

import * as v from 'valibot'
import { focusSchema } from '../media/focus.ts'
import { pageSchema, STATUSES } from '../schema/page-input.ts'
import { recordSchema } from '../utils/json.ts'
import { impactEntry } from './impact.ts'

export const timestamp = v.pipe(v.string(), v.isoTimestamp())
const status = v.picklist(STATUSES)

const identity = {
  /** The page's id, which stays the same when the page moves. */
  id: v.number(),
  /** The page's path, such as `/blog/oak/`. */
  path: v.string(),
  /** The name of its template. */
  template: v.string(),
  /** Its title. */
  title: v.string(),
  /** `published`, `hidden` or `unpublished`. */
  status,
}

export const documentSchema = v.object({
  ...identity,
  /** The page's own grants, without those that it inherits. */
  access: v.array(v.string()),
  /** Present if the page is hidden from visitors without access. */
  concealed: v.optional(v.boolean()),
  /** The number of its current revision. */
  rev: v.number(),
  /** The number by which it is ordered among its siblings. */
  sort: v.number(),
  /** When it was created, in ISO 8601. */
  created: timestamp,
  /** When it was last changed, in ISO 8601. */
  modified: timestamp,
  /** When it was first published, in ISO 8601, or null. */
  published: v.nullable(timestamp),
  /** For a translation, the id of its original. */
  translationOf: v.optional(v.number()),
  /** For a translation whose original has changed, the original's last revision that it matched. */
  outdatedSince: v.optional(v.number()),
  /** The version of its template, if the template has one. */
  version: v.optional(v.number()),
  fields: recordSchema,
  /** In the result of a write, what was removed from the values. */
  notes: v.optional(v.array(v.object({ path: v.string(), message: v.string() }))),
  /** In the result of a write, its impact report. */
  impact: impactEntry,
})
/** @hidden Users know it as `StoredPage`, which also types its fields. */
export type PageDocument = v.InferOutput<typeof documentSchema>

/** A page without its fields, for trees and pickers. */
export const summarySchema = v.object({
  ...identity,
  access: v.array(v.string()),
  concealed: v.optional(v.boolean()),
  /** With `history=true`, of an unpublished page: one of its revisions was public. */
  wasPublished: v.optional(v.boolean()),
  translationOf: v.optional(v.number()),
  children: v.number(),
  /** When its draft was last saved. */
  drafted: v.nullable(timestamp),
  scheduled: v.nullable(timestamp),
  /** Why its scheduled publishing failed. */
  problem: v.nullable(v.string()),
  modified: timestamp,
  /** Those that were asked for. */
  fields: v.optional(recordSchema),
})
export type PageSummary = v.InferOutput<typeof summarySchema>

export const outlineSchema = v.object({
  pages: v.array(summarySchema),
  more: v.boolean(),
  /** Where it was asked for. */
  total: v.optional(v.number()),
})
export type Outline = v.InferOutput<typeof outlineSchema>

/** What a visitor must meet to see a page, the root's rule first. */
export const accessSchema = v.object({
  rules: v.array(
    v.object({
      path: v.string(),
      title: v.string(),
      /** The template that asks for it; null for the page's own `access`. */
      template: v.nullable(v.string()),
      grants: v.array(v.string()),
      concealed: v.optional(v.boolean()),
    }),
  ),
})
export type AccessRules = v.InferOutput<typeof accessSchema>

export const referrersSchema = v.object({
  total: v.number(),
  fields: v.record(v.string(), v.array(v.omit(v.object(identity), ['template']))),
})
export type Referrers = v.InferOutput<typeof referrersSchema>

/** What editors change, and so what a draft holds. */
export const contentSchema = v.object({
  template: v.string(),
  title: pageSchema.entries.title,
  /** The template's version that the fields were written for. By default the current one. */
  version: pageSchema.entries.version,
  fields: recordSchema,
})
export type Content = v.InferOutput<typeof contentSchema>

export const pastContentSchema = v.object({
  ...contentSchema.entries,
  /** The images that it showed and that are gone. They are left out of its fields. */
  deletedImages: v.optional(v.array(v.string())),
})
export type PastContent = v.InferOutput<typeof pastContentSchema>

export const versionSchema = v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/))

const draftSchema = v.object({
  version: versionSchema,
  /** The revision of the page that it was begun from. */
  baseRev: v.number(),
  saved: timestamp,
  author: v.string(),
  content: contentSchema,
  schedule: v.nullable(
    v.object({ at: timestamp, version: versionSchema, problem: v.nullable(v.string()) }),
  ),
})
export type Draft = v.InferOutput<typeof draftSchema>

export const pageWithDraftSchema = v.object({
  page: documentSchema,
  draft: v.nullable(draftSchema),
})
export type PageWithDraft = v.InferOutput<typeof pageWithDraftSchema>

export const revisionSchema = v.object({
  rev: v.number(),
  saved: timestamp,
  author: v.string(),
  status,
})
export type Revision = v.InferOutput<typeof revisionSchema>

export const draftStateSchema = v.object({
  state: v.number(),
  saved: timestamp,
  author: v.string(),
  /** Whether a block or some words went in the step after it. */
  precedesLoss: v.boolean(),
})
export type DraftState = v.InferOutput<typeof draftStateSchema>

export const presenceSchema = v.object({
  /** The names of those who have the page open in other tabs. */
  others: v.array(v.string()),
  rev: v.number(),
  /** Of its draft. */
  version: v.nullable(versionSchema),
})
export type Presence = v.InferOutput<typeof presenceSchema>

export const trashedSchema = v.object({
  id: v.number(),
  path: v.string(),
  title: v.string(),
  /** Itself and its descendants. */
  pages: v.number(),
  trashed: timestamp,
  author: v.string(),
})
export type Trashed = v.InferOutput<typeof trashedSchema>

export const restoredPageSchema = v.object({
  path: v.string(),
  /** The access that it was given, where its new place would have opened it. */
  access: v.optional(v.array(v.string())),
  concealed: v.optional(v.boolean()),
  /** Its pages that are no longer translations, since others have taken their place. */
  unlinked: v.optional(v.array(v.string())),
  impact: impactEntry,
})
export type RestoredPage = v.InferOutput<typeof restoredPageSchema>

export const mediumSchema = v.object({
  id: v.string(),
  url: v.string(),
  /** A small version, for libraries. A file that is no image has none, and no width or height. */
  thumbnail: v.string(),
  type: v.string(),
  width: v.number(),
  height: v.number(),
  bytes: v.number(),
  name: v.string(),
  alt: v.string(),
  /** What the editor offers as its focal point. */
  focus: v.optional(focusSchema),
  created: timestamp,
  /** In the answer to an upload: what to know of it. */
  notes: v.optional(v.array(v.string())),
})
export type Medium = v.InferOutput<typeof mediumSchema>

export const useSchema = v.object({
  ...v.pick(v.object(identity), ['id', 'path', 'title']).entries,
  /** `draft` is for a page that has it only in its draft or its schedule. */
  where: v.picklist(['page', 'draft', 'trash']),
})
export type MediaUse = v.InferOutput<typeof useSchema>
