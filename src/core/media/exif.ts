/** Of all EXIF data only the orientation is kept: 1 is upright, and 2 to 8 are turned or mirrored. */
import { hasText, littleUintAt, uintAt } from './binary.ts'

export const UPRIGHT = 1
/** Stands before the data in JPEG, and in some writers' WebP. */
export const EXIF_PREFIX = 'Exif\0\0'

const ORIENTATION_TAG = 0x112
const SHORT = 3
const ENTRY_BYTES = 12

export function readOrientation(exif: Uint8Array): number {
  const isLittleEndian = hasText(exif, 0, 'II*\0')
  if (!isLittleEndian && !hasText(exif, 0, 'MM\0*')) return UPRIGHT
  const read = isLittleEndian ? littleUintAt : uintAt
  const directory = read(exif, 4, 4)
  const end = Math.min(directory + 2 + read(exif, directory, 2) * ENTRY_BYTES, exif.length)
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    if (read(exif, at, 2) !== ORIENTATION_TAG || read(exif, at + 2, 2) !== SHORT) continue
    const value = read(exif, at + 8, 2)
    return value >= 1 && value <= 8 ? value : UPRIGHT
  }
  return UPRIGHT
}

export function writeOrientation(orientation: number): Uint8Array {
  const header = [0x4d, 0x4d, 0, 42, 0, 0, 0, 8]
  const entry = [0x01, 0x12, 0, SHORT, 0, 0, 0, 1, 0, orientation, 0, 0]
  // One entry, and no further directory.
  return Uint8Array.of(...header, 0, 1, ...entry, 0, 0, 0, 0)
}

export const isSideways = (orientation = UPRIGHT): boolean => orientation >= 5
