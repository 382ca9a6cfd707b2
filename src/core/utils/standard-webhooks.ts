import { concatBytes } from './bytes.ts'
import { HttpError } from './errors.ts'

export async function hmac(key: Uint8Array, data: Uint8Array): Promise<Uint8Array> {
  const imported = await crypto.subtle.importKey(
    'raw',
    key,
    { name: 'HMAC', hash: 'SHA-256' },
    false,
    ['sign'],
  )
  return new Uint8Array(await crypto.subtle.sign('HMAC', imported, data))
}

const SECRET = /^(?:whsec_)?((?:[A-Za-z\d+/]{4}){4,}(?:[A-Za-z\d+/]{2}(?:==)?|[A-Za-z\d+/]{3}=?)?)$/

/** The keys in a setting: one `whsec_…` secret, or several while they are rotated. */
export function parseSecrets(name: string, setting = ''): Uint8Array[] {
  return setting
    .trim()
    .split(/[\s,]+/)
    .map((secret) => {
      const base64 = SECRET.exec(secret)?.[1]
      if (base64) return Uint8Array.fromBase64(base64)
      throw new HttpError(
        403,
        `The secret ${name} must be "whsec_" and then at least 12 bytes in base64`,
      )
    })
}

export async function sign(
  key: Uint8Array,
  id: string,
  timestamp: string,
  body: Uint8Array,
): Promise<string> {
  const signed = concatBytes([new TextEncoder().encode(`${id}.${timestamp}.`), body])
  return `v1,${(await hmac(key, signed)).toBase64()}`
}
