import { imageMeta } from 'image-meta'
import { HttpError } from '../utils/errors.ts'
import { sha } from '../utils/hash.ts'
import { parseSvg } from './formats/svg.ts'
import { IMAGE_ID, MEDIA_TYPES } from './names.ts'
import { rasterFormat } from './raster.ts'

const EXPECTED = 'expected JPEG, PNG, GIF, WebP, AVIF or SVG'

function measure(bytes: Uint8Array): ReturnType<typeof imageMeta> {
  try {
    return imageMeta(bytes)
  } catch (error) {
    const isSizeless = /svg/i.test(String(error))
    throw new HttpError(
      415,
      isSizeless
        ? 'An SVG needs a viewBox, or a width and a height'
        : `The file is not an image, or is damaged or cut short: ${EXPECTED}`,
    )
  }
}

/** The first part of an id. */
export const hashOf = async (bytes: Uint8Array): Promise<string> =>
  (await sha('SHA-256', bytes)).slice(0, 32)

/** The last part of an id, also for a file that is cut short. */
export const endingOf = (bytes: Uint8Array): string =>
  rasterFormat(bytes)?.ending ?? measure(bytes).type ?? ''

/** The id of an image, by its content alone: neither its name nor its stated type is believed. */
export async function identify(bytes: Uint8Array): Promise<string> {
  const measured = measure(bytes)
  const format = rasterFormat(bytes)
  const type = format?.ending ?? measured.type ?? ''
  if (!Object.hasOwn(MEDIA_TYPES, type))
    throw new HttpError(415, `The file is a ${type.toUpperCase()} image: ${EXPECTED}`)
  const { isWhole, isSideways, size: own } = (format?.parse ?? parseSvg)(bytes)
  if (!isWhole)
    throw new HttpError(415, 'The file is cut short or damaged: the end of the image is missing')
  const { width, height } = own ?? measured
  // Cameras store upright pictures on their side, with a note to turn them.
  const size = isSideways ? `${height}x${width}` : `${width}x${height}`
  const id = `${await hashOf(bytes)}-${size}.${type}`
  if (!IMAGE_ID.test(id)) throw new HttpError(415, `An image cannot measure ${size} pixels`)
  return id
}
