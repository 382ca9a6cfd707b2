import { gunzipSync } from 'node:zlib'
import { ParseError } from '../../../core/media/decode.ts'
import { messageOf } from '../../../core/utils/errors.ts'

/** Node holds no longer text. */
export const MAX_BYTES = 500_000_000

export const isGzipped = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

/** A file's bytes, whether or not it is gzipped. */
export function unpacked(bytes: Buffer): Buffer {
  try {
    return isGzipped(bytes) ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) : bytes
  } catch (error) {
    throw new ParseError(`is cut short, damaged or too large: ${messageOf(error)}`)
  }
}
