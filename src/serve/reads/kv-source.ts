import type { PageSource } from '../../core/content/source.ts'
import type { LoadedRecord, PageRecord } from '../../core/schema/record.ts'
import { lineage } from '../../core/url/path.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import { messageOf, StoreError } from '../../core/utils/errors.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { sha } from '../../core/utils/hash.ts'

const KEYS_PER_READ = 100
/** As long as KV may lag by itself. */
const CACHE_MS = 60_000
const CACHE_CHARACTERS = 2_000_000

/** What an isolate has read lately. KV bills each key, and most pages show the same regions. */
interface Cache {
  texts: Map<string, string | null>
  room: number
  expiresAt: number
}

const cacheByNamespace = new WeakMap<KVNamespace, Cache>()

function cacheOf(kv: KVNamespace): Cache {
  const known = cacheByNamespace.get(kv)
  if (known && known.expiresAt > Date.now()) return known
  const cache = { texts: new Map(), room: CACHE_CHARACTERS, expiresAt: Date.now() + CACHE_MS }
  cacheByNamespace.set(kv, cache)
  return cache
}

export const forgetCopies = (kv: KVNamespace): void => void cacheByNamespace.delete(kv)

const needsDatabase = (): Promise<never> =>
  Promise.reject(new StoreError('Queries cannot be answered from KV'))

/** The pages of a render, read from KV while D1 is down. */
export class KvSource implements PageSource {
  readonly isPartial = true
  readonly countListed = needsDatabase
  readonly listed = needsDatabase
  readonly find = needsDatabase
  readonly count = needsDatabase
  /** Whatever depends on the time needs the database too. */
  readonly expiryOf = async (): Promise<number> => Number.POSITIVE_INFINITY
  readonly facets = needsDatabase
  readonly search = needsDatabase
  readonly read = needsDatabase
  readonly #kv: KVNamespace
  readonly #copies = new Map<string, KvPage | null>()
  readonly #cache: Cache
  #moves: KvMoves | undefined

  constructor(kv: KVNamespace) {
    this.#kv = kv
    this.#cache = cacheOf(kv)
  }

  async load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]> {
    // The page and its ancestors decide whether it may be shown, so they never come from the cache.
    await this.#fetch(keys, candidates)
    const deepest = candidates.findLast((key) => this.#copies.get(key))
    const records = new Map<string, LoadedRecord>()
    let wave = deepest ? [deepest, ...keys] : keys

    for (let hops = 0; ; hops++) {
      const wanted = new Set(hops === 0 ? wave : wave.flatMap(lineage))
      await this.#fetch([...wanted])
      const found = [...wanted].flatMap((key) => (!records.has(key) && this.#copies.get(key)) || [])
      for (const { record } of found) {
        records.set(record.key, {
          ...record,
          // A copy of format 1 has neither.
          access: record.access ?? [],
          published: record.published ?? record.created,
          blocks: hops === 0 ? record.blocks : undefined,
          linked: hops < 2,
        })
      }
      if (hops === 2) break
      const targets = found.flatMap(({ links }) =>
        links.flatMap(([key, fromBlock]) => (hops > 0 && fromBlock ? [] : key)),
      )
      wave = [...found.map(({ record }) => record.key), ...(await this.#withMoves(targets))]
    }
    return [...records.values()]
  }

  /** With the keys that their pages may have moved to. A reference is an id, so a page too many does no harm. */
  async #withMoves(keys: readonly string[]): Promise<string[]> {
    if (keys.length === 0) return []
    this.#moves ??= JSON.parse((await this.#read([MOVES_NAME]))[0] ?? '{}') as KvMoves
    return keys.flatMap((key) => [key, ...(this.#moves?.[key] ?? [])])
  }

  async #fetch(keys: readonly string[], freshKeys: readonly string[] = []): Promise<void> {
    const missing = [...new Set([...freshKeys, ...keys])].filter((key) => !this.#copies.has(key))
    const texts = await this.#read(
      await Promise.all(missing.map(nameFor)),
      await Promise.all(freshKeys.map(nameFor)),
    )
    // Parsed for each request, since a render changes its records.
    for (const [index, key] of missing.entries())
      this.#copies.set(key, JSON.parse(texts[index] ?? 'null'))
  }

  async #read(names: readonly string[], fresh: readonly string[] = []): Promise<(string | null)[]> {
    const cache = this.#cache
    const unknown = names.filter((name) => fresh.includes(name) || !cache.texts.has(name))
    const groups = await Promise.all(
      inGroups(unknown, KEYS_PER_READ).map((some) => this.#kv.get(some, 'text')),
    ).catch((cause) => {
      throw new StoreError(messageOf(cause), { cause })
    })
    const found = new Map(groups.flatMap((group) => [...group]))
    for (const [name, text] of found) {
      const size = name.length + (text?.length ?? 0)
      if (fresh.includes(name) || size > cache.room) continue
      cache.room -= size
      cache.texts.set(name, text)
    }
    return names.map((name) => (found.has(name) ? found : cache.texts).get(name) ?? null)
  }
}

/** For each key that a referenced page has left, where the pages that had it are now. */
export type KvMoves = Record<string, string[]>

export const MOVES_NAME = 'moves'

export interface KvPage {
  record: PageRecord
  /** The keys of the pages that it references, and whether a block does so. */
  links: [key: string, fromBlock: number][]
}

const KEY_BYTES = 512

export async function nameFor(key: string): Promise<string> {
  const name = `page:${key}`
  return byteLength(name) <= KEY_BYTES ? name : `page#${await sha('SHA-256', key)}`
}
