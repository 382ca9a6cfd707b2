/** Finds and changes the files that a text embeds as data: URLs. Needs `toBase64`, which the command's Node lacks. */

/** Gives the file to embed instead, which may be the same one, or nothing to leave the URL empty. */
type Replace = (file: Uint8Array, type: string) => Uint8Array | undefined

/** With what opens it in CSS, by which the end of one that is not base64 is found. */
const START = /(?:(["'(])\s{0,99})?\bdata:\s*([\w.+-]+\/[\w.+-]+)?([^,]{0,999}),/gi
const BASE64 = /;\s*base64\s*$/i
const FILE_TYPE = /^(image|video|audio|font|text|application)\//i
const CLOSING: Readonly<Record<string, string>> = { '"': '"', "'": "'", '(': ')' }

function percentDecode(text: string): Uint8Array {
  const bytes = new TextEncoder().encode(text)
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    const hex = bytes[at] === 0x25 && String.fromCharCode(...bytes.subarray(at + 1, at + 3))
    const isEscape = hex && /^[\da-f]{2}$/i.test(hex)
    bytes[length++] = isEscape ? Number.parseInt(hex, 16) : (bytes[at] as number)
    if (isEscape) at += 2
  }
  return bytes.subarray(0, length)
}

function decode(payload: string, isBase64: boolean): Uint8Array | undefined {
  if (!isBase64) return percentDecode(payload)
  try {
    const plain = payload.includes('%') ? decodeURIComponent(payload) : payload
    // CSS continues a string on the next line after a backslash.
    return Uint8Array.fromBase64(plain.replaceAll('\\', ''))
  } catch {
    return undefined
  }
}

function endOf(text: string, from: number, isBase64: boolean, opening = ''): number {
  const rest = text.slice(from)
  const closing = CLOSING[opening]
  const length = isBase64 ? rest.search(/["'),;#]/) : closing ? rest.indexOf(closing) : -1
  return length < 0 ? text.length : from + length
}

export function replaceDataUrls(text: string, replace: Replace): string {
  let result = ''
  let done = 0
  for (const match of text.matchAll(START)) {
    if (match.index < done) continue
    const [start, opening = '', type = '', parameters = ''] = match
    const isBase64 = BASE64.test(parameters)
    const from = match.index + start.length
    // Such as a label that reads "Data: red/green, blue".
    if (!FILE_TYPE.test(type) && !isBase64 && text[from] !== '%') continue
    const end = endOf(text, from, isBase64, opening)
    const file = decode(text.slice(from, end), isBase64)
    const replaced = file && replace(file, type.toLowerCase())
    result +=
      file && replaced === file
        ? text.slice(done, end)
        : `${text.slice(done, match.index)}${opening}data:${type};base64,${replaced?.toBase64() ?? ''}`
    done = end
  }
  return result + text.slice(done)
}
