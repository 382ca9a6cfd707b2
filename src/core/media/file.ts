import { DeprecatedMediaFile } from '../deprecated.ts'
import { fileName, parseFileId } from './file-types.ts'

/**
 * An uploaded file that is not an image, as `field.file` and `field.files` return it.
 *
 * @example
 * const link = (file: MediaFile) => html`<a href="${file.url}">${file.name}</a>`
 */
export class MediaFile extends DeprecatedMediaFile {
  /**
   * The file's id in the library.
   *
   * @example
   * const handout = { id: file.id, name: 'prices.pdf' } // as a file field is written
   */
  readonly id: string
  /**
   * The file's name, with its extension.
   *
   * @example
   * file.name // 'prices.pdf'
   */
  readonly name: string
  /**
   * The file's address, which starts with `/media/` and ends with its name.
   *
   * @example
   * html`<a href="${file.url}">Download</a>`
   */
  readonly url: string
  /**
   * The file's media type.
   *
   * @example
   * file.type // 'application/pdf'
   */
  readonly type: string
  /**
   * The file's extension, without the dot.
   *
   * @example
   * file.extension // 'pdf'
   */
  readonly extension: string
  /**
   * The file's size in bytes.
   *
   * @example
   * html`${Math.ceil(file.bytes / 1000)} KB`
   */
  readonly bytes: number

  /** @internal */
  constructor(id: string, name: string) {
    const { bytes = 0, extension = '', type = '' } = parseFileId(id) ?? {}
    super(extension)
    this.id = id
    this.name = fileName(name, extension)
    this.url = `/media/${id}/${encodeURIComponent(this.name.toWellFormed())}`
    this.type = type
    this.extension = extension
    this.bytes = bytes
  }
}
