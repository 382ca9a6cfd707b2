/** An image's id holds its hash, size and type, so a page can show it without looking anything up. */

import { hmac } from '@noble/hashes/hmac.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { parseFileId } from './file-types.ts'

export const MEDIA_TYPES: Readonly<Record<string, string>> = {
  jpg: 'image/jpeg',
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  avif: 'image/avif',
  svg: 'image/svg+xml',
}

export const IMAGE_ID = /^[\da-f]{32}-([1-9]\d{0,5})x([1-9]\d{0,5})\.(jpg|png|gif|webp|avif|svg)$/

export function parseId(id: string): { width: number; height: number; type: string } {
  const [, width, height, extension = ''] = IMAGE_ID.exec(id) ?? []
  return { width: Number(width), height: Number(height), type: MEDIA_TYPES[extension] ?? '' }
}

export const isMediaId = (id: string): boolean => IMAGE_ID.test(id) || parseFileId(id) !== undefined

/**
 * The point of an image that every crop keeps in view.
 *
 * @example
 * const isOnTheLeft = photo.focus !== null && photo.focus.x < 0.5
 */
export interface Focus {
  /** From 0 at the left edge to 1 at the right. */
  x: number
  /** From 0 at the top edge to 1 at the bottom. */
  y: number
}

/** The size, and for a crop the focus in percent. */
export const VARIANT = /^(\d{1,4})x(\d{1,4})(?:-(\d{1,3})x(\d{1,3}))?-[\da-f]{16}\.webp$/

const encoder = new TextEncoder()

/** A variant's name is signed, so that visitors get only the sizes that the site has asked for. */
export function variantName(
  key: string,
  id: string,
  width: number,
  height: number,
  focus?: Focus,
): string {
  const point = focus ? `-${Math.round(focus.x * 100)}x${Math.round(focus.y * 100)}` : ''
  const signature = hmac(
    sha256,
    encoder.encode(key),
    encoder.encode(`variant ${id} ${width} ${height}${point}`),
  )
  return `${width}x${height}${point}-${signature.subarray(0, 8).toHex()}.webp`
}
