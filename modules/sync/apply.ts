/** Downloads some of the files that have changed, and saves their pages together. */
import { HttpError } from 'flexedge/core'
import { checkSize, type Folder, parseTagMap, toPage, Unreadable } from 'flexedge/import'
import { AUTHOR, type Dependency, type Run } from './run.ts'
import { recordSynced, type Synced } from './tables.ts'

/** With the listing's, these stay within 50 subrequests and 50 queries. */
const FILES_PER_STEP = 25
const IMAGES_PER_STEP = 5
const BYTES_PER_STEP = 4_000_000

/** The step has uploaded all the images that it may. The file is taken up by the next. */
class Postponed extends Error {}

/** The ids of uploaded images, by their hashes in git. */
export type Uploads = Record<string, string>

function uploader(run: Run, uploads: Uploads): Folder['image'] {
  let left = IMAGES_PER_STEP
  return async (path) => {
    const [sha, size = 0] = run.findImage(path) ?? []
    if (!sha || uploads[sha]) return sha && uploads[sha]
    checkSize(size, path)
    if (!run.ctx.env.MEDIA) throw new Unreadable('shows an image, which needs the R2 binding MEDIA')
    if (left-- <= 0) throw new Postponed()
    const { id } = await run.ctx
      .upload(await run.github.blob(sha), { name: path.split('/').at(-1) })
      .catch((error) => {
        throw error instanceof HttpError ? new Unreadable(`shows ${path}. ${error.message}`) : error
      })
    uploads[sha] = id
    return id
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

/** The first is always taken, so that one which is too large gets reported. */
function nextKeys(run: Run): string[] {
  let bytes = 0
  return run.outdated.slice(0, FILES_PER_STEP).filter((key, index) => {
    bytes += run.files[run.tree.files.get(key) as string]?.[1] ?? 0
    return index === 0 || bytes <= BYTES_PER_STEP
  })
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

export async function applyChanges(run: Run, uploads: Uploads): Promise<void> {
  const { ctx, link, tree } = run
  const keys = nextKeys(run)
  const current = await run.compare(keys)
  const upload = uploader(run, uploads)
  const shared = {
    templates: ctx.schema().templates,
    template: link.template,
    tags: parseTagMap(link.tags),
  }
  const candidates: { key: string; page: Record<string, unknown>; sources: Dependency[] }[] = []
  const settled: Synced[] = []

  const wanted = keys.flatMap((key, index) => {
    const file = tree.files.get(key) as string
    const page = current[index] ?? null
    const sources: Dependency[] = [`file ${file}`, 'options']
    // Its original may come later.
    if (tree.languageOf(key).plainFile !== file) sources.push(`page ${file}`)
    const problem = objection(run, key, page)
    // A folder asks only that there be a page.
    if (file.endsWith('/') && page && !page.isUntouched)
      settled.push({ ...rowFor(run, key, sources), pageId: null })
    else if (problem) settled.push(rowFor(run, key, sources, problem))
    else return { key, file, sources }
    return []
  })

  // A translation that names no template has its original's.
  const originals = await Promise.all(
    wanted
      .flatMap(({ key }) => tree.languageOf(key).original ?? [])
      .map((key) => ctx.pages.get(key)),
  )
  const templateAt = (key: string | undefined): string | undefined =>
    (
      candidates.find((each) => each.key === key)?.page ??
      originals.find((page) => page && key === page.path.replace(/\/?$/, '/'))
    )?.template as string | undefined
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
      ...tree.languageOf(key),
      template: templateAt(tree.languageOf(key).original) ?? link.template,
      page: tracked('page', (path) => tree.findPage(path, key)),
      image: tracked('image', upload),
    }
    try {
      candidates.push({
        key,
        sources,
        page: await toPage(key, file, await download(run, file), folder),
      })
    } catch (error) {
      if (error instanceof Postponed) break
      if (!(error instanceof Unreadable)) throw error
      settled.push(rowFor(run, key, sources, error.message))
    }
  }

  const results = await ctx.pages.import(
    candidates.map(({ page }) => page),
    {
      author: AUTHOR,
      expected: current.filter((page) => page !== null),
      upcoming: tree.files.keys(),
      with: (saved) => [
        recordSynced(
          candidates.flatMap(({ key, sources }, index) => {
            const page = saved.get(index)
            return page ? { ...rowFor(run, key, sources), pageId: page.id, rev: page.rev } : []
          }),
        ),
      ],
    },
  )
  for (const [index, { key, sources }] of candidates.entries()) {
    const result = results[index]
    if (result && 'problem' in result)
      settled.push(rowFor(run, key, sources, `is refused. ${result.problem}`))
  }
  if (settled.length > 0) await ctx.db.write([recordSynced(settled)])
}
