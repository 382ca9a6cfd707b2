/** The copy in KV of each published page, from which the site is served while D1 is down. */

import type { LoadedRecord, PageRecord } from '../content/record.ts'
import type { PageSource } from '../content/source.ts'
import { storedItems } from '../content/stored-items.ts'
import { inGroups } from '../groups.ts'
import { sha } from '../hash.ts'
import { messageOf, StoreError } from '../refusal.ts'
import { isFlex } from '../schema/fields/flex.ts'
import type { Site } from '../schema/site.ts'
import { byteLength, own } from '../schema/values.ts'
import { among, sql } from '../sql.ts'
import { lineage } from '../url/path.ts'
import type { Database } from './database.ts'
import { BATCH_BYTES, type PageRow, SUMMARY, toRecord } from './rows.ts'

interface Copy {
  record: PageRecord
  /** The keys of the pages that it references, and whether an item does so. */
  links: [key: string, fromItem: number][]
}

const KEY_BYTES = 512
const KEYS_PER_READ = 100

async function nameFor(key: string): Promise<string> {
  const name = `page:${key}`
  return byteLength(name) <= KEY_BYTES ? name : `page#${await sha('SHA-256', key)}`
}

/** Items that are private, or whose plugin is gone and so may have been, keep only their place. */
function publicPart(site: Site, record: PageRecord): PageRecord {
  const blocks = Object.entries(record.blocks ?? {}).flatMap(([name, stored]) => {
    const field = own(site.fieldsOf(record.template), name)
    if (!field || !isFlex(field)) return []
    const items = storedItems(stored).map((item) => {
      const plugin = field.plugins.get(item.type)
      return plugin && !plugin.type.private ? item : { ...item, type: 'withheld item', fields: {} }
    })
    return [[name, items]]
  })
  return { ...record, blocks: Object.fromEntries(blocks) }
}

/** Brings the copies at these keys up to date. Gives each key it tried, with the error if it failed. */
export async function refreshCopies(
  db: Database,
  kv: KVNamespace,
  keys: readonly string[],
): Promise<Map<string, string | undefined>> {
  const rows = await db.read(sql<PageRow & { links: string }>`
    SELECT ${SUMMARY}, iif(sum(bytes) OVER (ORDER BY key) <= ${BATCH_BYTES}, blocks, NULL) AS blocks,
      (SELECT json_group_array(json_array(target.key, instr(field, '.') > 0))
        FROM refs JOIN pages AS target ON target.id = target_id WHERE page_id = pages.id) AS links
    FROM pages WHERE key IN ${among(keys)} AND status <> 'unpublished'`)
  const isPrivate = ({ template }: PageRow): boolean | undefined =>
    db.site.templates.get(template)?.definition.private
  const byKey = new Map(rows.filter((row) => !isPrivate(row)).map((row) => [row.key, row]))
  const outcomes = new Map<string, string | undefined>()

  const refresh = async (key: string): Promise<void> => {
    const found = byKey.get(key)
    if (found && !found.blocks) return
    try {
      const name = await nameFor(key)
      if (found) {
        await kv.put(
          name,
          JSON.stringify({
            record: publicPart(db.site, toRecord(found)),
            links: JSON.parse(found.links),
          } satisfies Copy),
        )
      } else {
        await kv.delete(name)
      }
      outcomes.set(key, undefined)
    } catch (error) {
      outcomes.set(key, messageOf(error))
    }
  }
  await Promise.all([...new Set(keys)].map(refresh))
  return outcomes
}

const needsDatabase = (): Promise<never> =>
  Promise.reject(new StoreError('Queries cannot be answered from KV'))

export class CopySource implements PageSource {
  readonly isPartial = true
  readonly countListed = needsDatabase
  readonly listed = needsDatabase
  readonly find = needsDatabase
  readonly count = needsDatabase
  readonly search = needsDatabase
  readonly #kv: KVNamespace
  readonly #copies = new Map<string, Copy | null>()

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
          blocks: hops === 0 ? record.blocks : undefined,
          linked: hops < 2,
        })
      }
      wave = found.flatMap(({ record, links }) => [
        record.key,
        ...links.flatMap(([key, fromItem]) => (hops > 0 && fromItem ? [] : key)),
      ])
    }
    return [...records.values()]
  }

  async #fetch(keys: readonly string[]): Promise<void> {
    const missing = [...new Set(keys)].filter((key) => !this.#copies.has(key))
    const fetchSome = async (some: string[]): Promise<void> => {
      const names = await Promise.all(some.map(nameFor))
      const found = await this.#kv.get<Copy>(names, 'json')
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
