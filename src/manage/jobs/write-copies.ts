/** The copy in KV of each published page that is not concealed, from which the site is served while D1 is down. */

import { concealerFrom, rulesFrom } from '../../core/schema/access.ts'
import { referencesIn } from '../../core/schema/field.ts'
import { publicPart } from '../../core/schema/public-part.ts'
import { storedFields } from '../../core/schema/record.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { sameJson } from '../../core/utils/json.ts'
import { inArray, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { type KvPage, nameFor } from '../../serve/reads/kv-source.ts'
import { readLineages } from '../../serve/reads/protection.ts'
import { recordSchemaHashes } from '../indexing/schema-hashes.ts'
import { readWithinBytes } from '../reads/read-pages.ts'

export interface KvResult {
  error?: string
  /** Whether, in spite of an error, KV holds nothing that is no longer public. */
  isHarmless?: boolean
}

/**
 * Brings the copies at these keys up to date, and gives the outcome for each that it tried. An
 * `urgent` copy that holds too much and cannot be written is deleted, for which KV has another quota.
 */
export async function refreshCopies(
  db: Database,
  kv: KVNamespace,
  keys: readonly string[],
  urgent: ReadonlySet<string>,
): Promise<Map<string, KvResult>> {
  const { site } = db
  const personalised = [...site.templates.values()].filter(({ isPersonalised }) => isPersonalised)
  const [read, lineages] = await Promise.all([
    readWithinBytes(
      db,
      sql`key IN ${inArray(keys)} AND status <> 'unpublished' AND +template NOT IN ${inArray(personalised.map(({ name }) => name))}`,
    ),
    readLineages(db, keys),
  ])
  const rulesAt = rulesFrom(site, lineages)
  const concealerOf = concealerFrom(lineages)
  const isDisclosed = ({ key }: { key: string }): boolean => !concealerOf(key)
  const [records, found] = [read.records.filter(isDisclosed), read.found.filter(isDisclosed)]
  const outcomes = new Map<string, KvResult>()
  const drafts = records.flatMap((whole) => {
    try {
      const record = publicPart(site, whole, rulesAt(whole.key).length > 0)
      const references = referencesIn(site.fieldsOf(record.template), storedFields(record))
      return { record, references, withholds: !sameJson(record, whole) }
    } catch (error) {
      outcomes.set(whole.key, { error: messageOf(error) })
      return []
    }
  })

  const ids = new Set(drafts.flatMap(({ references }) => references.map(({ target }) => target)))
  const [targets] = await db.write([
    sql<{ id: number; key: string }>`SELECT id, key FROM pages WHERE id IN ${inArray([...ids])}`,
    ...recordSchemaHashes(site, lineages),
  ])
  const targetKeys = new Map<unknown, string>(targets.map(({ id, key }) => [id, key]))

  const errorOf = (call: Promise<unknown>): Promise<string | undefined> =>
    call.then(() => undefined, messageOf)
  const remove = async (key: string): Promise<void> => kv.delete(await nameFor(key))
  const put = async (copy: KvPage): Promise<void> =>
    kv.put(await nameFor(copy.record.key), JSON.stringify(copy))

  const puts = drafts.map(async ({ record, references, withholds }) => {
    const links = references.flatMap(({ target, name }): KvPage['links'] => {
      const key = targetKeys.get(target)
      return key ? [[key, Number(name.includes('.'))]] : []
    })
    const error = await errorOf(put({ record, links }))
    const isUrgent = error !== undefined && urgent.has(record.key)
    const isHarmless = isUrgent && !(withholds && (await errorOf(remove(record.key))))
    outcomes.set(record.key, { error, isHarmless })
  })
  const staying = new Set(found.map(({ key }) => key))
  const removals = Array.from(new Set(keys).difference(staying), async (key) => {
    outcomes.set(key, { error: await errorOf(remove(key)) })
  })
  await Promise.all([...puts, ...removals])
  return outcomes
}
