/** A site's first content, and its samples. */

import * as v from 'valibot'
import { undoSchema } from './operations.ts'

export const seedStateSchema = v.object({
  /** What may be loaded now: the content into an empty site, the samples until someone writes to it. */
  next: v.nullable(v.picklist(['content', 'samples'])),
  /** Whether there are samples to remove. */
  hasSamples: v.boolean(),
  /** Once true, samples are never loaded again. */
  hadSamples: v.boolean(),
  /** For an admin, while there is a `next`: the folder of static files to load it from. */
  source: v.optional(v.string()),
})
export type SeedState = v.InferOutput<typeof seedStateSchema>

/** The list of a site's first content. */
export interface SeedIndex {
  hasSamples: boolean
  /** The files in site/media. `sampleId` is the id of one that only the samples use. */
  media: { name: string; sampleId?: string }[]
}

/** The folder's index.json. Each file is in parts, since a static file has at most 25 MiB. */
export interface PublishedSeed extends SeedIndex {
  /** By their paths in `site/`. */
  parts: Record<string, string[]>
}

const pageSchema = v.object({ id: v.number(), path: v.string(), title: v.string() })

export const samplesSchema = v.object({
  /** The sample pages that would be deleted. */
  deleted: v.array(pageSchema),
  /** The pages that would return to what they were before the samples. */
  restored: v.array(pageSchema),
  /** `lostLinks` has the ids of the deleted pages that one links to. */
  kept: v.array(
    v.object({ ...pageSchema.entries, reason: v.string(), lostLinks: v.array(v.number()) }),
  ),
  /** How many images and files would leave the library. */
  media: v.number(),
})
export type Samples = v.InferOutput<typeof samplesSchema>

export const removedSamplesSchema = v.object({ ...undoSchema.entries, media: v.number() })
export type RemovedSamples = v.InferOutput<typeof removedSamplesSchema>
