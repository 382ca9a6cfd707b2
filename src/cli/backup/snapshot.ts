/** What an export has read of a site so far, and the lines of its backup. */

import { parseFileId } from '../../core/media/file-types.ts'
import type { ExportChanges, SiteRecord } from '../../core/protocol/backup.ts'
import type { ModuleRecord } from '../../core/protocol/module-backup.ts'
import { keyOf } from '../../core/url/path.ts'
import type { Stored } from '../../core/utils/json.ts'
import { progress } from '../progress.ts'
import type { MediumRecord, PartRecord } from './format.ts'
import type { Spool } from './spool.ts'

/** Each function below reads only what its own kind has. */
type AnyRecord = Stored & { path: string; table: string; key?: unknown[] }

/** What tells the records of a kind apart, as the site's log names them. */
const KEYS: Record<string, (record: AnyRecord) => unknown[] | undefined> = {
  revisions: ({ page, rev }) => [page, rev],
  drafts: ({ page }) => [page],
  schedules: ({ page }) => [page],
  redirects: ({ path }) => [keyOf(path)],
  tokens: ({ hash }) => [hash],
  rows: ({ key }) => key,
}

const padded = (id: unknown): string => String(id).padStart(16, '0')

/** Pages are restored parents first, and rules the oldest first. */
const RANKS: Record<string, (record: AnyRecord) => string> = {
  pages: ({ path }) => keyOf(path),
  rules: ({ id }) => padded(id),
  trash: ({ id }) => padded(id),
}

/** Of the kinds whose records come with more than a backup keeps. */
const KEPT: Record<string, (record: AnyRecord) => object> = {
  media: ({ id, name, alt, focus, created, restricted }) => ({
    id,
    name,
    alt,
    focus,
    created,
    restricted,
  }),
  rules: ({ from, to, status }) => ({ from, to, status }),
  rows: ({ module, table, cells }) => ({ module, table, cells }),
}

const sectionOf = (kind: string, table: string): string =>
  kind === 'rows' ? `rows ${table}` : kind

export class Snapshot {
  site: SiteRecord | undefined
  readonly modules: ModuleRecord[] = []
  readonly #spool: Spool
  readonly #downloaded = new Set<string>()
  #count = 0

  constructor(spool: Spool, site: SiteRecord | undefined) {
    this.#spool = spool
    this.site = site
  }

  /** Returns the record's identity. */
  put(kind: string, given: unknown): string {
    const record = given as AnyRecord
    // An older worker gives no keys, and no changes.
    const id = JSON.stringify((KEYS[kind] ?? (({ id }) => [id]))(record) ?? this.#count)
    const line = JSON.stringify({ [kind]: KEPT[kind]?.(record) ?? record })
    this.#spool.set(sectionOf(kind, record.table), id, line, RANKS[kind]?.(record))
    progress(`Exporting ${kind}: ${++this.#count} records in all`)
    return id
  }

  apply({ site, lastIds, changes }: ExportChanges): void {
    this.site = site
    for (const module of this.modules) {
      const own = Object.entries(lastIds).filter(([table]) => table.toLowerCase() in module.tables)
      module.lastIds = Object.fromEntries(own)
    }
    for (const { kind, table, keys, records } of changes) {
      const present = new Set(records.map((record) => this.put(kind, record)))
      for (const id of keys.map((key) => JSON.stringify(key)))
        if (!present.has(id)) this.#spool.delete(sectionOf(kind, table), id)
    }
  }

  /** The ids of the images and files whose bytes it lacks. */
  get missingMedia(): string[] {
    return this.#spool
      .ids('media')
      .map((id) => JSON.parse(id)[0])
      .filter((id) => !this.#downloaded.has(id))
  }

  /** An id is the hash of its bytes, so they are never read twice. */
  async putBytes(id: string, parts: AsyncIterable<Uint8Array>): Promise<void> {
    this.#spool.delete('bytes', id)
    for await (const bytes of parts)
      this.#spool.append('bytes', id, Buffer.from(bytes).toString('base64'))
    progress(`Exporting images and files: ${this.#downloaded.add(id).size}`)
  }

  *#mediaLines(): Generator<Line> {
    for (const key of this.#spool.ids('media')) {
      const [line = ''] = this.#spool.lines('media', key)
      const { media }: { media: MediumRecord } = JSON.parse(line)
      const parts = this.#spool.lines('bytes', media.id).map((base64) => base64.trimEnd())
      if (!parseFileId(media.id)) yield toLine('media', { ...media, base64: [...parts].join('') })
      else {
        yield ['media', line]
        // A line for each, so that neither this nor a reader holds the whole file.
        for (const base64 of parts)
          yield toLine('parts', { id: media.id, base64 } satisfies PartRecord)
      }
    }
  }

  *#linesOf(kind: string, table = ''): Generator<Line> {
    const section = sectionOf(kind, table)
    for (const id of this.#spool.ids(section))
      for (const line of this.#spool.lines(section, id)) yield [kind, line]
  }

  /** `kinds` are those between the media and the modules. */
  *lines(kinds: readonly string[]): Generator<Line> {
    yield* this.#mediaLines()
    for (const kind of kinds) yield* this.#linesOf(kind)
    for (const module of this.modules) {
      yield toLine('modules', module)
      for (const table of Object.keys(module.tables)) yield* this.#linesOf('rows', table)
    }
  }
}

export type Line = [kind: string, text: string]

export const toLine = (kind: string, record: unknown): Line => [
  kind,
  `${JSON.stringify({ [kind]: record })}\n`,
]
