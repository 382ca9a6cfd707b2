/** The `meta` box, which lists a file's items: images and their tiles, but also EXIF and XMP (ISO/IEC 23008-12). */
import { latin1, textAt, uint } from '../binary.ts'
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

/** Coded pixels, and images that are derived from others: grids, overlays, HDR renditions. */
const IMAGE_TYPES = ['av01', 'grid', 'iovl', 'iden', 'tmap', 'sato']
/** Made of, is the alpha of, is premultiplied by. */
const REFERENCE_TYPES = ['dimg', 'auxl', 'prem']
const ALPHA = 'urn:mpeg:mpegB:cicp:systems:auxiliary:alpha'

interface Property {
  box: Box
  isEssential: boolean
}

interface Item {
  id: number
  type: string
  flags: number
  extents: Extent[]
  properties: Property[]
}

interface Link {
  type: string
  from: number
  to: number[]
}

export interface Meta {
  primary: Item
  items: Item[]
  references: Link[]
  /** Groups of images of which a decoder shows one. `from` is the group's own id. */
  alternatives: Link[]
}

export const propertyOf = ({ properties }: Item, type: string): Uint8Array | undefined =>
  properties.find(({ box }) => box.type === type)?.box.data

/** `inline` is the offset in the file of the `idat` box, which holds small items within `meta`. */
function readLocations(iloc: Fields, inline: number): Map<number, Extent[]> {
  const sizes = iloc.uint(2)
  const [offsetSize, lengthSize, baseSize] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15]
  const indexSize = iloc.version ? sizes & 15 : 0
  const idSize = iloc.version < 2 ? 2 : 4
  if (!lengthSize) throw new RangeError('Items without a length cannot be told from metadata')
  return new Map(
    iloc.list(idSize, () => {
      const id = iloc.uint(idSize)
      const isInline = iloc.version > 0 && (iloc.uint(2) & 15) === 1
      iloc.uint(2)
      const base = iloc.uint(baseSize) + (isInline ? inline : 0)
      const extents = iloc.list(2, () => {
        iloc.uint(indexSize)
        return { offset: base + iloc.uint(offsetSize), length: iloc.uint(lengthSize) }
      })
      return [id, extents]
    }),
  )
}

function readProperties(iprp: Box[]): Map<number, Property[]> {
  const boxes = readBoxes(findBox(iprp, 'ipco'))
  const entries = iprp
    .filter(({ type }) => type === 'ipma')
    .flatMap(({ data }) => {
      const ipma = new Fields(data)
      const [size, essential] = ipma.flags & 1 ? [2, 0x8000] : [1, 0x80]
      return ipma.list(4, (): [number, Property[]] => {
        const id = ipma.uint(ipma.version ? 4 : 2)
        const properties = ipma
          .list(1, () => ipma.uint(size))
          .flatMap((entry) => {
            const box = boxes[(entry % essential) - 1]
            return box && DISPLAY_BOXES.includes(box.type)
              ? [{ box, isEssential: entry >= essential }]
              : []
          })
        return [id, properties]
      })
    })
  return new Map(entries)
}

function readReferences(iref: Uint8Array | undefined): Link[] {
  if (!iref) return []
  const size = iref[0] ? 4 : 2
  return readBoxes(iref.subarray(4)).map(({ type, data }) => {
    const fields = new Fields(data, 0)
    return { type, from: fields.uint(size), to: fields.list(2, () => fields.uint(size)) }
  })
}

const readAlternatives = (grpl: Box[]): Link[] =>
  grpl
    .filter(({ type }) => type === 'altr')
    .map(({ type, data }) => {
      const fields = new Fields(data)
      return { type, from: fields.uint(4), to: fields.list(4, () => fields.uint(4)) }
    })

export function readMeta(file: Uint8Array, meta: Uint8Array): Meta {
  const boxes = readBoxes(meta.subarray(4))
  const inline = (findBox(boxes, 'idat') ?? file).byteOffset - file.byteOffset
  const locations = readLocations(new Fields(findBox(boxes, 'iloc')), inline)
  const properties = readProperties(readBoxes(findBox(boxes, 'iprp')))

  const iinf = new Fields(findBox(boxes, 'iinf'))
  iinf.uint(iinf.version ? 4 : 2)
  const items = readBoxes(iinf.rest()).map(({ data }): Item => {
    const infe = new Fields(data)
    const id = infe.uint(infe.version > 2 ? 4 : 2)
    return {
      id,
      type: textAt(infe.rest(), 2, 4),
      flags: infe.flags,
      extents: locations.get(id) ?? [],
      properties: properties.get(id) ?? [],
    }
  })

  const pitm = new Fields(findBox(boxes, 'pitm'))
  const primaryId = pitm.uint(pitm.version ? 4 : 2)
  const primary = items.find(({ id }) => id === primaryId)
  if (!primary) throw new RangeError('The primary item is missing')
  const references = readReferences(findBox(boxes, 'iref'))
  const alternatives = readAlternatives(readBoxes(findBox(boxes, 'grpl')))
  return { primary, items, references, alternatives }
}

function isAlpha(item: Item): boolean {
  const auxC = propertyOf(item, 'auxC')
  return auxC !== undefined && textAt(auxC, 4, ALPHA.length) === ALPHA
}

/** Only the primary image and what it is shown with: no EXIF or XMP, thumbnail, depth map or second shot. */
export function onlyShown({ primary, items, references, alternatives }: Meta): Meta {
  const images = items.filter(({ type }) => IMAGE_TYPES.includes(type))
  const alphas = new Set(images.filter(isAlpha).map(({ id }) => id))
  const needed = new Set([
    primary.id,
    ...alternatives.flatMap(({ to }) => (to.includes(primary.id) ? to : [])),
    // Decoders refuse a file that announces an HDR rendition and has none.
    ...images.filter(({ type }) => type === 'tmap').map(({ id }) => id),
  ])
  const needs = Map.groupBy(
    references.flatMap(({ type, from, to }): [number, number][] => {
      if (type === 'dimg') return to.map((id) => [from, id])
      return type === 'auxl' && alphas.has(from) ? to.map((id) => [id, from]) : []
    }),
    ([id]) => id,
  )
  // A set's loop also visits what is added on the way.
  for (const id of needed) for (const [, other] of needs.get(id) ?? []) needed.add(other)

  const shown = images.filter(({ id }) => needed.has(id))
  const ids = new Set(shown.map(({ id }) => id))
  const narrow = (links: Link[]): Link[] =>
    links
      .map((link) => ({ ...link, to: link.to.filter((id) => ids.has(id)) }))
      .filter(({ to }) => to.length > 0)
  return {
    primary,
    items: shown,
    references: narrow(
      references.filter(({ type, from }) => REFERENCE_TYPES.includes(type) && ids.has(from)),
    ),
    alternatives: narrow(alternatives),
  }
}

const versioned = (version: number, flags = 0): Uint8Array => uint(version * 2 ** 24 + flags, 4)

function writeProperties(items: Item[], idSize: number): Uint8Array {
  const boxes = [...new Set(items.flatMap(({ properties }) => properties.map(({ box }) => box)))]
  const numbers = new Map(boxes.map((box, index) => [box, index + 1]))
  const [size, essential] = boxes.length < 0x80 ? [1, 0x80] : [2, 0x8000]
  const entries = items
    .toSorted((a, b) => a.id - b.id)
    .flatMap(({ id, properties }) => [
      uint(id, idSize),
      uint(properties.length, 1),
      ...properties.map(({ box, isEssential }) =>
        uint((numbers.get(box) as number) + (isEssential ? essential : 0), size),
      ),
    ])
  const ipco = boxes.map(({ type, data }) => writeBox(type, [data]))
  const ipma = [versioned(idSize > 2 ? 1 : 0, size - 1), uint(items.length, 4), ...entries]
  return writeBox('iprp', [writeBox('ipco', ipco), writeBox('ipma', ipma)])
}

export function writeMeta(meta: Meta, relocate: Relocate): Uint8Array {
  const { primary, items, references, alternatives } = meta
  // Each box has a later version for ids of four bytes, which not every decoder reads.
  const wide = items.some(({ id }) => id > 0xffff) ? 1 : 0
  const idSize = wide ? 4 : 2
  const id = (value: number): Uint8Array => uint(value, idSize)

  const locations = items.flatMap((item) => [
    id(item.id),
    uint(0, wide ? 4 : 2),
    uint(item.extents.length, 2),
    ...item.extents.flatMap(({ offset, length }) => [uint(relocate(offset), 4), uint(length, 4)]),
  ])
  const infos = items.map((item) =>
    writeBox('infe', [versioned(2 + wide, item.flags), id(item.id), latin1(`\0\0${item.type}\0`)]),
  )
  const links = references.map(({ type, from, to }) =>
    writeBox(type, [id(from), uint(to.length, 2), ...to.map(id)]),
  )
  const groups = alternatives.map(({ type, from, to }) =>
    writeBox(type, [versioned(0), ...[from, to.length, ...to].map((value) => uint(value, 4))]),
  )
  // Offsets and lengths of four bytes, and no base offset.
  const fieldSizes = uint(0x4400, 2)
  return writeBox('meta', [
    versioned(0),
    writeHandler('pict'),
    writeBox('pitm', [versioned(wide), id(primary.id)]),
    writeBox('iloc', [versioned(2 * wide), fieldSizes, id(items.length), ...locations]),
    writeBox('iinf', [versioned(wide), id(items.length), ...infos]),
    ...(links.length > 0 ? [writeBox('iref', [versioned(wide), ...links])] : []),
    writeProperties(items, idSize),
    ...(groups.length > 0 ? [writeBox('grpl', groups)] : []),
  ])
}
