import { IS_LFS_POINTER, isLfsPointer } from './lfs.ts'

/**
 * The error for a file or a mapping that cannot be read. The message states the cause without the
 * file's name, so put the name in front of it.
 *
 * @example
 * const explain = (name: string, error: unknown) => error instanceof ParseError && `${name} ${error.message}`
 */
export class ParseError extends Error {}

const strictly = (bytes: Uint8Array, encoding: string): string =>
  new TextDecoder(encoding, { fatal: true, ignoreBOM: false }).decode(bytes)

/** UTF-8, or UTF-16 where a byte-order mark says so. Anything else is not guessed at: it needs `fallback`. */
export function decode(bytes: Uint8Array, fallback?: string): string {
  if (isLfsPointer(bytes)) throw new ParseError(IS_LFS_POINTER)
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8'
  if (encoding === 'utf-8' && bytes.includes(0)) {
    throw new ParseError('has NUL bytes: it looks like UTF-16, so save it as UTF-8')
  }
  try {
    return strictly(bytes, encoding)
  } catch {
    if (fallback) return strictly(bytes, fallback)
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length
    throw new ParseError(`is not valid ${encoding.toUpperCase()} in line ${line}: save it as UTF-8`)
  }
}

/** The position of the first error. V8 names it for only some, but says of a text that is merely cut short that it is. */
function issueIn(json: string): number {
  let [sound, faulty] = [0, json.length]
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1
    try {
      JSON.parse(json.slice(0, middle))
      sound = middle
    } catch (error) {
      const { message } = error as Error
      const position = Number(/position (\d+)/.exec(message)?.[1])
      if (message.includes('end of JSON') || position >= middle) sound = middle
      else faulty = middle
    }
  }
  return sound
}

export const lineAt = (text: string, offset: number): number => {
  let line = 1
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++
  return line
}

export function parseJson(
  json: string,
  complaint = 'is not JSON',
  reviver?: Parameters<typeof JSON.parse>[1],
): unknown {
  try {
    return JSON.parse(json, reviver)
  } catch (error) {
    const { message } = error as Error
    const isCut =
      message.includes('end of JSON') || Number(/position (\d+)/.exec(message)?.[1]) >= json.length
    const cause = isCut
      ? 'it is cut short'
      : message.replace(/(?:, (?:\.{3})?"| in JSON at| at position).*/s, '')
    throw new ParseError(`${complaint} in line ${lineAt(json, issueIn(json))}: ${cause}`)
  }
}

export const decodeJson = (bytes: Uint8Array, fallback?: string): unknown =>
  parseJson(decode(bytes, fallback))
