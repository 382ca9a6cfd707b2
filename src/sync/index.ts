import { parseTagMap } from '../import/markdown.ts'
import type { Queue } from '../jobs/queue.ts'
import type { SyncLink } from '../protocol/operations.ts'
import type { WriteContext } from '../store/database/change-log.ts'
import type { Job, QueueResult } from '../store/database/outbox.ts'
import {
  readSynced,
  readSyncValue,
  replaceClashes,
  retryProblems,
  setSyncValue,
} from '../store/sync.ts'
import { messageOf } from '../utils/errors.ts'
import { applyChanges, type Uploads } from './apply.ts'
import { GitHub, GitHubError, type GitHubSettings } from './github.ts'
import { beginListing, continueListing, type Listing } from './listing.ts'
import { removeOrphans } from './remove.ts'
import { Run } from './run.ts'

type Settings = GitHubSettings & { MEDIA?: R2Bucket }

export interface Sync {
  /** @internal */
  queue(writer: WriteContext, settings: Settings): Queue
  /** @internal */
  branches(settings: Settings, repository: string): Promise<string[]>
  /** @internal Throws for a mapping that is none. */
  checkTags(mappings: readonly string[]): unknown
}

interface Progress {
  /** The request that the listing answers. */
  seq: number
  listing?: Listing
  uploads: Uploads
  /** The end of a rate limit, which even cron has to wait for. */
  pause?: { until: number; message: string }
}

const LISTING_REQUESTS = 10

/** Whether all is done. What a push says is never used: the branch is read as it is now. */
async function advance(
  writer: WriteContext,
  settings: Settings,
  link: SyncLink,
  progress: Progress,
  jobs: readonly Job[],
): Promise<boolean> {
  const { db } = writer
  const github = new GitHub(settings, link.repository)
  const seq = Math.max(...jobs.map((each) => each.seq))
  const isNew = progress.seq !== seq || !progress.listing
  const listing = (!isNew && progress.listing) || beginListing(link)
  const isListing = listing.todo.length > 0
  // A listing that fails is begun again, so that no page is removed because of half of one.
  progress.listing = undefined
  await continueListing(github, link, listing, LISTING_REQUESTS)
  Object.assign(progress, { seq, listing })
  if (listing.todo.length > 0) return false

  if (isListing && jobs.some(({ job }) => job !== 'push')) await retryProblems(db)
  const overwrite = jobs.some(({ job }) => job === 'overwrite')
  const run = new Run(writer, github, link, listing.files, await readSynced(db), overwrite)
  if (isListing) await replaceClashes(db, run.tree.clashes)
  const { outdated, orphaned } = run
  if (outdated.length > 0) await applyChanges(run, settings.MEDIA, progress.uploads)
  else if (orphaned.length > 0) await removeOrphans(run)
  else return true
  const after = new Run(writer, github, link, listing.files, await readSynced(db), overwrite)
  return after.outdated.length + after.orphaned.length === 0
}

async function step(
  writer: WriteContext,
  settings: Settings,
  jobs: readonly Job[],
): Promise<QueueResult> {
  const [link, progress = { seq: 0, uploads: {} }] = await Promise.all([
    readSyncValue<SyncLink>(writer.db, 'link'),
    readSyncValue<Progress>(writer.db, 'progress'),
  ])
  if (!link) return { done: jobs }
  if (progress.pause && progress.pause.until > Date.now())
    return { done: [], error: progress.pause.message }

  let result: QueueResult
  try {
    result = { done: (await advance(writer, settings, link, progress, jobs)) ? jobs : [] }
  } catch (error) {
    const until = error instanceof GitHubError && error.retryAt
    if (until)
      progress.pause = {
        until,
        message: `${error.message} The sync goes on at ${new Date(until).toISOString()}.`,
      }
    result = { done: [], error: until ? progress.pause?.message : messageOf(error) }
  }
  const isDone = result.done === jobs
  if (isDone) {
    const shown = new Set(Object.values(progress.listing?.files ?? {}).map(([sha]) => sha))
    progress.uploads = Object.fromEntries(
      Object.entries(progress.uploads).filter(([sha]) => shown.has(sha)),
    )
    progress.listing = undefined
  }
  await writer.db.write([
    setSyncValue('progress', progress),
    ...(isDone ? [setSyncValue('finished', Date.now())] : []),
  ])
  return result
}

/**
 * Lets a site take pages from a GitHub repository. It is opt-in, since it brings a Markdown
 * parser into the bundle.
 *
 * @example
 * createWorker({ templates, sync: githubSync })
 */
export const githubSync: Sync = {
  queue: (writer, settings) => ({
    name: 'sync',
    jobs: 3,
    rounds: 1,
    work: ({ jobs }) => step({ ...writer, author: 'GitHub' }, settings, jobs),
  }),
  branches: (settings, repository) => new GitHub(settings, repository).branches(),
  checkTags: parseTagMap,
}
