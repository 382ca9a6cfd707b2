/** Metadata lie among the pixel data here, so the file is put together anew from what is shown. */
import { latin1, lengthOf, textAt, uint, uintAt } from '../binary.ts'
import type { Parsed, Size } from '../parsed.ts'
import { type Extent, findBox, type Relocate, readBoxes, writeBox } from './avif-boxes.ts'
import { type Meta, onlyShown, propertyOf, readMeta, writeMeta } from './avif-items.ts'
import { framesOf, readMovie, writeMovie } from './avif-tracks.ts'

const MAX_BRANDS = 64

/** The kinds of file that this one says it is. */
function brandsOf(bytes: Uint8Array): string[] {
  if (textAt(bytes, 4, 4) !== 'ftyp') return []
  const length = Math.min(uintAt(bytes, 0, 4) / 4 - 2, MAX_BRANDS)
  return Array.from({ length }, (_, index) => textAt(bytes, 8 + 4 * index, 4))
}

export const isAvif = (bytes: Uint8Array): boolean =>
  brandsOf(bytes).some((brand) => brand === 'avif' || brand === 'avis')

/** The stretches of the file that extents cover, in order, and where each offset falls once they are joined. */
function pack(extents: readonly Extent[]): { stretches: Extent[]; offsets: Map<number, number> } {
  const stretches: Extent[] = []
  const offsets = new Map<number, number>()
  let last: Extent | undefined
  let before = 0
  for (const { offset, length } of extents.toSorted((a, b) => a.offset - b.offset)) {
    if (!last || offset > last.offset + last.length) {
      before += last?.length ?? 0
      last = { offset, length }
      stretches.push(last)
    }
    last.length = Math.max(last.length, offset + length - last.offset)
    offsets.set(offset, before + offset - last.offset)
  }
  return { stretches, offsets }
}

function sizeOf({ primary }: Meta): Size | undefined {
  const crop = propertyOf(primary, 'clap')
  if (crop && uintAt(crop, 4, 4) && uintAt(crop, 12, 4)) {
    const fraction = (at: number): number =>
      Math.round(uintAt(crop, at, 4) / uintAt(crop, at + 4, 4))
    return { width: fraction(0), height: fraction(8) }
  }
  const size = propertyOf(primary, 'ispe')
  return size && { width: uintAt(size, 4, 4), height: uintAt(size, 8, 4) }
}

function rebuild(bytes: Uint8Array): Parsed {
  const boxes = readBoxes(bytes)
  const all = readMeta(bytes, findBox(boxes, 'meta') ?? new Uint8Array())
  const meta = onlyShown(all)
  const moov = findBox(boxes, 'moov')
  const movie = moov && readMovie(moov)
  const frames = framesOf(movie ?? [])
  const { stretches, offsets } = pack([...meta.items.flatMap(({ extents }) => extents), ...frames])

  const writeHead = (relocate: Relocate): Uint8Array[] => [
    writeBox('ftyp', [findBox(boxes, 'ftyp') as Uint8Array]),
    writeMeta(meta, relocate),
    ...(movie ? [writeMovie(movie, relocate)] : []),
    uint(
      stretches.reduce((sum, { length }) => sum + length, 8),
      4,
    ),
    latin1('mdat'),
  ]
  // The head's length does not depend on the offsets in it.
  const start = lengthOf(writeHead(() => 0))
  const parts = [
    ...writeHead((offset) => start + (offsets.get(offset) as number)),
    ...stretches.map(({ offset, length }) => bytes.subarray(offset, offset + length)),
  ]

  const isWhole =
    boxes.every((box) => box.isWhole || !['meta', 'moov', 'mdat'].includes(box.type)) &&
    (movie !== undefined || !brandsOf(bytes).includes('avis')) &&
    [...all.items.flatMap(({ extents }) => extents), ...frames].every(
      ({ offset, length }) => offset + length <= bytes.length,
    )
  // EXIF has no say in this format, and mirroring changes no size.
  const quarterTurns = propertyOf(meta.primary, 'irot')?.[0] ?? 0
  return { parts, isWhole, isSideways: quarterTurns % 2 === 1, size: sizeOf(meta) }
}

export function parseAvif(bytes: Uint8Array): Parsed {
  try {
    return rebuild(bytes)
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    // Without the list of items, pixels cannot be told from metadata.
    return { parts: [], isWhole: false }
  }
}
