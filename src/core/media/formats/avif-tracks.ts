/** The `moov` box, which has the tracks of an animated AVIF. */
import { textAt, uint, uintAt } from '../binary.ts'
import {
  type Box,
  DISPLAY_BOXES,
  type Extent,
  Fields,
  findBox,
  type Relocate,
  readBoxes,
  writeBox,
  writeHandler,
} from './avif-boxes.ts'

const CONTAINERS = ['trak', 'mdia', 'minf', 'stbl']
const DATED = ['mvhd', 'tkhd', 'mdhd']
const COPIED = [
  ...['tref', 'edts', 'vmhd', 'dinf'],
  ...['stts', 'ctts', 'cslg', 'stsc', 'stsz', 'stss', 'sdtp', 'sgpd', 'sbgp'],
]
/** In the description of a track's samples: the name of the encoder, and the end of the fixed fields. */
const ENCODER_NAME = [42, 74] as const
const DESCRIPTION_BYTES = 78

const descend = (data: Uint8Array | undefined, ...path: string[]): Box[] =>
  path.reduce((boxes, type) => readBoxes(findBox(boxes, type)), readBoxes(data))

const sampleTable = (track: Box): Box[] => descend(track.data, 'mdia', 'minf', 'stbl')

/** Other tracks hold sound, thumbnails, or a position for each frame. */
function isShown(track: Box): boolean {
  const [description] = readBoxes(findBox(sampleTable(track), 'stsd')?.subarray(8))
  return description?.type === 'av01' && !findBox(descend(track.data, 'tref'), 'thmb')
}

export const readMovie = (moov: Uint8Array): Box[] =>
  readBoxes(moov).filter((box) => box.type !== 'trak' || isShown(box))

function chunkOffsets({ type, data }: Box): number[] {
  const fields = new Fields(data)
  return fields.list(4, () => fields.uint(type === 'co64' ? 8 : 4))
}

const hasOffsets = ({ type }: Box): boolean => type === 'stco' || type === 'co64'

/** Frames are stored in chunks, whose lengths follow from the number and sizes of their frames. */
function chunksOf(track: Box): Extent[] {
  const table = sampleTable(track)
  const stsc = new Fields(findBox(table, 'stsc'))
  // From which chunk on there are how many frames in each.
  const runs = new Map(
    stsc.list(4, (): [number, number] => {
      const [first, frames] = [stsc.uint(4), stsc.uint(4), stsc.uint(4)]
      return [first, frames]
    }),
  )
  const stsz = new Fields(findBox(table, 'stsz'))
  const [sameSize] = [stsz.uint(4), stsz.uint(4)]
  let frames = 0
  return table
    .filter(hasOffsets)
    .flatMap(chunkOffsets)
    .map((offset, index) => {
      frames = runs.get(index + 1) ?? frames
      let length = sameSize * frames
      if (!sameSize) for (let frame = 0; frame < frames; frame++) length += stsz.uint(4)
      return { offset, length }
    })
}

export const framesOf = (movie: readonly Box[]): Extent[] =>
  movie.filter(({ type }) => type === 'trak').flatMap(chunksOf)

function writeDescription({ type, data }: Box): Uint8Array {
  const fixed = Uint8Array.from(data.subarray(0, DESCRIPTION_BYTES)).fill(0, ...ENCODER_NAME)
  const boxes = readBoxes(data.subarray(DESCRIPTION_BYTES))
    .filter((box) => DISPLAY_BOXES.includes(box.type))
    .map((box) => writeBox(box.type, [box.data]))
  return writeBox(type, [fixed, ...boxes])
}

function writeBoxes(boxes: readonly Box[], relocate: Relocate): Uint8Array[] {
  return boxes.flatMap((box) => {
    const { type, data } = box
    if (CONTAINERS.includes(type)) return writeBox(type, writeBoxes(readBoxes(data), relocate))
    if (COPIED.includes(type)) return writeBox(type, [data])
    // Without the times at which it was made and changed.
    if (DATED.includes(type))
      return writeBox(type, [Uint8Array.from(data).fill(0, 4, uintAt(data, 0, 1) ? 20 : 12)])
    if (type === 'hdlr') return writeHandler(textAt(data, 8, 4))
    if (type === 'stsd') {
      const descriptions = readBoxes(data.subarray(8)).map(writeDescription)
      return writeBox(type, [data.subarray(0, 8), ...descriptions])
    }
    if (!hasOffsets(box)) return []
    const offsets = chunkOffsets(box).map((offset) => uint(relocate(offset), 4))
    return writeBox('stco', [uint(0, 4), uint(offsets.length, 4), ...offsets])
  })
}

export const writeMovie = (movie: readonly Box[], relocate: Relocate): Uint8Array =>
  writeBox('moov', writeBoxes(movie, relocate))
