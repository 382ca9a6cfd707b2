import { bytesToHex } from '@noble/hashes/utils.js'

/** A digest in hexadecimal. */
export async function sha(
  algorithm: 'SHA-1' | 'SHA-256',
  data: string | Uint8Array,
): Promise<string> {
  const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data
  const digest = new Uint8Array(
    await crypto.subtle.digest(algorithm, bytes as Uint8Array<ArrayBuffer>),
  )
  // The command's Node lacks `toHex`.
  return digest.toHex?.() ?? bytesToHex(digest)
}
