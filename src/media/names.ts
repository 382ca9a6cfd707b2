/** An image's id holds its hash, size and type, so a page can show it without looking anything up. */
import { hmac } from '@noble/hashes/hmac.js'
import { sha256 } from '@noble/hashes/sha2.js'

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
  const [, width, height, ending = ''] = IMAGE_ID.exec(id) ?? []
  return { width: Number(width), height: Number(height), type: MEDIA_TYPES[ending] ?? '' }
}

export const VARIANT = /^(\d{1,4})x(\d{1,4})-[\da-f]{16}\.webp$/

const encoder = new TextEncoder()

/** A variant's name is signed, so that visitors get only the sizes that the site has asked for. */
export function variantName(key: string, id: string, width: number, height: number): string {
  const signature = hmac(
    sha256,
    encoder.encode(key),
    encoder.encode(`variant ${id} ${width} ${height}`),
  )
  return `${width}x${height}-${signature.subarray(0, 8).toHex()}.webp`
}
