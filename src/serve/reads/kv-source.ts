import type { PageSource } from '../../core/content/source.ts'
import type { LoadedRecord, PageRecord } from '../../core/schema/record.ts'
import { lineage } from '../../core/url/path.ts'
import { byteLength } from '../../core/utils/bytes.ts'
import { messageOf, StoreError } from '../../core/utils/errors.ts'
import { inGroups } from '../../core/utils/groups.ts'
import { sha } from '../../core/utils/hash.ts'

const KEYS_PER_READ = 100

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

  constructor(kv: KVNamespace) {
    this.#kv = kv
  }

  async load(candidates: readonly string[], keys: readonly string[]): Promise<LoadedRecord[]> {
    await this.#fetch([...candidates, ...keys])
    const deepest = candidates.findLast((key) => this.#copies.get(key))
    const records = new Map<string, LoadedRecord>()
    let wave = deepest ? [deepest, ...keys] : keys

    for (let hops = 0; hops <= 2; hops++) {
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
      wave = found.flatMap(({ record, links }) => [
        record.key,
        ...links.flatMap(([key, fromBlock]) => (hops > 0 && fromBlock ? [] : key)),
      ])
    }
    return [...records.values()]
  }

  async #fetch(keys: readonly string[]): Promise<void> {
    const missing = [...new Set(keys)].filter((key) => !this.#copies.has(key))
    const fetchSome = async (some: string[]): Promise<void> => {
      const names = await Promise.all(some.map(nameFor))
      const found = await this.#kv.get<KvPage>(names, 'json')
      for (const [index, key] of some.entries())
        this.#copies.set(key, found.get(names[index] as string) ?? null)
    }
    try {
      await Promise.all(inGroups(missing, KEYS_PER_READ).map(fetchSome))
    } catch (cause) {
      throw new StoreError(messageOf(cause), { cause })
    }
  }
}

export interface KvPage {
  record: PageRecord
  /** The keys of the pages that it references, and whether a block does so. */
  links: [key: string, fromItem: number][]
}

const KEY_BYTES = 512

export async function nameFor(key: string): Promise<string> {
  const name = `page:${key}`
  return byteLength(name) <= KEY_BYTES ? name : `page#${await sha('SHA-256', key)}`
}
