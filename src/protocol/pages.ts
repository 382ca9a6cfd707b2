/** What the API says of pages. The routes, the editor, the CLI and OpenAPI all take it from here. */
import * as v from 'valibot'
import { pageSchema, STATUSES } from '../schema/page-input.ts'
import { recordSchema } from '../schema/values.ts'

export const moment = v.pipe(v.string(), v.isoTimestamp())
const status = v.picklist(STATUSES)

const identity = {
  id: v.number(),
  path: v.string(),
  template: v.string(),
  title: v.string(),
  status,
}

export const documentSchema = v.object({
  ...identity,
  rev: v.number(),
  sort: v.number(),
  created: moment,
  modified: moment,
  fields: recordSchema,
})
export type PageDocument = v.InferOutput<typeof documentSchema>

/** A page without its fields, for trees and pickers. */
export const summarySchema = v.object({
  ...identity,
  children: v.number(),
  /** When its draft was last saved. */
  drafted: v.nullable(moment),
  scheduled: v.nullable(moment),
  /** Why its scheduled publishing failed. */
  problem: v.nullable(v.string()),
})
export type PageSummary = v.InferOutput<typeof summarySchema>

export const outlineSchema = v.object({ pages: v.array(summarySchema), more: v.boolean() })
export type Outline = v.InferOutput<typeof outlineSchema>

export const referrersSchema = v.object({
  total: v.number(),
  fields: v.record(v.string(), v.array(v.omit(v.object(identity), ['template']))),
})
export type Referrers = v.InferOutput<typeof referrersSchema>

/** What editors change, and so what a draft holds. */
export const contentSchema = v.object({
  template: v.string(),
  title: pageSchema.entries.title,
  fields: recordSchema,
})
export type Content = v.InferOutput<typeof contentSchema>

export const versionSchema = v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/))

const draftSchema = v.object({
  version: versionSchema,
  /** The revision of the page that it was begun from. */
  baseRev: v.number(),
  saved: moment,
  author: v.string(),
  content: contentSchema,
  schedule: v.nullable(
    v.object({ at: moment, version: versionSchema, problem: v.nullable(v.string()) }),
  ),
})
export type Draft = v.InferOutput<typeof draftSchema>

export const workSchema = v.object({ page: documentSchema, draft: v.nullable(draftSchema) })
export type Work = v.InferOutput<typeof workSchema>

export const revisionSchema = v.object({
  rev: v.number(),
  saved: moment,
  author: v.string(),
  status,
})
export type Revision = v.InferOutput<typeof revisionSchema>

export const trashedSchema = v.object({
  id: v.number(),
  path: v.string(),
  title: v.string(),
  /** Itself and its descendants. */
  pages: v.number(),
  trashed: moment,
  author: v.string(),
})
export type Trashed = v.InferOutput<typeof trashedSchema>

export const mediumSchema = v.object({
  id: v.string(),
  url: v.string(),
  /** A small version, for libraries. */
  thumbnail: v.string(),
  type: v.string(),
  width: v.number(),
  height: v.number(),
  bytes: v.number(),
  name: v.string(),
  alt: v.string(),
  created: moment,
})
export type Medium = v.InferOutput<typeof mediumSchema>
