/** A digest in hexadecimal. */
export async function sha(
  algorithm: 'SHA-1' | 'SHA-256',
  data: string | Uint8Array,
): Promise<string> {
  const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data
  const digest = new Uint8Array(
    await crypto.subtle.digest(algorithm, bytes as Uint8Array<ArrayBuffer>),
  )
  // Not `toHex`, which the command's Node lacks.
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')
}
