import { textAt } from './binary.ts'
import { extensionIn, FILE_TYPES } from './file-types.ts'
import { isLfsPointer } from './lfs.ts'
import { rasterFormat } from './raster.ts'

/**
 * How each begins. Where the beginning leaves several extensions open, the name
 * chooses among them, and else the first counts. An empty one asks for a name.
 */
const SIGNATURES: [pattern: string, extensions: string][] = [
  ['\\s*%PDF-', 'pdf'],
  ['\\{\\\\rtf', 'rtf'],
  ['\xd0\xcf\x11\xe0', ' doc xls ppt'],
  ['PK.{28}mimetypeapplication/epub', 'epub'],
  ...['odt', 'ods', 'odp'].map((extension): [string, string] => [
    `PK.{28}mimetype${FILE_TYPES[extension]}`,
    extension,
  ]),
  ['PK(?=.*\\.rels).*word/', 'docx xlsx pptx zip'],
  ['PK(?=.*\\.rels).*ppt/', 'pptx xlsx zip'],
  ['PK(?=.*\\.rels).*xl/', 'xlsx zip'],
  ['PK\x03\x04', 'zip docx xlsx pptx odt ods odp epub'],
  ['\x1f\x8b\x08', 'gz'],
  ['7z\xbc\xaf', '7z'],
  ['Rar!\x1a', 'rar'],
  ['.{257}ustar[\0 ][0 ]', 'tar'],
  ['\xff[\xf1\xf9]', 'aac'],
  ['ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]', 'mp3'],
  ['RIFF.{4}WAVE', 'wav'],
  ['fLaC', 'flac'],
  ['OggS.{0,300}theora', 'ogv'],
  ['OggS', 'ogg'],
  ['.{4}ftypM4[AB]', 'm4a'],
  ['.{4}ftypqt', 'mov'],
  ['.{4}ftyp(?:iso|mp4|avc|M4V|dash|3gp|MSNV|XAVC)', 'mp4 m4a'],
  ['\x1aE\xdf\xa3.{0,60}webm', 'webm'],
  ['\x1aE\xdf\xa3', 'mkv'],
  ['WEBVTT', 'vtt'],
  ['BEGIN:VCALENDAR', 'ics'],
  ['\\s*[^\\s<][^\0]*$', ' txt csv'],
]

/** The extension for a file that begins so. Undefined for an image, and for whatever is not taken. */
export function fileExtension(beginning: Uint8Array, name: string): string | undefined {
  if (rasterFormat(beginning) || isLfsPointer(beginning)) return undefined
  const text = textAt(beginning, 0, 16_384).replace(/^\xef\xbb\xbf/, '')
  const extensions = SIGNATURES.find(([pattern]) =>
    new RegExp(`^(?:${pattern})`, 's').test(text),
  )?.[1].split(' ')
  return (
    extensions?.find((extension) => extension && extension === extensionIn(name)) ??
    (extensions?.[0] || undefined)
  )
}
