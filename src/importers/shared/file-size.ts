import { limits, megabytes } from '../../core/config/limits.ts'
import { ParseError } from '../../core/media/decode.ts'

/**
 * Throws a `ParseError` if a file is too large to fetch. Pass a source's size in bytes, or an
 * upload's size and name.
 *
 * @example
 * checkSize(20_000)
 * checkSize(4_000_000, 'oak.jpg')
 */
export function checkSize(bytes: number, image?: string): void {
  const limit = image === undefined ? limits.documentBytes : limits.uploadBytes
  const subject = image === undefined ? 'is' : `shows ${image}, which is`
  if (bytes > limit) throw new ParseError(`${subject} over ${megabytes(limit)}`)
}
