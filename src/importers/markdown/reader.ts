/** Reads the files of one folder, and gathers what they show and what is to be told of them. */
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ParseError } from '../../core/media/decode.ts'
import type { Note } from '../../core/protocol/import-notes.ts'
import type { SiteDescription } from '../../core/schema/describe.ts'
import { Failure } from '../../core/utils/failure.ts'
import { finder, isUpload } from '../shared/file-names.ts'
import {
  type ImportInput,
  type ImportOptions,
  type OnProgress,
  parsedOption,
} from '../shared/input.ts'
import { parseKeyMap } from '../shared/key-map.ts'
import { collectImage, explained, type ImageFile } from '../shared/source.ts'
import type { Folder } from './folder.ts'
import { findOnDisk, type Located } from './locate.ts'
import { parseTagMap } from './tag-map.ts'

/** Some files cannot be read. `reasons` has each by its path. */
export class BadFiles extends Failure {
  readonly reasons: ReadonlyMap<string, string>

  constructor(reasons: ReadonlyMap<string, string>) {
    super('Nothing was imported, since some files cannot be read:', [
      ...Array.from(reasons, (parts) => parts.join(' ')),
      'Fix them, or leave them out with --skip-bad or --exclude PATTERN.',
    ])
    this.reasons = reasons
  }
}

export class FolderReader {
  readonly notes: Note[]
  readonly images = new Map<string, ImageFile>()
  readonly site: SiteDescription
  readonly options: ImportOptions
  readonly #progress: OnProgress
  readonly keys: Map<string, string>
  readonly #located: Located
  readonly #tags: Map<string, string>
  readonly #listed: (path: string) => string | undefined
  readonly #uploads = new Map<string, Promise<string>>()

  constructor(located: Located, site: SiteDescription, { options, progress }: ImportInput) {
    this.#located = located
    this.notes = [...located.notes]
    this.site = site
    this.options = options
    this.#progress = progress
    this.keys = parsedOption(parseKeyMap, options.keys)
    this.#tags = parsedOption(parseTagMap, options.tags)
    this.#listed = finder(located.files.filter(isUpload).map((file) => [file, file]))
  }

  pathOf(file: string): string {
    return join(this.#located.root, file)
  }

  read(file: string): Uint8Array {
    return readFileSync(this.pathOf(file))
  }

  /** Runs `read` for each file, and fails with all that cannot be read, not only the first. */
  async each<T>(
    files: readonly string[],
    read: (file: string, index: number) => Promise<T>,
  ): Promise<T[]> {
    const results: T[] = []
    const reasons = new Map<string, string>()
    for (const [index, file] of files.entries()) {
      this.#progress(`Reading files: ${index} of ${files.length}`)
      try {
        results.push(await read(file, index))
      } catch (error) {
        if (!(error instanceof ParseError)) throw error
        reasons.set(this.pathOf(file), explained(error))
      }
    }
    if (reasons.size > 0) throw new BadFiles(reasons)
    return results
  }

  folderFor(file: string, findFile = this.#listed): Omit<Folder, 'page' | 'anchor'> {
    const { template, encoding, files } = this.options
    return {
      site: this.site,
      tags: this.#tags,
      keys: this.keys,
      template,
      encoding,
      note: (kind, message, line) =>
        this.notes.push({ kind, message, place: this.pathOf(file) + (line ? `:${line}` : '') }),
      file: (path) => findFile(path) ?? findOnDisk(this.#located, path, files),
      upload: (found) => {
        const id =
          this.#uploads.get(found) ??
          collectImage(this.images, { name: basename(found).normalize() }, () => this.read(found))
        this.#uploads.set(found, id)
        return id
      },
    }
  }
}
