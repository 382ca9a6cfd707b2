/** The files other than images that can be uploaded. None of these types runs anything in a browser. */

import { own } from '../utils/json.ts'
import { textAt } from './binary.ts'
import { isLfsPointer } from './lfs.ts'
import { rasterFormat } from './raster.ts'

const OFFICE = 'application/vnd.openxmlformats-officedocument.'
const OPEN = 'application/vnd.oasis.opendocument.'

export const FILE_TYPES: Readonly<Record<string, string>> = {
  pdf: 'application/pdf',
  rtf: 'application/rtf',
  epub: 'application/epub+zip',
  doc: 'application/msword',
  xls: 'application/vnd.ms-excel',
  ppt: 'application/vnd.ms-powerpoint',
  docx: `${OFFICE}wordprocessingml.document`,
  xlsx: `${OFFICE}spreadsheetml.sheet`,
  pptx: `${OFFICE}presentationml.presentation`,
  odt: `${OPEN}text`,
  ods: `${OPEN}spreadsheet`,
  odp: `${OPEN}presentation`,
  txt: 'text/plain',
  csv: 'text/csv',
  ics: 'text/calendar',
  vtt: 'text/vtt',
  zip: 'application/zip',
  gz: 'application/gzip',
  tar: 'application/x-tar',
  '7z': 'application/x-7z-compressed',
  rar: 'application/vnd.rar',
  mp3: 'audio/mpeg',
  m4a: 'audio/mp4',
  aac: 'audio/aac',
  ogg: 'audio/ogg',
  wav: 'audio/wav',
  flac: 'audio/flac',
  mp4: 'video/mp4',
  mov: 'video/quicktime',
  webm: 'video/webm',
  mkv: 'video/x-matroska',
  ogv: 'video/ogg',
}

/** Like an image's id, it holds the hash, the size and the type. */
export const FILE_ID = /^[\da-f]{32}-([1-9]\d{0,9})\.([a-z\d]{2,4})$/

export function parseFileId(
  id: string,
): { bytes: number; ending: string; type: string } | undefined {
  const [, bytes, ending = ''] = FILE_ID.exec(id) ?? []
  const type = own(FILE_TYPES, ending)
  return type ? { bytes: Number(bytes), ending, type } : undefined
}

/**
 * How each begins. Where the beginning leaves several endings open, the name
 * chooses among them, and else the first counts. An empty one asks for a name.
 */
const SIGNATURES: [pattern: string, endings: string][] = [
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

const extensionIn = (name: string): string => /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? ''

/** The ending for a file that begins so. Undefined for an image, and for whatever is not taken. */
export function fileExtension(beginning: Uint8Array, name: string): string | undefined {
  if (rasterFormat(beginning) || isLfsPointer(beginning)) return undefined
  const text = textAt(beginning, 0, 16_384).replace(/^\xef\xbb\xbf/, '')
  const endings = SIGNATURES.find(([pattern]) =>
    new RegExp(`^(?:${pattern})`, 's').test(text),
  )?.[1].split(' ')
  return (
    endings?.find((extension) => extension && extension === extensionIn(name)) ??
    (endings?.[0] || undefined)
  )
}

/** A name that a browser can save the file under: without folders or invisible characters, and with its true ending. */
export function fileName(given: string, extension: string): string {
  const name = given.replace(/^.*[/\\]|[\p{Cc}\u202a-\u202e\u2066-\u2069]/gsu, '').trim() || 'file'
  return extensionIn(name) === extension ? name : `${name}.${extension}`
}

/** A kind is an ending, or a family such as `video`. */
export function isOfKind(extension: string, kind: string): boolean {
  const type = own(FILE_TYPES, extension)
  return type !== undefined && (kind === extension || type.startsWith(`${kind}/`))
}

export function isAcceptedFile(id: string, accept: readonly string[] | undefined): boolean {
  const { ending = '' } = parseFileId(id) ?? {}
  return accept?.some((kind) => isOfKind(ending, kind)) ?? true
}
