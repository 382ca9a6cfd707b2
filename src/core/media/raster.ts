import { hasText } from './binary.ts'
import { isAvif, parseAvif } from './formats/avif.ts'
import { parseGif } from './formats/gif.ts'
import { parseJpeg } from './formats/jpeg.ts'
import { parsePng } from './formats/png.ts'
import { parseWebp } from './formats/webp.ts'
import type { Parsed } from './parsed.ts'

interface Format {
  /** As in an id. */
  extension: string
  parse(bytes: Uint8Array): Parsed
}

/** The format that a file's first bytes announce. SVG has no such signature. */
export function rasterFormat(bytes: Uint8Array): Format | undefined {
  if (hasText(bytes, 0, '\xff\xd8')) return { extension: 'jpg', parse: parseJpeg }
  if (hasText(bytes, 1, 'PNG\r\n\x1a\n')) return { extension: 'png', parse: parsePng }
  if (hasText(bytes, 0, 'GIF87a') || hasText(bytes, 0, 'GIF89a'))
    return { extension: 'gif', parse: parseGif }
  if (hasText(bytes, 0, 'RIFF') && hasText(bytes, 8, 'WEBP'))
    return { extension: 'webp', parse: parseWebp }
  return isAvif(bytes) ? { extension: 'avif', parse: parseAvif } : undefined
}
