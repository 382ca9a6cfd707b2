/** The files other than images that can be uploaded. None of these types runs anything in a browser. */

import { own } from '../utils/json.ts'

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
): { bytes: number; extension: string; type: string } | undefined {
  const [, bytes, extension = ''] = FILE_ID.exec(id) ?? []
  const type = own(FILE_TYPES, extension)
  return type ? { bytes: Number(bytes), extension, type } : undefined
}

export const extensionIn = (name: string): string => /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? ''

/** A name that a browser can save the file under: without folders or invisible characters, and with its true extension. */
export function fileName(given: string, extension: string): string {
  const name = given.replace(/^.*[/\\]|[\p{Cc}\u202a-\u202e\u2066-\u2069]/gsu, '').trim() || 'file'
  return extensionIn(name) === extension ? name : `${name}.${extension}`
}

/** A kind is an extension, or a family such as `video`. */
export function isOfKind(extension: string, kind: string): boolean {
  const type = own(FILE_TYPES, extension)
  return type !== undefined && (kind === extension || type.startsWith(`${kind}/`))
}

export function isAcceptedFile(id: string, accept: readonly string[] | undefined): boolean {
  const { extension = '' } = parseFileId(id) ?? {}
  return accept?.some((kind) => isOfKind(extension, kind)) ?? true
}
