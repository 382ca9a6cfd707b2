import { limits, megabytes } from '../../core/config/limits.ts'
import { ParseError } from '../../core/media/decode.ts'

/** Refuses a page's file, or the image with this name that it shows, before it is fetched. */
export function checkSize(bytes: number, image?: string): void {
  const limit = image === undefined ? limits.documentBytes : limits.uploadBytes
  const subject = image === undefined ? 'is' : `shows ${image}, which is`
  if (bytes > limit) throw new ParseError(`${subject} over ${megabytes(limit)}`)
}
