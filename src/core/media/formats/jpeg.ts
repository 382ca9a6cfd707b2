import { concatBytes } from '../../utils/bytes.ts'
import { hasText, latin1, lengthOf, uint, uintAt } from '../binary.ts'
import { EXIF_PREFIX, isSideways, readOrientation, UPRIGHT, writeOrientation } from '../exif.ts'
import type { Parsed, Size } from '../parsed.ts'

const START_OF_IMAGE = 0xd8
const END_OF_IMAGE = 0xd9
const START_OF_SCAN = 0xda
const APP0 = 0xe0
const APP1 = 0xe1
const APP2 = 0xe2
const APP14 = 0xee

/** Frame and scan headers, and the tables that decode them. */
const isCoding = (marker: number): boolean => marker >= 0xc0 && marker <= 0xdf

/** The markers among the frame headers that are tables instead. */
const TABLES = [0xc4, 0xc8, 0xcc]

/** The next marker that starts a segment, or else the end of the file. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const next = bytes[at + 1] ?? 0
    // Pixel data have 0xFF before a zero, before a restart marker, and as filling.
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at
  }
  return bytes.length
}

const segment = (marker: number, ...data: Uint8Array[]): Uint8Array =>
  concatBytes([Uint8Array.of(0xff, marker), uint(lengthOf(data) + 2, 2), ...data])

/** What an application's segment says about colour, if anything. */
function colourSegment(marker: number, data: Uint8Array): Uint8Array | undefined {
  // Its last two fields give the size of a thumbnail.
  if (marker === APP0 && hasText(data, 0, 'JFIF\0'))
    return segment(marker, data.subarray(0, 12), uint(0, 2))
  if (marker === APP2 && hasText(data, 0, 'ICC_PROFILE\0')) return segment(marker, data)
  // Tells RGB and CMYK from YCbCr and YCCK.
  if (marker === APP14 && hasText(data, 0, 'Adobe')) return segment(marker, data.subarray(0, 12))
  return undefined
}

export function parseJpeg(bytes: Uint8Array): Parsed {
  const parts = [bytes.subarray(0, 2)]
  let orientation: number | undefined
  let size: Size | undefined
  let hasScan = false
  let at = nextMarker(bytes, 2)
  for (; at < bytes.length; at = nextMarker(bytes, at)) {
    const start = at
    const marker = bytes[at + 1] as number
    if (marker < 0xc0 || marker === START_OF_IMAGE || marker === END_OF_IMAGE) break
    at += 2 + uintAt(bytes, at + 2, 2)
    const data = bytes.subarray(start + 4, at)
    if (marker === START_OF_SCAN) {
      hasScan = true
      at = nextMarker(bytes, at)
    }
    if (isCoding(marker)) {
      parts.push(bytes.subarray(start, at))
      if (marker <= 0xcf && !TABLES.includes(marker))
        size ??= { width: uintAt(data, 3, 2), height: uintAt(data, 1, 2) }
    } else if (marker === APP1 && hasText(data, 0, 'Exif\0')) {
      // Browsers follow the first, and none that comes after the pixels.
      if (orientation || hasScan) continue
      orientation = readOrientation(data.subarray(EXIF_PREFIX.length))
      if (orientation !== UPRIGHT)
        parts.push(segment(APP1, latin1(EXIF_PREFIX), writeOrientation(orientation)))
    } else {
      const colour = colourSegment(marker, data)
      if (colour) parts.push(colour)
    }
  }
  const isWhole = hasScan && bytes[at + 1] === END_OF_IMAGE
  if (isWhole) parts.push(bytes.subarray(at, at + 2))
  return { parts, isWhole, size, isSideways: isSideways(orientation) }
}
