/** What the API says of the site's state, and of imports. */

import * as v from 'valibot'
import { impactEntry } from './impact.ts'
import { timestamp } from './pages.ts'

const names = v.array(v.string())
export const resultSchema = v.object({ result: v.string() })

export const statusSchema = v.object({
  /** Null while D1 is down. */
  pending: v.nullable(v.number()),
  lastError: v.nullable(
    v.object({ lane: v.nullable(v.string()), message: v.string(), at: timestamp }),
  ),
  lanes: v.array(
    v.object({
      name: v.string(),
      pending: v.number(),
      /** It has more jobs than `pending`, which stops at 1,000. */
      hasMore: v.optional(v.boolean()),
      failures: v.number(),
      retryAt: v.nullable(timestamp),
      /** Its module is not in the code, and its jobs wait for that. */
      isOrphaned: v.optional(v.boolean()),
      /** Its webhook answered 410, and gets no more events. */
      isDisabled: v.optional(v.boolean()),
    }),
  ),
  /** The first jobs that were set aside. `page` is empty for a module's. */
  failed: v.array(
    v.object({ lane: v.string(), page: v.string(), message: v.string(), retryAt: timestamp }),
  ),
  missing: v.object({ bindings: names, settings: names, secrets: names }),
  modules: v.array(v.object({ name: v.string(), problems: names, missing: v.optional(names) })),
  siteUrl: v.nullable(v.string()),
  cdn: v.boolean(),
  memory: v.object({ pages: v.number(), bytes: v.number() }),
})
export type SiteStatus = v.InferOutput<typeof statusSchema>

/** The pages of `flexedge check --live`, by who purges them. Nobody purges the control. */
export const PROBES = ['request', 'cron', 'control'] as const
export type Probe = (typeof PROBES)[number]
/** What its image is resized to. */
export const PROBE_WIDTH = 16

export const cronProbeSchema = v.object({ pending: v.number(), error: v.nullable(v.string()) })
export type CronProbe = v.InferOutput<typeof cronProbeSchema>

const findingSchema = v.object({ page: v.string(), path: v.string(), message: v.string() })
export type Finding = v.InferOutput<typeof findingSchema>

export const checkSchema = v.object({
  checked: v.number(),
  findings: v.array(findingSchema),
  next: v.nullable(v.string()),
})
export type Check = v.InferOutput<typeof checkSchema>

export const codeCheckSchema = v.object({
  warnings: names,
  findings: checkSchema.entries.findings,
  next: v.nullable(v.string()),
})
export type CodeCheck = v.InferOutput<typeof codeCheckSchema>

/** What one crawl of a template's pages reads, estimated from `samples` of them. */
const templateCostSchema = v.object({
  template: v.string(),
  pages: v.number(),
  samples: v.number(),
  /** The pages, with their page numbers and a sitemap's parts. */
  urls: v.number(),
  rows: v.number(),
})
export type TemplateCost = v.InferOutput<typeof templateCostSchema>

export const costCheckSchema = v.object({
  templates: v.array(templateCostSchema),
  next: v.nullable(v.string()),
})
export type CostCheck = v.InferOutput<typeof costCheckSchema>

export const importResultSchema = v.object({
  created: v.number(),
  updated: v.number(),
  unchanged: v.number(),
  /** In a dry run, and in a recorded import. */
  changes: v.optional(
    v.array(v.object({ path: v.string(), change: v.picklist(['create', 'update']) })),
  ),
  /** What else happens to a page: it moves, leaves the trash, or loses a restriction. A bystander is not among this request's pages. */
  notes: v.optional(
    v.array(
      v.object({ id: v.number(), path: v.string(), note: v.string(), isBystander: v.boolean() }),
    ),
  ),
  impact: impactEntry,
})
export type ImportResult = v.InferOutput<typeof importResultSchema>

/** The version of a draft that an import makes to schedule a page. It is no later edit. */
export const importedDraft = (importId: number): string => `import-${importId}`

export const importSchema = v.object({
  id: v.number(),
  label: v.string(),
  started: timestamp,
  state: v.picklist(['open', 'finished', 'undone']),
  pages: v.number(),
})
export type Import = v.InferOutput<typeof importSchema>

export const undoSchema = v.object({
  restored: v.number(),
  deleted: v.number(),
  /** In the last step, where it has removed any. */
  redirects: v.optional(v.number()),
  kept: v.array(v.object({ path: v.string(), reason: v.string() })),
  /** What did not come back with a page. */
  notes: v.array(v.object({ path: v.string(), note: v.string() })),
  impact: impactEntry,
  remaining: v.number(),
})
export type Undo = v.InferOutput<typeof undoSchema>
