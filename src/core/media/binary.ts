/** Reading and writing the fields of binary files. Numbers are big-endian unless a name says otherwise. */

/** Bytes past the end count as zeros, so that a file that is cut short needs no check at each field. */
export function uintAt(bytes: Uint8Array, at: number, size: number): number {
  let value = 0
  for (let index = 0; index < size; index++) value = value * 256 + (bytes[at + index] ?? 0)
  return value
}

export function littleUintAt(bytes: Uint8Array, at: number, size: number): number {
  let value = 0
  for (let index = size - 1; index >= 0; index--) value = value * 256 + (bytes[at + index] ?? 0)
  return value
}

export function textAt(bytes: Uint8Array, at: number, length: number): string {
  const end = Math.min(at + length, bytes.length)
  let text = ''
  for (let index = at; index < end; index++) text += String.fromCharCode(bytes[index] as number)
  return text
}

export const hasText = (bytes: Uint8Array, at: number, text: string): boolean =>
  textAt(bytes, at, text.length) === text

export function uint(value: number, size: number): Uint8Array {
  const bytes = new Uint8Array(size)
  for (let at = size - 1, rest = value; at >= 0; at--, rest = Math.floor(rest / 256))
    bytes[at] = rest % 256
  return bytes
}

export const littleUint = (value: number, size: number): Uint8Array => uint(value, size).reverse()

/** One byte for each character. */
export const latin1 = (text: string): Uint8Array =>
  Uint8Array.from(text, (character) => character.charCodeAt(0))

export const lengthOf = (parts: readonly Uint8Array[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0)
