/** Which kind of source a command's arguments name. */
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs'
import { join } from 'node:path'
import { constants, gunzipSync } from 'node:zlib'
import { decodeJson } from '../core/media/decode.ts'
import { isRecord } from '../core/utils/json.ts'
import { isIgnored, MARKDOWN_FILE } from '../importers/shared/file-names.ts'
import { filesIn, isFolder } from '../importers/shared/file-system.ts'
import { isGzipped } from '../importers/shared/text/gzip.ts'
import { TABLE_FILE } from '../importers/tables/read/files.ts'
import type { WordPressFiles } from '../importers/wordpress/source.ts'
import { type CommandLine, Failure, UsageError } from './command-line.ts'

export type Recognized =
  /** `pages` is JSON of our own or of ProcessWire, and `fields` are ProcessWire's field and template exports. */
  | { kind: 'markdown' | 'tables' | 'backup' | 'pages' | 'fields' }
  | ({ kind: 'wordpress' } & WordPressFiles)

/** The first characters, in whichever Unicode encoding, and without white space. */
function beginningOf(file: string): string {
  const bytes = Buffer.alloc(8_000)
  const handle = openSync(file, 'r')
  const length = readSync(handle, bytes)
  closeSync(handle)
  const start = bytes.subarray(0, length)
  try {
    return (isGzipped(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start)
      .toString('latin1')
      .replace(/[^!-~]/g, '')
  } catch {
    return ''
  }
}

const isExport = (file: string): boolean =>
  /\.(?:xml|wxr)(?:\.gz)?$/i.test(file) && /<rss.*wordpress\.org\/export/.test(beginningOf(file))

/** One that cannot be read is taken for a page if it begins like one, and the reader then tells what is wrong. */
function jsonKind(file: string, encoding: string | undefined): Recognized['kind'] {
  const beginning = beginningOf(file)
  if (/^\{[^{}]*"format":"flexedge"/.test(beginning)) return 'backup'
  if (!beginning.startsWith('{') || /\.(?:jsonl|ndjson|gz)$/i.test(file)) return 'tables'
  try {
    const json = decodeJson(readFileSync(file), encoding ?? 'windows-1252')
    if (!isRecord(json)) return 'tables'
    const { pages } = json
    const hasPages =
      Array.isArray(pages) &&
      (Object.keys(json).length === 1 || pages.some((page) => page?.path && page.template))
    if (
      hasPages ||
      ['template', 'path', 'fields'].some((key) => key in json) ||
      (typeof json.title === 'string' && !Object.values(json).some(Array.isArray))
    )
      return 'pages'
    return Object.values(json).some(
      (each) =>
        isRecord(each) && ('fieldgroupFields' in each || /^Fieldtype/.test(String(each.type))),
    )
      ? 'fields'
      : 'tables'
  } catch {
    return /"(?:pages|template|title)":/.test(beginning) ? 'pages' : 'tables'
  }
}

export function recognize({ args, options }: CommandLine): Recognized {
  const missing = [...args, options.files ?? []].flat().find((path) => !existsSync(path))
  if (missing !== undefined) throw new Failure(`${missing} does not exist`)
  try {
    new TextDecoder(options.encoding)
  } catch {
    throw new UsageError(`There is no encoding named "${options.encoding}"`)
  }
  const folders = args.filter(isFolder)
  const inside = folders.flatMap((folder) =>
    filesIn(folder, isIgnored).map((file) => ({ folder, file })),
  )
  const named = args.filter((arg) => !folders.includes(arg))
  const files = [...named, ...inside.map(({ folder, file }) => join(folder, file))]

  const exports = named.filter(isExport)
  if (exports.length > 0) {
    const stray = named.find((file) => !exports.includes(file))
    if (stray) throw new UsageError(`${stray} is no WordPress export. Import it by itself.`)
    return { kind: 'wordpress', exports, uploads: folders[0] }
  }
  // Tables often come with a README.
  if (
    files.some(
      (file) =>
        MARKDOWN_FILE.test(file) &&
        (named.includes(file) || !/(?:^|[/\\])(?:readme|licen[cs]e)\.md$/i.test(file)),
    )
  )
    return { kind: 'markdown' }
  if (files.some(isExport)) return { kind: 'wordpress', exports: files.filter(isExport) }

  const kinds = (folders.length > 0 ? files.filter((file) => TABLE_FILE.test(file)) : files).map(
    (file) => {
      if (/\.zip$/i.test(file) || (beginningOf(file).startsWith('PK') && !TABLE_FILE.test(file)))
        return 'pages'
      return /\.(?:sql|csv|tsv|xml|xlsx)$/i.test(file) ? 'tables' : jsonKind(file, options.encoding)
    },
  )
  if (kinds.includes('fields') && folders.length === 0) return { kind: 'fields' }
  if (named.length === 1 && folders.length === 0) return { kind: kinds[0] as 'tables' }
  return { kind: kinds.includes('tables') && !kinds.includes('pages') ? 'tables' : 'markdown' }
}
