/** A digest in hexadecimal. */
export async function sha(
  algorithm: 'SHA-1' | 'SHA-256',
  data: string | Uint8Array,
): Promise<string> {
  const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data
  return new Uint8Array(await crypto.subtle.digest(algorithm, bytes)).toHex()
}
