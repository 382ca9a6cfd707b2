import { createHash } from 'node:crypto'
import { limits, megabytes } from '../../core/config/limits.ts'
import { ParseError } from '../../core/media/decode.ts'
import { fileExtension } from '../../core/media/detect-file.ts'
import { hashOf, identify } from '../../core/media/identify.ts'
import type { Note } from '../../core/protocol/import-notes.ts'
import { keyOf, namesOf, pathOf } from '../../core/url/path.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { Failure } from '../../core/utils/failure.ts'
import { checkSize } from './file-size.ts'
import type { WrittenPage, WrittenRedirect } from './written-page.ts'
import { keyAt } from './written-page.ts'

export interface ImageFile {
  id: string
  details: { name: string; alt?: string; focus?: string; created?: string; restricted?: string }
  read(): Uint8Array | Promise<Blob>
}

export interface Schedule {
  path: string
  at: string
}

/** What is to be imported, whatever its format. */
export interface ImportSource {
  /** The same for the same files, by which an import that was cut short is found again. */
  fingerprint: string
  /** All its pages. */
  index: { path: string; id?: number; template?: string }[]
  /** Parents first. */
  pages(): Iterable<WrittenPage> | AsyncIterable<WrittenPage>
  images(): Iterable<ImageFile> | AsyncIterable<ImageFile>
  /** What is not carried over, where there is no place or kind to it. */
  notes: string[]
  /** The rest of that. It is complete once `pages` has been read through. */
  report?: Note[]
  redirects?: WrittenRedirect[]
  schedules?: Schedule[]
  lenient?: boolean
  /** For a backup: whether it is of the site that it goes to, or of one that began as the same, and its highest id. */
  backup?: { ownBackup: boolean; lastId: number }
  /** The file that a page comes from, for messages. */
  fileOf?(path: string): string | undefined
  /** For a dry run: what `finish` would do. */
  forecast?: string[]
  /** These two write what it has besides pages, before and after them. */
  begin?(): Promise<void>
  /** Returns false where a part that its notes name could not be written. */
  finish?(id: number): Promise<boolean>
}

export function sourceOf(
  given: readonly WrittenPage[],
  notes: string[] = [],
  images: Iterable<ImageFile> = [],
): ImportSource {
  const pages = given.toSorted((a, b) => namesOf(a.path).length - namesOf(b.path).length)
  const hash = createHash('sha256')
  for (const page of pages) hash.update(JSON.stringify(page))
  const files = [...images]
  return {
    fingerprint: hash.digest('hex'),
    index: pages.map(({ path, id, template }) => ({
      path,
      id: id as number | undefined,
      template: typeof template === 'string' ? template : undefined,
    })),
    pages: () => pages,
    images: () => files,
    notes,
  }
}

/** The id that the site will give to an image or another file. */
async function mediaId(bytes: Uint8Array, name: string): Promise<string> {
  const extension = fileExtension(bytes, name)
  if (extension && bytes.length > limits.fileBytes)
    throw new ParseError(`shows ${name}, which is over ${megabytes(limits.fileBytes)}`)
  if (extension) return `${await hashOf(bytes)}-${bytes.length}.${extension}`
  checkSize(bytes.length, name)
  return identify(bytes).catch((error) =>
    Promise.reject(new ParseError(`shows ${name}. ${messageOf(error)}`)),
  )
}

/** Notes an image or another file for upload, and returns the id that it will have. */
export async function collectImage(
  images: Map<string, ImageFile>,
  details: ImageFile['details'],
  read: () => Uint8Array,
): Promise<string> {
  const id = await mediaId(read(), details.name)
  if (!images.has(id)) images.set(id, { id, details, read })
  return id
}

/** Each old address once, but for those at which a page of the import answers. */
export function withoutIdle(
  redirects: readonly WrittenRedirect[],
  pages: readonly { path: string }[],
  report: Note[],
): WrittenRedirect[] {
  const keys = new Set<unknown>(pages.map(({ path }) => keyOf(path)))
  const byAddress = new Map<string, WrittenRedirect>()
  for (const redirect of redirects) {
    const { from, to } = redirect
    const address = keyAt(from) ?? from
    const rival = keys.has(address) ? address : byAddress.get(address)?.to
    if (!rival) byAddress.set(address, redirect)
    else if (keyAt(rival) !== keyAt(to))
      report.push({
        kind: 'redirect',
        place: to,
        message: `Its old address ${from} leads to ${pathOf(rival)} instead`,
      })
  }
  return [...byAddress.values()]
}

export const explained = ({ message }: ParseError): string =>
  message +
  (message.startsWith('is not valid UTF') ? ', or name its encoding: --encoding windows-1252' : '')

/** Puts a file's name before whatever makes it unreadable. */
export async function reading<T>(file: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    if (!(error instanceof ParseError)) throw error
    throw new Failure(`${file} ${explained(error)}`)
  }
}

const BATCH_BYTES = limits.importBytes / 3

export async function* inBatches<T>(
  values: Iterable<T> | AsyncIterable<T>,
  size: number,
): AsyncGenerator<T[]> {
  let batch: T[] = []
  let bytes = 0
  for await (const value of values) {
    bytes += Buffer.byteLength(JSON.stringify(value))
    if (batch.push(value) < size && bytes < BATCH_BYTES) continue
    yield batch
    batch = []
    bytes = 0
  }
  if (batch.length > 0) yield batch
}
