import { limits } from '../../core/config/limits.ts'
import type { Purge } from '../../db/change.ts'
import type { LogUpdate } from '../../db/poll-log.ts'
import type { CachedPage } from './cached-page.ts'
import type { CachedResult } from './results.ts'

const FEW_TAGS = 20

type Entry = CachedPage | CachedResult

/** A generous guess at what an entry takes. */
const sizeOf = (key: string, entry: Entry): number =>
  2 * (key.length + entry.tags.length) +
  1_024 +
  ('body' in entry
    ? (entry.body?.length ?? 0) + 2 * (entry.pathname.length + entry.tagHeader.length)
    : entry.bytes)

/** The pages and the results of queries that an isolate keeps, bounded in bytes and held to the change log. */
export class Memory {
  /** The last change read from the log; undefined before the first look. */
  cursor: number | undefined
  /** When the last look at the log that succeeded began. */
  confirmedAt = Number.NEGATIVE_INFINITY
  bytes = 0
  /** In the order of use, the oldest first. */
  readonly #entries = new Map<string, Entry>()
  /** Every change up to this one has dropped what it had to. */
  #applied = 0
  #ownWrite = 0
  #unnumberedWriteAt = Number.NEGATIVE_INFINITY

  get pageCount(): number {
    return [...this.#entries.values()].filter((entry) => 'body' in entry).length
  }

  /** The latest change that this isolate knows of. Any read that starts now includes it. */
  get latest(): number {
    return Math.max(this.cursor ?? 0, this.#ownWrite)
  }

  /** The key of a page is a URL, and that of a result is not. */
  get(key: string): CachedPage | undefined {
    return this.#use(key) as CachedPage | undefined
  }

  /** Only if it is known to hold as of the change `seq`. */
  getResult(key: string, seq: number): unknown {
    const kept = this.#use(key) as CachedResult | undefined
    const holds = kept && Math.max(kept.seq, this.#applied) >= seq && kept.expiresAt > Date.now()
    return holds ? kept.value : undefined
  }

  #use(key: string): Entry | undefined {
    const entry = this.#entries.get(key)
    if (entry) {
      this.#entries.delete(key)
      this.#entries.set(key, entry)
    }
    return entry
  }

  set(key: string, cached: Entry): void {
    // A change came while it was rendered, and will not come by again to drop it.
    if (cached.seq < this.latest || cached.at <= this.#unnumberedWriteAt) return
    this.#delete(key)
    if (('body' in cached ? (cached.body?.length ?? 0) : cached.bytes) > limits.cachedPageBytes)
      return
    this.#entries.set(key, cached)
    this.bytes += sizeOf(key, cached)
    for (const oldest of this.#entries.keys()) {
      if (this.bytes <= limits.memoryBytes) break
      this.#delete(oldest)
    }
  }

  /** Applies a write of this isolate at once, ahead of the log. */
  applyOwn(purge: Purge, seq: number | undefined): void {
    if (seq === undefined) this.#unnumberedWriteAt = Date.now()
    else this.#ownWrite = Math.max(this.#ownWrite, seq)
    if (seq === this.#applied + 1) this.#applied = seq
    this.#drop([{ ...purge, seq: seq ?? Number.POSITIVE_INFINITY }])
  }

  /** Applies what the log said when it was asked, at `startedAt`, for the changes after `after`. */
  applyLog({ head, changes }: LogUpdate, after: number | undefined, startedAt: number): void {
    // The log runs backwards only when the database was restored.
    const isRestored = head < (after ?? 0)
    if (isRestored) this.#ownWrite = 0
    const seq = isRestored ? Number.POSITIVE_INFINITY : head
    this.#drop(changes ?? [{ tags: [], prefixes: [], everything: true, seq }])
    this.cursor = isRestored ? head : Math.max(this.cursor ?? 0, head)
    this.#applied = isRestored ? head : Math.max(this.#applied, head)
    this.confirmedAt = Math.max(this.confirmedAt, startedAt)
  }

  #drop(changes: readonly (Purge & { seq: number })[]): void {
    if (changes.length === 0) return
    const byTag = new Map(
      changes.flatMap(({ tags, seq }) => tags.map((tag) => [tag, seq] as const)),
    )
    const broad = changes.filter(({ everything, prefixes }) => everything || prefixes.length > 0)
    // Most writes have a few tags, and searching a text for those is far quicker than splitting it.
    const few = byTag.size <= FEW_TAGS && [...byTag.keys()]
    for (const [key, cached] of this.#entries) {
      const mayHaveTag = !few || few.some((tag) => cached.tags.includes(tag))
      const isHit =
        (mayHaveTag && cached.tags.split(',').some((tag) => (byTag.get(tag) ?? 0) > cached.seq)) ||
        broad.some(
          ({ everything, prefixes, seq }) =>
            seq > cached.seq &&
            (everything ||
              ('pathname' in cached &&
                prefixes.some((prefix) => cached.pathname.startsWith(prefix)))),
        )
      if (isHit) this.#delete(key)
    }
  }

  #delete(key: string): void {
    const cached = this.#entries.get(key)
    if (!cached) return
    this.bytes -= sizeOf(key, cached)
    this.#entries.delete(key)
  }
}
