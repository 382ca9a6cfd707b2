import { fileName, parseFileId } from './file-types.ts'

/** An uploaded file that is no image. */
export class MediaFile {
  readonly id: string
  /** With its extension. */
  readonly name: string
  readonly url: string
  /** Such as `application/pdf`. */
  readonly type: string
  /** Such as `pdf`. */
  readonly ending: string
  readonly bytes: number

  /** @internal */
  constructor(id: string, name: string) {
    const { bytes = 0, extension = '', type = '' } = parseFileId(id) ?? {}
    this.id = id
    this.name = fileName(name, extension)
    this.url = `/media/${id}/${encodeURIComponent(this.name.toWellFormed())}`
    this.type = type
    this.ending = extension
    this.bytes = bytes
  }
}
