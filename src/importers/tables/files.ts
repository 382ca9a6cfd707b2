/** The images and files that rows hold, or name. */
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ParseError } from '../../core/media/decode.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import { unescaped } from '../../core/url/path.ts'
import { finder, isIgnored, isUpload } from '../shared/file-names.ts'
import { filesIn } from '../shared/file-system.ts'
import { mediaUrl } from '../shared/media-url.ts'
import { collectImage, type ImageFile } from '../shared/source.ts'
import type { CellContext } from './cells.ts'
import { bytesOf } from './values.ts'

export class RowFiles {
  readonly images = new Map<string, ImageFile>()
  readonly #find: (path: string) => string | undefined

  /** Only files that are listed in `folder` can be named, so that a row reaches nothing else on the disk. */
  constructor(folder: string | undefined) {
    this.#find = finder(
      folder
        ? filesIn(folder, isIgnored)
            .filter(isUpload)
            .map((file) => [file, join(folder, file)])
        : [],
    )
  }

  async #upload(cell: string | Uint8Array): Promise<string> {
    const bytes = bytesOf(cell)
    if (bytes) return collectImage(this.images, { name: 'a blob' }, () => bytes)
    const path = unescaped(String(cell).trim()).replace(/^\.?\//, '')
    const file = this.#find(path) ?? this.#find(`*/${path}`) ?? this.#find(`*/${basename(path)}`)
    if (!file)
      throw new ParseError(`shows ${excerptOf(path)}, which is not in a folder that --files names`)
    return collectImage(this.images, { name: basename(file) }, () => readFileSync(file))
  }

  contextFor(warn: Warn): Pick<CellContext, 'upload' | 'resolver'> {
    const isRelative = (url: string): boolean => !/^(?:[a-z][a-z\d+.-]*:|\/\/|#)/i.test(url)
    return {
      upload: (cell) => this.#upload(cell),
      resolver: {
        link: async (url) =>
          isRelative(url)
            ? void warn('link', `The link ${excerptOf(url)} stays as it is, and may lead nowhere`)
            : undefined,
        file: async (url) =>
          isRelative(url)
            ? this.#upload(url).then(
                (id) => mediaUrl(id, url),
                (error) =>
                  error instanceof ParseError
                    ? void warn('file', `It ${error.message}`)
                    : Promise.reject(error),
              )
            : undefined,
      },
    }
  }
}
