import { imageMeta } from 'image-meta'
import { sha } from '../hash.ts'
import { Refusal } from '../refusal.ts'
import { IMAGE_ID, MEDIA_TYPES } from './names.ts'

const EXPECTED = 'expected JPEG, PNG, GIF, WebP, AVIF or SVG'

function measure(bytes: Uint8Array): ReturnType<typeof imageMeta> {
  try {
    return imageMeta(bytes)
  } catch (error) {
    const isSizeless = /svg/i.test(String(error))
    throw new Refusal(
      415,
      isSizeless
        ? 'An SVG needs a viewBox, or a width and a height'
        : `The file is not an image, or is damaged: ${EXPECTED}`,
    )
  }
}

/** The id of an image, by its content alone: neither its name nor its stated type is believed. */
export async function identify(bytes: Uint8Array): Promise<string> {
  const { type = '', width, height, orientation = 1 } = measure(bytes)
  if (!Object.hasOwn(MEDIA_TYPES, type))
    throw new Refusal(415, `The file is a ${type.toUpperCase()} image: ${EXPECTED}`)
  // Cameras store upright pictures on their side, with a note to turn them.
  const size = orientation >= 5 ? `${height}x${width}` : `${width}x${height}`
  const id = `${(await sha('SHA-256', bytes)).slice(0, 32)}-${size}.${type}`
  if (!IMAGE_ID.test(id)) throw new Refusal(415, `An image cannot measure ${size} pixels`)
  return id
}
