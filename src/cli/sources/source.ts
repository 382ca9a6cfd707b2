import { createHash } from 'node:crypto'
import { limits } from '../../config/limits.ts'
import { Unreadable } from '../../import/decode.ts'
import type { WrittenPage } from '../../import/file-page.ts'
import { checkSize } from '../../import/file-size.ts'
import { identify } from '../../media/identify.ts'
import { namesOf } from '../../url/path.ts'
import { messageOf } from '../../utils/errors.ts'
import { Failure } from '../command-line.ts'

export interface ImageFile {
  id: string
  details: { name: string; alt?: string; focus?: string; created?: string; restricted?: string }
  read(): Uint8Array | Promise<Blob>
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
  /** What is not carried over. */
  notes: string[]
  lenient?: boolean
  /** Whether it is known to be a backup of the site that it goes to. */
  isOwnBackup?: boolean
  /** The file that a page comes from, for messages. */
  fileOf?(path: string): string | undefined
  /** For a dry run: what `finish` would do. */
  forecast?: string[]
  /** These two write what it has besides pages, before and after them. */
  begin?(): Promise<void>
  /** Gives false where a part that its notes name could not be written. */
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

/** Notes an image for upload, and gives the id that it will have. */
export async function collectImage(
  images: Map<string, ImageFile>,
  details: ImageFile['details'],
  read: () => Uint8Array,
): Promise<string> {
  const bytes = read()
  checkSize(bytes.length, details.name)
  const id = await identify(bytes).catch((error) =>
    Promise.reject(new Unreadable(`shows ${details.name}. ${messageOf(error)}`)),
  )
  if (!images.has(id)) images.set(id, { id, details, read })
  return id
}

/** Puts a file's name before whatever makes it unreadable. */
export async function reading<T>(file: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    throw new Failure(
      `${file} ${error.message}${error.message.startsWith('is not valid UTF') ? ', or name its encoding: --encoding windows-1252' : ''}`,
    )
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
