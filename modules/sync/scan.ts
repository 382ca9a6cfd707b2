/** Reads each changed file once before any page is made, since one may rename its page, or make drafts of others. */

import {
  checkSize,
  type FileMetadata,
  fileKind,
  ParseError,
  parseKeyMap,
  readMetadata,
} from 'flexedge/import'
import { inArray, type ModuleContext, type Sql, sql } from 'flexedge/module'
import { type GitHub, Postponed } from './github.ts'
import type { Link } from './link.ts'
import type { Listing } from './listing.ts'

type Database = ModuleContext['db']

/** These leave requests for the listing and for images, and stay within what one statement takes. */
const FILES_PER_STEP = 25
const SCANNED_BYTES = 400_000

/** The first is always taken, so that one which is too large gets reported. */
export function someOf<T>(waiting: readonly T[], sizeOf: (each: T) => number, most: number): T[] {
  let bytes = 0
  return waiting.slice(0, FILES_PER_STEP).filter((each, index) => {
    bytes += sizeOf(each)
    return index === 0 || bytes <= most
  })
}

/** Undefined for what would not be the same bytes again. */
function textOf(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes)
  return bytes.length > SCANNED_BYTES || /[\0\ufffd]/.test(text) ? undefined : text
}

async function scanFile(
  github: GitHub,
  file: string,
  [sha, size]: Listing['files'][string],
  keys: string[],
): Promise<{ read: FileMetadata; text?: string }> {
  try {
    checkSize(size)
    const bytes = await github.blob(sha)
    return { read: readMetadata(file, bytes, { keys: parseKeyMap(keys) }), text: textOf(bytes) }
  } catch (error) {
    // Making its page tells of that.
    if (error instanceof ParseError) return { read: {} }
    throw error
  }
}

/** Returns the metadata of all files, or undefined while some are yet to be read. */
export async function scan(
  db: Database,
  github: GitHub,
  { keys = [] }: Link,
  files: Listing['files'],
): Promise<Map<string, FileMetadata> | undefined> {
  const versionOf = (file: string): string => `${files[file]?.[0]} ${keys}`
  const stored = await db.read(
    sql<Record<'file' | 'version' | 'facts', string>>`SELECT file, version, facts FROM sync_files`,
  )
  const metadata = new Map<string, FileMetadata>(
    stored.flatMap(({ file, version, facts: json }) =>
      version === versionOf(file) ? [[file, JSON.parse(json)]] : [],
    ),
  )
  const waiting = Object.keys(files).filter(
    (file) => fileKind(file) === 'source' && !metadata.has(file),
  )
  const rows: unknown[] = []
  try {
    for (const file of someOf(waiting, (each) => files[each]?.[1] ?? 0, SCANNED_BYTES)) {
      const { read, text } = await scanFile(github, file, files[file] ?? ['', 0], keys)
      const earlier = read.isUnreadable && stored.find((row) => row.file === file)
      // A mistake in a file neither publishes drafts nor takes pages down.
      metadata.set(file, earlier ? { ...JSON.parse(earlier.facts), problem: read.problem } : read)
      rows.push([file, versionOf(file), JSON.stringify(metadata.get(file)), text])
    }
  } catch (error) {
    if (!(error instanceof Postponed)) throw error
  } finally {
    // Also before a rate limit, which may leave each step only a few requests.
    if (rows.length > 0)
      await db.write([
        sql`INSERT OR REPLACE INTO sync_files SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM ${inArray(rows)}`,
      ])
  }
  // In one order, whatever that of the downloads was.
  return rows.length < waiting.length
    ? undefined
    : new Map([...metadata].sort(([a], [b]) => (a < b ? -1 : 1)))
}

export async function readScanned(
  db: Database,
  files: readonly string[],
): Promise<Map<string, Uint8Array>> {
  const rows = await db.read(
    sql<
      Record<'file' | 'text', string>
    >`SELECT file, text FROM sync_files WHERE file IN ${inArray(files)} AND text IS NOT NULL`,
  )
  return new Map(rows.map(({ file, text }) => [file, new TextEncoder().encode(text)]))
}

export const endScan = (files: readonly string[]): Sql[] => [
  sql`DELETE FROM sync_files WHERE file NOT IN ${inArray(files)}`,
  sql`UPDATE sync_files SET text = NULL WHERE text IS NOT NULL`,
]
