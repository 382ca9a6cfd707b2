import type { Snapshot } from './cached-page.ts'
import type { Memory } from './memory.ts'

/** What a query has given, as memory keeps it. */
export interface CachedResult extends Snapshot {
  value: unknown
  /** Between commas. */
  tags: string
  expiresAt: number
  bytes: number
}

export interface Lifetime<T = unknown> {
  /** A write with one of these ends it. */
  tags: readonly string[] | ((value: T) => readonly string[])
  /** When the passing of time does. */
  until?: number | Promise<number>
}

/**
 * The results that an isolate keeps, such as counts, as one request may use them. The request's page has told it
 * which write was the last, and it gets no result that could be older. So nothing that it shows is stale.
 */
export class Results {
  readonly #memory: Memory | undefined
  #snapshot: Snapshot | undefined

  /** Without a memory, it keeps nothing. */
  constructor(memory?: Memory) {
    this.#memory = memory
  }

  /** Notes that a read, begun at `at`, included the writes up to `seq`. */
  saw(snapshot: Snapshot): void {
    this.#snapshot = snapshot
  }

  /** Whether a later read, which names its last write so, has met no other since. */
  isAsOf(change = ''): boolean {
    return this.#snapshot?.seq === Number.parseInt(change, 10)
  }

  get<T>(key: string): T | undefined {
    return this.#snapshot && (this.#memory?.getResult(key, this.#snapshot.seq) as T | undefined)
  }

  /** Runs `read` and keeps its result. `sizeOf` guesses its bytes. */
  async keep<T>(
    key: string,
    read: () => Promise<T>,
    { tags, until = Number.POSITIVE_INFINITY }: Lifetime<T>,
    sizeOf = (value: T): number => 2 * JSON.stringify(value).length,
  ): Promise<T> {
    const snapshot = this.#snapshot
    const [value, expiresAt] = await Promise.all([read(), until])
    if (snapshot)
      this.#memory?.set(key, {
        ...snapshot,
        value,
        tags: (typeof tags === 'function' ? tags(value) : tags).join(),
        expiresAt,
        bytes: sizeOf(value),
      })
    return value
  }
}
