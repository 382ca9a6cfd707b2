/** Downloads some of the files that have changed, and saves their pages together. */

import {
  checkSize,
  type Folder,
  ParseError,
  parseKeyMap,
  parseTagMap,
  toPage,
} from 'flexedge/import'
import { HttpError } from 'flexedge/module'
import { Postponed } from './github.ts'
import type { Dependency, Run } from './run.ts'
import type { Candidate } from './save.ts'
import { savePages } from './save.ts'
import { readScanned, someOf } from './scan.ts'
import { recordSynced, type Synced } from './tables.ts'

/** These stay within an invocation's 50 queries, and its memory. */
const IMAGES_PER_STEP = 5
const BYTES_PER_STEP = 4_000_000

/** By their hashes in git: the ids of uploaded files, or why they were refused, so that none is fetched twice. */
export type Uploads = Record<string, string | { problem: string }>

function uploader(run: Run, uploads: Uploads): Folder['upload'] {
  let left = IMAGES_PER_STEP
  return async (path) => {
    const [sha = '', size = 0] = run.files[path] ?? []
    if (!uploads[sha]) {
      checkSize(size, path)
      if (!run.ctx.env.MEDIA)
        throw new ParseError('shows an image, which needs the R2 binding MEDIA')
      if (left-- <= 0) throw new Postponed()
      uploads[sha] = await run.ctx
        .upload(await run.github.blob(sha), { name: path.split('/').at(-1) })
        .then(
          ({ id }) => id,
          (error) =>
            error instanceof HttpError && error.status < 500
              ? { problem: error.message }
              : Promise.reject(error),
        )
    }
    const upload = uploads[sha]
    if (typeof upload !== 'string') throw new ParseError(`shows ${path}. ${upload.problem}`)
    return upload
  }
}

function objection(
  run: Run,
  key: string,
  page: { path: string; isUntouched: boolean } | null,
): string | undefined {
  const wasOurs = run.synced.get(key)?.pageId != null
  if (run.overwrite || (page ? page.isUntouched : !wasOurs)) return undefined
  const what = !page ? 'was moved or deleted' : wasOurs ? 'was edited' : 'was not made by the sync'
  return `is not applied, since ${page?.path ?? key} ${what}. A sync with "overwrite" applies it.`
}

async function download(run: Run, file: string): Promise<Uint8Array | undefined> {
  const [sha, size = 0] = run.files[file] ?? []
  checkSize(size)
  return sha ? run.github.blob(sha) : undefined
}

function rowFor(run: Run, key: string, sources: readonly Dependency[], problem?: string): Synced {
  // A page may fail for want of its parent, so it is tried again when that changes.
  const above = problem ? run.tree.filesDownTo(key).map((file): Dependency => `file ${file}`) : []
  const { pageId = null, rev = null } = run.synced.get(key) ?? {}
  return {
    key,
    file: run.tree.files.get(key) as string,
    pageId,
    rev,
    sources: run.describe([...sources, ...above]),
    problem: problem ? `It ${problem}` : null,
  }
}

/** What a file's page is made with. Whatever is asked of it joins the page's `sources`. */
function folderFor(
  run: Run,
  key: string,
  sources: Dependency[],
  notes: Set<string>,
): Omit<Folder, 'upload'> {
  const { link, tree } = run
  const tracked = <T>(source: Dependency, value: T): T => {
    sources.push(source)
    return value
  }
  return {
    ...tracked(`place ${key}`, tree.placementOf(key)),
    site: run.site,
    tags: parseTagMap(link.tags),
    keys: parseKeyMap(link.keys ?? []),
    page: (path) => tracked(`page ${path}`, tree.findPage(path, key)),
    anchor: (page, fragment) =>
      tracked(`anchor ${page}#${fragment}`, tree.findAnchor(page, fragment)),
    file: (path) => tracked(`image ${path}`, tree.findFile(path)),
    note: (_kind, message, line) => notes.add(line ? `Line ${line}: ${message}` : message),
  }
}

export async function applyChanges(run: Run, uploads: Uploads): Promise<void> {
  const { ctx, link, tree } = run
  const fileAt = (key: string): string => tree.files.get(key) as string
  const keys = someOf(run.outdated, (key) => run.files[fileAt(key)]?.[1] ?? 0, BYTES_PER_STEP)
  const [current, scanned] = await Promise.all([
    run.compare(keys),
    readScanned(ctx.db, keys.map(fileAt)),
  ])
  const upload = uploader(run, uploads)
  const candidates: Candidate[] = []
  const settled: Synced[] = []

  const wanted = keys.flatMap((key, index) => {
    const file = fileAt(key)
    const page = current[index] ?? null
    const sources: Dependency[] = [`file ${file}`, 'options']
    const problem = objection(run, key, page)
    // A folder asks only that there be a page.
    if (file.endsWith('/') && page && !page.isUntouched)
      settled.push({ ...rowFor(run, key, sources), pageId: null })
    else if (problem) settled.push(rowFor(run, key, sources, problem))
    else
      return {
        key,
        file,
        sources,
        parent: key.replace(/[^/]+\/$/, ''),
        original: tree.placementOf(key).original,
      }
    return []
  })
  // A file that names no template has its original's, or one that its parent takes.
  const related = new Set(wanted.flatMap(({ parent, original }) => [parent, original ?? []].flat()))
  const templates = new Map<unknown, string | undefined>(
    await Promise.all(
      Array.from(related, async (key) => [key, (await ctx.pages.get(key))?.template] as const),
    ),
  )

  for (const { key, file, sources, parent, original } of wanted) {
    const notes = new Set<string>()
    const folder = {
      ...folderFor(run, key, sources, notes),
      upload,
      template: templates.get(original) ?? link.template,
      parentTemplate: parent === key ? undefined : templates.get(parent),
    }
    try {
      const made = await toPage(key, file, scanned.get(file) ?? (await download(run, file)), folder)
      if (made.publishAt) {
        sources.push(`due ${made.publishAt}`)
        notes.add('The first sync after that date publishes it')
      }
      templates.set(key, String(made.page.template))
      candidates.push({
        ...made,
        notes,
        row: rowFor(run, key, sources),
        refused: (problem) => rowFor(run, key, sources, problem),
      })
    } catch (error) {
      if (error instanceof Postponed) break
      if (!(error instanceof ParseError)) throw error
      settled.push(rowFor(run, key, sources, error.message))
    }
  }
  settled.push(
    ...(await savePages(
      run,
      candidates,
      current.filter((page) => page !== null),
    )),
  )
  if (settled.length > 0) await ctx.db.write([recordSynced(settled)])
}
