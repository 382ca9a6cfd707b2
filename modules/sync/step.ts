/** One step of a sync, within one invocation's quotas. */

import type { ModuleContext } from 'flexedge/core'
import type { FileFacts } from 'flexedge/import'
import { FileTree } from 'flexedge/import'
import { applyChanges, type Uploads } from './apply.ts'
import { readLink } from './control.ts'
import { GitHub, GitHubError } from './github.ts'
import type { Link } from './link.ts'
import { beginListing, continueListing, type Listing } from './listing.ts'
import { removeOrphans } from './remove.ts'
import { Run } from './run.ts'
import { endScan, scan } from './scan.ts'
import {
  readOrigins,
  readSynced,
  readValue,
  replacePageless,
  retryProblems,
  setValue,
} from './tables.ts'

type Jobs = readonly { data: string; version: number }[]

interface Progress {
  /** The request that the listing answers. */
  seq: number
  listing?: Listing
  /** Whether the listing's tree has been made once. */
  isPlanned?: boolean
  uploads: Uploads
  /** The end of a rate limit, which even cron has to wait for. */
  pause?: { until: number; message: string }
}

const LISTING_REQUESTS = 10

async function treeOf(
  { db, pages, schema }: ModuleContext,
  { path, folder, exclude }: Link,
  files: readonly string[],
  facts: ReadonlyMap<string, FileFacts>,
): Promise<FileTree> {
  const { languages } = schema()
  const above = languages
    ? Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))
    : []
  const [origins, ...translations] = await Promise.all([
    readOrigins(db),
    ...above.map(
      async (key) => [key, (await pages.translations(key)).map((page) => page.path)] as const,
    ),
  ])
  const present = new Set(files)
  return new FileTree(files, path, {
    languages,
    facts,
    name: folder.split('/').at(-1),
    translations: new Map(translations),
    exclude,
    isTaken(key, stem) {
      const origin = origins.get(key)
      // The page of another file that is still there is not free.
      return (
        origin !== undefined &&
        (!present.has(origin) ||
          ['.', '/'].some((end) => origin.normalize().startsWith(stem.normalize() + end)))
      )
    },
  })
}

/** Whether all is done. What a push says is never used: the branch is read as it is now. */
async function advance(
  ctx: ModuleContext,
  link: Link,
  progress: Progress,
  jobs: Jobs,
): Promise<boolean> {
  const { db } = ctx
  const github = new GitHub(ctx.env, link.repository)
  const seq = Math.max(...jobs.map(({ version }) => version))
  const isNew = progress.seq !== seq || !progress.listing
  const listing = (!isNew && progress.listing) || beginListing(link)
  if (listing.todo.length > 0) progress.isPlanned = false
  // A listing that fails is begun again, so that no page is removed because of half of one.
  progress.listing = undefined
  await continueListing(github, link, listing, LISTING_REQUESTS)
  Object.assign(progress, { seq, listing })
  if (listing.todo.length > 0) return false

  const facts = await scan(db, github, link, listing.files)
  if (!facts) return false
  const tree = await treeOf(ctx, link, Object.keys(listing.files), facts)
  const retries = jobs.some(({ data }) => data !== 'push')
  if (!progress.isPlanned)
    await db.write([...(retries ? [retryProblems()] : []), ...replacePageless(tree)])
  progress.isPlanned = true
  const overwrite = jobs.some(({ data }) => data === 'overwrite')
  const look = async (): Promise<Run> =>
    new Run({ ctx, github, link, tree, files: listing.files, overwrite }, await readSynced(db))
  const run = await look()
  if (run.outdated.length > 0) await applyChanges(run, progress.uploads)
  else if (run.orphaned.length > 0) await removeOrphans(run)
  else return true

  const after = await look()
  return after.outdated.length + after.orphaned.length === 0
}

/** Forgets the listing, and the uploads that it no longer has. */
async function finish({ db }: ModuleContext, progress: Progress): Promise<void> {
  await db.write(endScan(Object.keys(progress.listing?.files ?? {})))
  const shown = new Set(Object.values(progress.listing?.files ?? {}).map(([sha]) => sha))
  progress.uploads = Object.fromEntries(
    Object.entries(progress.uploads).filter(([sha]) => shown.has(sha)),
  )
  progress.listing = undefined
}

export async function step(jobs: Jobs, ctx: ModuleContext): Promise<boolean> {
  const [link, progress = { seq: 0, uploads: {} }] = await Promise.all([
    readLink(ctx),
    readValue<Progress>(ctx.db, 'progress'),
  ])
  if (!link) return true
  if (progress.pause && progress.pause.until > Date.now()) throw new Error(progress.pause.message)

  let isDone = false
  try {
    isDone = await advance(ctx, link, progress, jobs)
    if (isDone) await finish(ctx, progress)
    return isDone
  } catch (error) {
    if (!(error instanceof GitHubError && error.retryAt)) throw error
    const message = `${error.message} The sync goes on at ${new Date(error.retryAt).toISOString()}.`
    progress.pause = { until: error.retryAt, message }
    throw new Error(message, { cause: error })
  } finally {
    await ctx.db.write([
      setValue('progress', progress),
      ...(isDone ? [setValue('finished', Date.now())] : []),
    ])
  }
}
