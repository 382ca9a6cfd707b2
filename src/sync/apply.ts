/** Downloads some of the files that have changed, and saves their pages together. */

import { limits, megabytes } from '../config/limits.ts'
import { Unreadable } from '../import/decode.ts'
import { type Folder, toPage } from '../import/file-page.ts'
import { parseTagMap } from '../import/markdown.ts'
import { mentionsIn } from '../import/mentions.ts'
import { identify } from '../media/identify.ts'
import { describeSite } from '../schema/describe.ts'
import { type PageInput, pageSchema } from '../schema/page-input.ts'
import { Validation } from '../schema/validation.ts'
import { atRevisions } from '../store/database/transaction.ts'
import { saveWhatFits } from '../store/editing/save-pages.ts'
import { saveMedia } from '../store/media/media.ts'
import { readStandings, recordSynced, type Standing, type Synced } from '../store/sync.ts'
import { reservePages } from '../store/transfer/imports.ts'
import { lineage, nameOf, pathOf } from '../url/path.ts'
import type { HttpError } from '../utils/errors.ts'
import type { Dependency, Run } from './run.ts'

/** With the listing's, these stay within 50 subrequests and 50 queries. */
const FILES_PER_STEP = 25
const IMAGES_PER_STEP = 5
const BYTES_PER_STEP = 4_000_000

/** The step has uploaded all the images that it may. The file is taken up by the next. */
class Postponed extends Error {}

/** The ids of uploaded images, by their hashes in git. */
export type Uploads = Record<string, string>

function uploader(run: Run, bucket: R2Bucket | undefined, uploads: Uploads): Folder['image'] {
  let left = IMAGES_PER_STEP
  return async (path) => {
    const [sha, size = 0] = run.findImage(path) ?? []
    if (!sha || uploads[sha]) return sha && uploads[sha]
    if (size > limits.uploadBytes)
      throw new Unreadable(`shows ${path}, which is over ${megabytes(limits.uploadBytes)}`)
    if (!bucket) throw new Unreadable('shows an image, which needs the R2 binding MEDIA')
    if (left-- <= 0) throw new Postponed()
    const file = await run.github.blob(sha)
    const id = await identify(file).catch((error: HttpError) => {
      throw new Unreadable(`shows ${path}. ${error.message}`)
    })
    const row = { id, name: nameOf(`/${path}/`), alt: '', bytes: file.length, created: Date.now() }
    await saveMedia(run.writer.db, bucket, row, file)
    uploads[sha] = id
    return id
  }
}

function objection(run: Run, key: string, standing: Standing | undefined): string | undefined {
  const wasOurs = run.synced.get(key)?.pageId != null
  if (run.overwrite || (standing ? standing.isOurs : !wasOurs)) return undefined
  const what = !standing
    ? 'was moved or deleted'
    : wasOurs
      ? 'was edited'
      : 'was not made by the sync'
  return `is not applied, since ${pathOf(key)} ${what}. A sync with "overwrite" applies it.`
}

function nextKeys(run: Run): string[] {
  let bytes = 0
  return run.outdated.slice(0, FILES_PER_STEP).filter((key) => {
    bytes += Math.min(run.files[run.tree.files.get(key) as string]?.[1] ?? 0, limits.documentBytes)
    return bytes <= BYTES_PER_STEP
  })
}

async function download(run: Run, file: string): Promise<Uint8Array | undefined> {
  const [sha, size = 0] = run.files[file] ?? []
  if (size > limits.documentBytes)
    throw new Unreadable(`is over ${megabytes(limits.documentBytes)}`)
  return sha ? run.github.blob(sha) : undefined
}

function toInput(page: unknown): PageInput {
  const validation = new Validation()
  const input = validation.parse(pageSchema, page)
  if (input) return input
  throw new Unreadable(
    `is refused. ${validation.faults[0]?.path}: ${validation.faults[0]?.message}`,
  )
}

export async function applyChanges(
  run: Run,
  bucket: R2Bucket | undefined,
  uploads: Uploads,
): Promise<void> {
  const { writer, link, tree, synced } = run
  const keys = nextKeys(run)
  const standings = await readStandings(writer.db, keys)
  const upload = uploader(run, bucket, uploads)
  const shared = {
    templates: describeSite(writer.db.site).templates,
    template: link.template,
    tags: parseTagMap(link.tags),
  }
  const candidates: { input: PageInput; sources: Dependency[] }[] = []
  const settled: Synced[] = []

  const rowFor = (
    key: string,
    sources: readonly Dependency[],
    problem: string | null = null,
  ): Synced => {
    // A page may fail for want of its parent, so it is tried again when that changes.
    const above = lineage(key).map((each): Dependency => `file ${tree.files.get(each)}`)
    const { pageId = null, rev = null } = synced.get(key) ?? {}
    const file = tree.files.get(key) as string
    return {
      key,
      file,
      pageId,
      rev,
      sources: run.describe([...sources, ...(problem ? above : [])]),
      problem: problem && `It ${problem}`,
    }
  }

  const wanted = keys.flatMap((key) => {
    const file = tree.files.get(key) as string
    const standing = standings.find((each) => each.key === key)
    const sources: Dependency[] = [`file ${file}`, 'options']
    const problem = objection(run, key, standing)
    // A folder asks only that there be a page.
    if (file.endsWith('/') && standing && !standing.isOurs)
      settled.push({ ...rowFor(key, sources), pageId: null })
    else if (problem) settled.push(rowFor(key, sources, problem))
    else return { key, file, sources }
    return []
  })

  for (const { key, file, sources } of wanted) {
    const tracked =
      <T>(kind: 'page' | 'image', find: (path: string) => T) =>
      (path: string): T => {
        sources.push(`${kind} ${path}`)
        return find(path)
      }
    const note = (message: string): void => console.warn(`${file}: ${message}`)
    const folder = {
      ...shared,
      note,
      page: tracked('page', run.findPage),
      image: tracked('image', upload),
    }
    try {
      candidates.push({
        input: toInput(await toPage(key, file, await download(run, file), folder)),
        sources,
      })
    } catch (error) {
      if (error instanceof Postponed) break
      if (!(error instanceof Unreadable)) throw error
      settled.push(rowFor(key, sources, error.message))
    }
  }

  const upcoming = [...new Set(mentionsIn(candidates.map(({ input }) => input.fields)))]
    .filter((target) => typeof target === 'string')
    .filter((key) => tree.files.has(key))
  await reservePages(
    writer.db,
    upcoming.map((path) => ({ path })),
  )
  const refused = await saveWhatFits(writer, candidates, (fitting) => ({
    importing: true,
    precondition: atRevisions(standings),
    also: (writes, all) =>
      recordSynced(
        all.map((write, index) => ({
          ...rowFor(write.record.key, fitting[index]?.sources ?? []),
          pageId: write.record.id,
          rev: (writes.includes(write) ? write.record : write.previous)?.rev ?? null,
        })),
      ),
  }))
  for (const [{ input, sources }, message] of refused)
    settled.push(rowFor(input.path, sources, `is refused. ${message}`))
  if (settled.length > 0) await writer.db.write(recordSynced(settled))
}
