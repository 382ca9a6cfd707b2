/** Takes out of an image all that is not needed to show it, without touching its pixels. */
import { concatBytes } from '../utils/bytes.ts'
import { hasText } from './binary.ts'
import { replaceDataUrls } from './data-urls.ts'
import { parseSvg } from './formats/svg.ts'
import { MEDIA_TYPES } from './names.ts'
import { rasterFormat } from './raster.ts'

/** How fonts and BMP start, which an SVG may embed and which have no place for a camera's notes. */
const HARMLESS = ['wOFF', 'wOF2', 'OTTO', 'true', 'ttcf', '\0\x01\0\0', 'BM']
/** Each SVG within an SVG is parsed again. */
const MAX_NESTING = 4

function stripEmbedded(file: Uint8Array, type: string, depth: number): Uint8Array | undefined {
  if (HARMLESS.some((signature) => hasText(file, 0, signature))) return file
  return depth > MAX_NESTING ? undefined : concatBytes(strip(file, type, depth))
}

/**
 * The parts of the clean file, or no bytes at all where it cannot be cleaned. The content counts for more than
 * the media type, since the Images binding hands back what is too large for it unchanged.
 */
export function strip(bytes: Uint8Array, type: string, depth = 0): Uint8Array[] {
  const format = rasterFormat(bytes)
  if (format) return format.parse(bytes).parts
  if (type !== MEDIA_TYPES.svg) return []
  return parseSvg(bytes, (text) =>
    replaceDataUrls(text, (file, stated) => stripEmbedded(file, stated, depth + 1)),
  ).parts
}
