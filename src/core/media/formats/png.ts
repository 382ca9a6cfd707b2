import { concatBytes } from '../../utils/bytes.ts'
import { latin1, textAt, uint, uintAt } from '../binary.ts'
import { isSideways, readOrientation, UPRIGHT, writeOrientation } from '../exif.ts'
import type { Parsed, Size } from '../parsed.ts'

const PICTURE = ['CgBI', 'IHDR', 'PLTE', 'IDAT', 'tRNS', 'bKGD', 'pHYs']
const COLOUR = ['iCCP', 'sRGB', 'gAMA', 'cHRM', 'sBIT', 'cICP', 'mDCV', 'cLLI']
const ANIMATION = ['acTL', 'fcTL', 'fdAT']
const KEPT = [...PICTURE, ...COLOUR, ...ANIMATION]

function crc32(bytes: Uint8Array): number {
  let crc = ~0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1))
  }
  return ~crc >>> 0
}

function chunk(type: string, data: Uint8Array = new Uint8Array()): Uint8Array {
  const body = concatBytes([latin1(type), data])
  return concatBytes([uint(data.length, 4), body, uint(crc32(body), 4)])
}

export function parsePng(bytes: Uint8Array): Parsed {
  const parts = [bytes.subarray(0, 8)]
  let orientation: number | undefined
  let size: Size | undefined
  let hasPixels = false
  let isWhole = false
  for (let at = 8, end = 0; at < bytes.length; at = end) {
    const type = textAt(bytes, at + 4, 4)
    end = at + 12 + uintAt(bytes, at, 4)
    if (type === 'IEND') {
      isWhole = hasPixels && end <= bytes.length
      parts.push(chunk(type))
      break
    }
    hasPixels ||= type === 'IDAT'
    if (type === 'IHDR')
      size ??= { width: uintAt(bytes, at + 8, 4), height: uintAt(bytes, at + 12, 4) }
    if (KEPT.includes(type)) parts.push(bytes.subarray(at, end))
    // Browsers follow the first, and none that comes after the pixels.
    if (type === 'eXIf' && !orientation && !hasPixels) {
      orientation = readOrientation(bytes.subarray(at + 8, end - 4))
      if (orientation !== UPRIGHT) parts.push(chunk(type, writeOrientation(orientation)))
    }
  }
  return { parts, isWhole, size, isSideways: isSideways(orientation) }
}
