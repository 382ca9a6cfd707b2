/** One step of a sync, within one invocation's quotas. */

import type { FileMetadata } from 'flexedge/import'
import { FileTree } from 'flexedge/import'
import type { ModuleContext } from 'flexedge/module'
import { applyChanges, type Uploads } from './apply.ts'
import { readLink } from './control.ts'
import { GitHub, GitHubError, type Repository } from './github.ts'
import type { Link } from './link.ts'
import { beginListing, continueListing, type Listing } from './listing.ts'
import { locate } from './locate.ts'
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
import { tokenFingerprint } from './token.ts'

type Jobs = readonly { data: string; version: number }[]

interface Progress {
  /** The request that the listing answers. */
  seq: number
  listing?: Listing
  /** Whether the listing's tree has been made once. */
  isPlanned?: boolean
  uploads: Uploads
  /** The end of a rate limit, which even cron has to wait for. Another token has a limit of its own. */
  pause?: { until: number; message: string; fingerprint?: string }
}

const LISTING_REQUESTS = 10

const newestOf = (jobs: Jobs): number => Math.max(...jobs.map(({ version }) => version))

/** The listing to go on with, unless a request has come since it was begun. */
const listingFor = (jobs: Jobs, { seq, listing }: Progress): Listing | undefined =>
  seq === newestOf(jobs) ? listing : undefined

async function treeOf(
  { db, pages, schema }: ModuleContext,
  { path, folder, exclude }: Link,
  files: readonly string[],
  metadata: ReadonlyMap<string, FileMetadata>,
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
    metadata,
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
  github: GitHub,
  link: Link,
  progress: Progress,
  jobs: Jobs,
): Promise<boolean> {
  const { db } = ctx
  const listing = listingFor(jobs, progress) ?? beginListing(link)
  if (listing.todo.length > 0) progress.isPlanned = false
  // A listing that fails is begun again, so that no page is removed because of half of one.
  progress.listing = undefined
  await continueListing(github, link, listing, LISTING_REQUESTS)
  Object.assign(progress, { seq: newestOf(jobs), listing })
  if (listing.todo.length > 0) return false

  const metadata = await scan(db, github, link, listing.files)
  if (!metadata) return false
  const tree = await treeOf(ctx, link, Object.keys(listing.files), metadata)
  const retries = jobs.some(({ data }) => data === 'retry' || data === 'overwrite')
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
  const [link, repository, progress = { seq: 0, uploads: {} }, fingerprint] = await Promise.all([
    readLink(ctx),
    readValue<Repository>(ctx.db, 'repository'),
    readValue<Progress>(ctx.db, 'progress'),
    tokenFingerprint(ctx.env),
  ])
  if (!link) return true
  const { pause } = progress
  if (pause && pause.until > Date.now() && pause.fingerprint === fingerprint)
    throw new Error(pause.message)

  // A step that ran while the link was changed may have left the id of the repository before.
  const known =
    repository?.name.toLowerCase() === link.repository.toLowerCase() ? repository : undefined
  const github = new GitHub(ctx.env, link.repository, known?.id)
  let isDone = false
  try {
    if (!known || !listingFor(jobs, progress)) await locate(ctx, github, link, known)
    if (jobs.every(({ data }) => data === 'locate')) return true
    isDone = await advance(ctx, github, link, progress, jobs)
    if (isDone) await finish(ctx, progress)
    return isDone
  } catch (error) {
    if (!(error instanceof GitHubError && error.retryAt)) throw error
    const message = `${error.message} The sync goes on at ${new Date(error.retryAt).toISOString()}.`
    progress.pause = { until: error.retryAt, message, fingerprint }
    throw new Error(message, { cause: error })
  } finally {
    await ctx.db.write([
      setValue('progress', progress),
      ...(isDone ? [setValue('finished', Date.now())] : []),
    ])
  }
}
