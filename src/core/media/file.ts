import { DeprecatedMediaFile } from '../deprecated.ts'
import { fileName, parseFileId } from './file-types.ts'

/** An uploaded file that is no image. */
export class MediaFile extends DeprecatedMediaFile {
  readonly id: string
  /** With its extension. */
  readonly name: string
  readonly url: string
  /** Such as `application/pdf`. */
  readonly type: string
  /** Such as `pdf`. */
  readonly extension: string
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
