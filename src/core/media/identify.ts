import { HttpError } from '../utils/errors.ts'
import { sha } from '../utils/hash.ts'
import { textAt } from './binary.ts'
import { parseSvg } from './formats/svg.ts'
import { IS_LFS_POINTER, isLfsPointer } from './lfs.ts'
import { IMAGE_ID } from './names.ts'
import type { Parsed } from './parsed.ts'
import { rasterFormat } from './raster.ts'

const EXPECTED = 'expected JPEG, PNG, GIF, WebP, AVIF or SVG'

/** Ends the refusal where any file may be uploaded. */
export const OTHER_FILES =
  ', or else a PDF, an office document, an archive, or an audio or video file'

/** What cameras and scanners write, and few browsers show. */
const OTHER_IMAGES = {
  HEIC: /^.{4}ftyp(?:he|mif1)/s,
  TIFF: /^(?:II\*\0|MM\0\*)/,
  BMP: /^BM.{4}\0/s,
  PSD: /^8BPS/,
}

function inspect(bytes: Uint8Array, others = ''): Parsed & { extension: string } {
  const format = rasterFormat(bytes)
  if (format) return { ...format.parse(bytes), extension: format.extension }
  if (isLfsPointer(bytes)) throw new HttpError(415, `The file ${IS_LFS_POINTER}`)
  const beginning = textAt(bytes, 0, 1_000)
  const svg = /^(?:\xef\xbb\xbf)?\s*</.test(beginning) ? parseSvg(bytes) : undefined
  if (svg?.parts[0]?.length) return { ...svg, extension: 'svg' }
  const [other] = Object.entries(OTHER_IMAGES).find(([, start]) => start.test(beginning)) ?? []
  throw new HttpError(
    415,
    other
      ? `The file is a ${other} image: ${EXPECTED}`
      : `The file is ${others ? 'of a kind that cannot be uploaded' : 'not an image'}, or is damaged or cut short: ${EXPECTED}${others}`,
  )
}

/** The first part of an id. */
export const hashOf = async (bytes: Uint8Array): Promise<string> =>
  (await sha('SHA-256', bytes)).slice(0, 32)

/** The last part of an id, also for a file that is cut short. */
export const extensionOf = (bytes: Uint8Array): string => inspect(bytes).extension

/** The id of an image, by its content alone: neither its name nor its stated type is believed. `others` ends the refusal. */
export async function identify(bytes: Uint8Array, others?: string): Promise<string> {
  const { extension, isWhole, isSideways, size: measured } = inspect(bytes, others)
  if (!isWhole)
    throw new HttpError(415, 'The file is cut short or damaged: the end of the image is missing')
  if (extension === 'svg' && !measured)
    throw new HttpError(415, 'An SVG needs a viewBox, or a width and a height')
  const { width = 0, height = 0 } = measured ?? {}
  // Cameras store upright pictures on their side, with a note to turn them.
  const size = isSideways ? `${height}x${width}` : `${width}x${height}`
  const id = `${await hashOf(bytes)}-${size}.${extension}`
  if (!IMAGE_ID.test(id)) throw new HttpError(415, `An image cannot measure ${size} pixels`)
  return id
}
