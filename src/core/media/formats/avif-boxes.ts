/** The nested boxes that an AVIF file is made of (ISO/IEC 14496-12). */
import { concatBytes } from '../../utils/bytes.ts'
import { latin1, lengthOf, textAt, uint, uintAt } from '../binary.ts'

export interface Box {
  type: string
  data: Uint8Array
  isWhole: boolean
}

/** A stretch of the file. */
export interface Extent {
  offset: number
  length: number
}

/** Gives the offset in the new file for one in the old. */
export type Relocate = (offset: number) => number

/** The boxes, in an item's properties or a track's description, that say how to show the pixels. */
export const DISPLAY_BOXES = [
  ...['av1C', 'a1op', 'a1lx', 'lsel', 'ccst', 'auxC', 'auxi'],
  ...['ispe', 'pixi', 'pasp', 'clap', 'irot', 'imir'],
  ...['colr', 'clli', 'mdcv', 'cclv', 'amve', 'reve', 'ndwt'],
]

export function readBoxes(bytes: Uint8Array = new Uint8Array()): Box[] {
  const boxes: Box[] = []
  for (let at = 0; at + 8 <= bytes.length; ) {
    // A size of 1 is followed by a longer one, and 0 takes all that is left.
    const stated = uintAt(bytes, at, 4)
    const header = stated === 1 ? 16 : 8
    const size = stated === 1 ? uintAt(bytes, at + 8, 8) : stated || bytes.length - at
    if (size < header) break
    const data = bytes.subarray(at + header, at + size)
    boxes.push({ type: textAt(bytes, at + 4, 4), data, isWhole: at + size <= bytes.length })
    at += size
  }
  return boxes
}

export const findBox = (boxes: readonly Box[], type: string): Uint8Array | undefined =>
  boxes.find((box) => box.type === type)?.data

export function writeBox(type: string, parts: readonly Uint8Array[]): Uint8Array {
  return concatBytes([uint(lengthOf(parts) + 8, 4), latin1(type), ...parts])
}

/** A `hdlr` box without its name, which is that of the software or the camera. */
export const writeHandler = (type: string): Uint8Array =>
  writeBox('hdlr', [uint(0, 8), latin1(type), uint(0, 13)])

/** Reads a box's fields in order. It throws at the box's end, so no count in a file can run away. */
export class Fields {
  readonly version: number
  readonly flags: number
  readonly #data: Uint8Array
  #at = 0

  /** `version` is for data that do not start with their own version and flags. */
  constructor(data: Uint8Array = new Uint8Array(), version?: number) {
    this.#data = data
    this.version = version ?? this.uint(1)
    this.flags = version === undefined ? this.uint(3) : 0
  }

  uint(size: number): number {
    this.#at += size
    if (this.#at > this.#data.length) throw new RangeError('A box ends before its fields do')
    return uintAt(this.#data, this.#at - size, size)
  }

  /** A count of `size` bytes, and as many entries. */
  list<Entry>(size: number, read: () => Entry): Entry[] {
    const entries: Entry[] = []
    for (let left = this.uint(size); left > 0; left--) entries.push(read())
    return entries
  }

  rest(): Uint8Array {
    return this.#data.subarray(this.#at)
  }
}
