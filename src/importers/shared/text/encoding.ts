/** The encoding of a file of data, which unlike Markdown often comes from an old program. */
import { decode, lineAt, ParseError } from '../../../core/media/decode.ts'

/** Hears that an encoding was assumed. */
export type OnGuess = (message: string) => void

const NAME_IT = 'Name its encoding, such as --encoding windows-1251'
export const GUESSED =
  'It is not UTF-8, and was read as windows-1252. If letters look wrong, name another with --encoding'

/** UTF-16 has a NUL beside each ASCII character, so it is known without its mark too. */
export function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const start = bytes.subarray(0, 200)
  const [even = 0, odd = 0] = [0, 1].map(
    (side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length,
  )
  return Math.max(even, odd) < start.length / 4 ? undefined : odd > even ? 'utf-16le' : 'utf-16be'
}

/** Western text has a few letters beyond ASCII, among others. Another script read so has runs of them, or signs within words. */
export function asWestern(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder('windows-1252').decode(bytes)
  return /[\x80-\x9f]|[^\0-\x7f\xa0]{4}|[ÂÃ][\xa1-\xbf]|[a-z][¡-©«¬®-³¶-»¼-¿†‡ˆ‰Ÿƒ„][a-z]/.test(
    text,
  )
    ? undefined
    : text
}

export function decodeData(
  bytes: Uint8Array,
  encoding: string | undefined,
  onGuess: OnGuess,
): string {
  const wide = utf16Of(bytes)
  try {
    return wide ? new TextDecoder(wide, { fatal: true }).decode(bytes) : decode(bytes, encoding)
  } catch (error) {
    if (wide || encoding) throw new ParseError(`is not valid ${wide ?? encoding}, or is cut short`)
    const lossy = new TextDecoder().decode(bytes)
    if (lossy.includes('\0'))
      throw new ParseError(`has binary data in line ${lineAt(lossy, lossy.indexOf('\0'))}`)
    const line = lineAt(lossy, lossy.indexOf('\ufffd'))
    if (lossy.indexOf('\ufffd') === lossy.length - 1 && /[^\0-\x7f\ufffd]/.test(lossy))
      throw new ParseError(`is cut short in line ${line}`)
    const text = asWestern(bytes)
    if (text === undefined)
      throw new ParseError(`is not UTF-8 in line ${line}, nor plainly windows-1252. ${NAME_IT}`, {
        cause: error,
      })
    onGuess(GUESSED)
    return text
  }
}
