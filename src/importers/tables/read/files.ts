/** Reads the tables in some files and folders, whatever their formats. */

import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { ParseError } from '../../../core/media/decode.ts'
import { IS_LFS_POINTER, isLfsPointer } from '../../../core/media/lfs.ts'
import type { Note } from '../../../core/protocol/import-notes.ts'
import { Failure } from '../../../core/utils/failure.ts'
import { inNaturalOrder, isIgnored, isUpload } from '../../shared/file-names.ts'
import { filesIn } from '../../shared/file-system.ts'
import type { ImportInput } from '../../shared/input.ts'
import { matcher } from '../../shared/patterns.ts'
import { decodeData } from '../../shared/text/encoding.ts'
import { MAX_BYTES, unpacked } from '../../shared/text/gzip.ts'
import { decodeXml } from '../../shared/text/xml.ts'
import { readSql } from '../sql/dump.ts'
import type { FileReading, ReadingOptions, Table } from '../table.ts'
import { readCsv } from './csv.ts'
import { readJson } from './json.ts'
import { readXlsx } from './xlsx.ts'
import { readXmlTables } from './xml.ts'

export const TABLE_FILE =
  /\.(?:sql|dump|csv|tsv|tab|xls[xm]?|ods|json|jsonl|ndjson|xml|sqlite3?|db)(?:\.gz)?$/i

const OTHER_FORMATS: [start: string, advice: string][] = [
  ['SQLite format 3', 'is a database and no dump. Make one with: sqlite3 FILE .dump'],
  ['PGDMP', "is in pg_dump's own format. Make SQL of it with: pg_restore --file dump.sql FILE"],
  ['\xd0\xcf\x11\xe0', "is in Excel's old format, or has a password. Save it as .xlsx without one"],
]

export function readTableFile(file: string, given: Buffer, reading: FileReading): Table[] {
  if (isLfsPointer(given)) throw new ParseError(IS_LFS_POINTER)
  const bytes = unpacked(given)
  const start = bytes.toString('latin1', 0, 200)
  const [, advice] = OTHER_FORMATS.find(([each]) => start.startsWith(each)) ?? []
  if (advice) throw new ParseError(advice)
  if (start.startsWith('PK\x03\x04') || /\.xls[xm]$/i.test(file)) return readXlsx(bytes, reading)
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(file.replace(/\.gz$/i, ''))?.[1]?.toLowerCase() ?? ''
  const onGuess = (message: string): void => reading.note('value', message)
  const first = /[!-~]/.exec(start)?.[0]
  if (/^(?:sql|dump)$/.test(extension)) return readSql(bytes, reading)
  if (extension === 'xml' || (first === '<' && !/^[ct]sv$/.test(extension))) {
    if (bytes.includes(0) && /<mysqldump/.test(start))
      throw new ParseError(
        'is not well-formed XML, since it has raw binary data. Dump it again with --hex-blob',
      )
    return readXmlTables(decodeXml(bytes, reading.encoding, onGuess), reading)
  }
  const text = decodeData(bytes, reading.encoding, onGuess)
  return /json/.test(extension) ? readJson(text, reading) : readCsv(text, reading)
}

export interface Tables {
  tables: Table[]
  notes: Note[]
  /** Of the files' bytes. */
  hash: string
}

/** Each file is read whole or not at all. With `--skip-bad`, the others count without it. */
export function readTables(
  { paths, options, progress }: ImportInput,
  reading: ReadingOptions,
): Tables {
  // With much memory free, V8 would let the heap grow to four times what is in use, and keep 200 MB for new objects.
  setFlagsFromString('--heap-growing-percent=30')
  setFlagsFromString('--semi-space-growth-factor=1')
  const isExcluded = matcher(options.exclude ?? [])
  const notes: Note[] = []
  const skip = (place: string, message: string): [] => {
    notes.push({ kind: 'skipped', place, message })
    return []
  }
  const files = paths.flatMap((path) =>
    statSync(path).isDirectory()
      ? inNaturalOrder(filesIn(path, isIgnored)).flatMap((file) => {
          if (isExcluded(file)) return skip(join(path, file), 'It is excluded')
          // Excel keeps such a file while a workbook is open.
          if (TABLE_FILE.test(file)) return basename(file).startsWith('~$') ? [] : join(path, file)
          return isUpload(file) ? [] : skip(join(path, file), 'It is no file of tables')
        })
      : path,
  )
  const hash = createHash('sha256')
  const problems: string[] = []
  const origins = new Map<string, string>()
  const tables = files.flatMap((file) => {
    progress(`Reading ${file}`)
    const own = new Map<string, Note>()
    try {
      if (statSync(file).size > MAX_BYTES)
        throw new ParseError('is over 500 MB. Split it into a file for each table')
      const bytes = readFileSync(file)
      hash.update(bytes)
      const found = readTableFile(file, bytes, {
        ...reading,
        name: basename(file)
          .replace(/(?: \(\d+\))?\.\w+(?:\.gz)?$/i, '')
          .normalize(),
        note: (kind, message, place = file) =>
          void own.set(place + message, { kind, message, place }),
      })
      if (found.length === 0) throw new ParseError('has no table')
      for (const { name } of found) {
        if (origins.has(name) && !isExcluded(name))
          throw new ParseError(
            `has the table "${name}", as ${origins.get(name)} has. Import one of them`,
          )
        origins.set(name, file)
      }
      for (const note of own.values()) notes.push(note)
      return found.flatMap((table) =>
        isExcluded(table.name) ? skip(table.name, 'It is excluded') : table,
      )
    } catch (error) {
      if (!(error instanceof ParseError)) throw error
      if (!options['skip-bad']) problems.push(`${file} ${error.message}`)
      return skip(file, `It ${error.message}`)
    }
  })
  if (problems.length > 0)
    throw new Failure('Nothing was done, since a file cannot be read:', problems)
  if (tables.length === 0)
    throw new Failure(
      `There is no table in ${paths.join(', ')}`,
      notes.map(({ place, message }) => `${place}: ${message}`),
    )
  return { tables, notes, hash: hash.digest('hex') }
}
