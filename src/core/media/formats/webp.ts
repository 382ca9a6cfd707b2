import { concatBytes } from '../../utils/bytes.ts'
import { hasText, latin1, lengthOf, littleUint, littleUintAt, textAt } from '../binary.ts'
import { EXIF_PREFIX, isSideways, readOrientation, UPRIGHT, writeOrientation } from '../exif.ts'
import type { Parsed, Size } from '../parsed.ts'

const PIXELS = ['VP8 ', 'VP8L', 'ALPH']
const KEPT = [...PIXELS, 'VP8X', 'ICCP', 'ANIM', 'ANMF']
const HAS_XMP = 0x04
const HAS_EXIF = 0x08
/** A frame's position, size and timing, after which it has chunks of its own. */
const FRAME_HEADER_BYTES = 16

interface Chunk {
  type: string
  data: Uint8Array
  /** How many bytes of it the file lacks. */
  missing: number
}

/** Chunks as they are written. Their sizes count what is missing, so that decoders show the rest. */
interface Output {
  parts: Uint8Array[]
  missing: number
}

function readChunks(bytes: Uint8Array): Chunk[] {
  const chunks: Chunk[] = []
  for (let at = 0; at + 8 <= bytes.length; ) {
    const size = littleUintAt(bytes, at + 4, 4)
    const data = bytes.subarray(at + 8, at + 8 + size)
    chunks.push({ type: textAt(bytes, at, 4), data, missing: size - data.length })
    at += 8 + size + (size % 2)
  }
  return chunks
}

function writeChunk(type: string, { parts, missing }: Output): Output {
  const size = lengthOf(parts) + missing
  const header = concatBytes([latin1(type), littleUint(size, 4)])
  if (missing) return { parts: [header, ...parts], missing: missing + (size % 2) }
  return { parts: [header, ...parts, new Uint8Array(size % 2)], missing }
}

function writeChunks(prefix: Uint8Array, chunks: Chunk[]): Output {
  const written = chunks.map(({ type, data, missing }) =>
    writeChunk(type, type === 'ANMF' ? writeFrame(data) : { parts: [data], missing }),
  )
  return {
    parts: [prefix, ...written.flatMap(({ parts }) => parts)],
    missing: written.at(-1)?.missing ?? 0,
  }
}

const writeFrame = (data: Uint8Array): Output =>
  writeChunks(
    data.subarray(0, FRAME_HEADER_BYTES),
    readChunks(data.subarray(FRAME_HEADER_BYTES)).filter(({ type }) => PIXELS.includes(type)),
  )

function orientationIn(chunks: Chunk[]): number {
  const exif = chunks.find(({ type }) => type === 'EXIF')?.data
  if (!exif) return UPRIGHT
  return readOrientation(exif.subarray(hasText(exif, 0, EXIF_PREFIX) ? EXIF_PREFIX.length : 0))
}

/** From the first chunk, which is the extended format's header or else the pixels. */
function sizeOf({ type, data }: Chunk): Size {
  if (type === 'VP8X')
    return { width: littleUintAt(data, 4, 3) + 1, height: littleUintAt(data, 7, 3) + 1 }
  const bits = littleUintAt(data, type === 'VP8L' ? 1 : 6, 4)
  return type === 'VP8L'
    ? { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1 }
    : { width: bits & 0x3fff, height: (bits >>> 16) & 0x3fff }
}

export function parseWebp(bytes: Uint8Array): Parsed {
  const end = 8 + littleUintAt(bytes, 4, 4)
  const chunks = readChunks(bytes.subarray(12, end))
  const kept = chunks.filter(({ type }) => KEPT.includes(type))
  const hasPixels = kept.some(({ type }) => type === 'ANMF' || PIXELS.includes(type))
  const isWhole = hasPixels && end <= bytes.length && kept.every(({ missing }) => !missing)

  // Only the extended format can have metadata, and decoders read only what its flags announce.
  const header = kept[0]?.type === 'VP8X' ? kept[0] : undefined
  const flags = header?.data[0] ?? 0
  const orientation = flags & HAS_EXIF ? orientationIn(chunks) : UPRIGHT
  const isTurned = orientation !== UPRIGHT
  if (header) {
    const announced = (flags & ~(HAS_XMP | HAS_EXIF)) | (isTurned ? HAS_EXIF : 0)
    header.data = Uint8Array.of(announced, ...header.data.subarray(1, 10))
  }
  if (isTurned) kept.push({ type: 'EXIF', data: writeOrientation(orientation), missing: 0 })

  const { parts } = writeChunk('RIFF', writeChunks(latin1('WEBP'), kept))
  return { parts, isWhole, size: kept[0] && sizeOf(kept[0]), isSideways: isSideways(orientation) }
}
