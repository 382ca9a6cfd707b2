/** Small images with metadata, all of which say SECRET. The photo.* files are 24x12, turned, with an ICC profile. */
import { concatBytes } from '../../src/core/utils/bytes.ts'

const files = import.meta.glob('../fixtures/media/*', {
  query: '?inline',
  import: 'default',
  eager: true,
})

export const fixture = (name) =>
  Uint8Array.fromBase64(files[`../fixtures/media/${name}`].split(',')[1])

/** Bytes as a string, with one character for each. */
export const textOf = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')

export const join = (...parts) =>
  concatBytes(
    parts.map((part) =>
      Uint8Array.from(part, (each) => (typeof each === 'string' ? each.charCodeAt(0) : each)),
    ),
  )

export const word = (value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)

export const insert = (bytes, at, ...parts) => join(bytes.slice(0, at), ...parts, bytes.slice(at))

export const jpegSegment = (marker, data) =>
  join([255, marker], word(data.length + 2).slice(2), data)

/** Without a true checksum, for chunks that are never decoded. */
export const pngChunk = (type, data) => join(word(data.length), type, data, word(0))

export const riffChunk = (type, data) =>
  join(type, word(data.length).reverse(), data, data.length % 2 ? [0] : [])

export function box(type, ...parts) {
  const data = join(...parts)
  return join(word(data.length + 8), type, data)
}

export const exif = (orientation) =>
  join('MM\0*', word(8), [0, 1, 1, 18, 0, 3], word(1), [0, orientation, 0, 0], word(0))

export const svg = (content, attributes = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 12"${attributes}>${content}</svg>`

/** An AVIF with every kind of item and track. Its "pixels" are words, so no decoder shows it. */
export function avifOfEverything(property = box('free')) {
  const id = (value) => [0, value]
  const size = (width, height) => box('ispe', word(0), word(width), word(height))
  const auxiliary = (kind) =>
    box('auxC', word(0), `urn:mpeg:mpegB:cicp:systems:auxiliary:${kind}\0`)
  const properties = [
    ...[size(900, 900), size(24, 12), box('irot', [3]), auxiliary('alpha'), auxiliary('depth')],
    box('udes', word(0), 'SECRET'),
    property,
  ]
  const items = [
    ['av01', 'SECRET second shot', [1]],
    ['grid', '<grid>', [2, 3, 6, 7]],
    ['av01', '<tile>', []],
    ['av01', '<alpha>', [4]],
    ['av01', 'SECRET depth', [5]],
    ['av01', 'SECRET thumbnail', []],
    ['tmap', '<hdr>', []],
    ['av01', '<alternative>', []],
    ['Exif', 'SECRET', []],
  ]
  const links = [
    ['dimg', 2, 3],
    ['auxl', 4, 2],
    ['auxl', 5, 2],
    ['thmb', 6, 2],
    ['cdsc', 9, 2],
  ]
  const data = `${items.map(([, content]) => content).join('')}SECRET place<one><two>SECRET small`

  function head(start) {
    const extent = (content) => word(start + data.indexOf(content))
    const track = (type, content, frames, ...more) => {
      const description = box(type, '\0'.repeat(42), 'SECRET'.padEnd(36), box('uuid', 'SECRET'))
      const table = box(
        'stbl',
        box('stsd', word(0), word(1), description),
        box('stsc', ...[0, 1, 1, frames, 1].map(word)),
        box('stsz', ...[0, 0, frames, ...Array(frames).fill(content.length / frames)].map(word)),
        box('stco', word(0), word(1), extent(content)),
      )
      const handler = box('hdlr', word(0), word(0), 'pict', '\0'.repeat(12), 'SECRET\0')
      const header = box('tkhd', word(0), 'SECRET..', word(1))
      return box('trak', header, ...more, box('mdia', handler, box('minf', table)))
    }
    const each = (write) => items.map((item, index) => join(...write(id(index + 1), ...item)))
    const locations = each((n, _, content) => [
      n,
      id(0),
      id(1),
      extent(content),
      word(content.length),
    ])
    const infos = each((n, type) => [box('infe', [2, 0, 0, 0], n, id(0), type, 'SECRET\0')])
    const uses = each((n, _type, _content, numbers) => [n, [numbers.length], numbers])
    return join(
      box('ftyp', 'avis', word(0), 'avifmif1'),
      box(
        'meta',
        word(0),
        box('pitm', word(0), id(2)),
        box('iloc', word(0), [0x44, 0], id(items.length), ...locations),
        box('iinf', word(0), id(items.length), ...infos),
        box(
          'iref',
          word(0),
          ...links.map(([type, from, to]) => box(type, id(from), id(1), id(to))),
        ),
        box('iprp', box('ipco', ...properties), box('ipma', word(0), word(items.length), ...uses)),
        box('grpl', box('altr', ...[0, 20, 2, 8, 2].map(word))),
        box('xml ', 'SECRET'),
      ),
      box('uuid', 'SECRET'),
      box(
        'moov',
        track('av01', '<one><two>', 2, box('udta', 'SECRET')),
        track('mebx', 'SECRET place', 1),
        track('av01', 'SECRET small', 1, box('tref', box('thmb', word(1)))),
      ),
    )
  }
  return join(head(head(0).length + 8), box('mdat', data))
}
