import { hasText, littleUintAt } from '../binary.ts'
import type { Parsed } from '../parsed.ts'

const EXTENSION = 0x21
const FRAME = 0x2c
const TRAILER = 0x3b
/** How the extensions start that hold a frame's timing and transparency, the looping, and an ICC profile. */
const KEPT = ['\xf9', '\xff\x0bNETSCAPE2.0', '\xff\x0bANIMEXTS1.0', '\xff\x0bICCRGBG1012']

const paletteBytes = (flags = 0): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0)

/** Data come in blocks that each start with their length, until an empty one. */
function endOfData(bytes: Uint8Array, from: number): number {
  let at = from
  for (let length = bytes[at]; length; length = bytes[at]) at += length + 1
  return at + 1
}

export function parseGif(bytes: Uint8Array): Parsed {
  let at = 13 + paletteBytes(bytes[10])
  const parts = [bytes.subarray(0, at)]
  let hasFrame = false
  while (at < bytes.length) {
    const start = at
    if (bytes[at] === FRAME) {
      hasFrame = true
      at = endOfData(bytes, at + 11 + paletteBytes(bytes[at + 9]))
      parts.push(bytes.subarray(start, at))
    } else if (bytes[at] === EXTENSION) {
      at = endOfData(bytes, at + 2)
      if (KEPT.some((text) => hasText(bytes, start + 1, text)))
        parts.push(bytes.subarray(start, at))
    } else if (bytes[at] === 0) {
      // Some writers end their data twice.
      at++
    } else {
      break
    }
  }
  // Without it, decoders would wait for more and not show the frames that are there.
  if (at <= bytes.length) parts.push(Uint8Array.of(TRAILER))
  const size = { width: littleUintAt(bytes, 6, 2), height: littleUintAt(bytes, 8, 2) }
  return { parts, size, isWhole: hasFrame && bytes[at] === TRAILER }
}
