/** A file that cannot be read. The message gives the cause, and whoever catches it the file's name. */
export class Unreadable extends Error {}

const strictly = (bytes: Uint8Array, encoding: string): string =>
  new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes)

/** UTF-8, or UTF-16 where a byte-order mark says so. Anything else is not guessed at: it needs `fallback`. */
export function decode(bytes: Uint8Array, fallback?: string): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8'
  if (encoding === 'utf-8' && bytes.includes(0)) {
    throw new Unreadable('has NUL bytes: it looks like UTF-16, so save it as UTF-8')
  }
  try {
    return strictly(bytes, encoding)
  } catch {
    if (fallback) return strictly(bytes, fallback)
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length
    throw new Unreadable(`is not valid ${encoding.toUpperCase()} in line ${line}: save it as UTF-8`)
  }
}

export function decodeJson(bytes: Uint8Array, fallback?: string): unknown {
  const text = decode(bytes, fallback)
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new Unreadable(`is not JSON: ${(error as Error).message}`)
  }
}
