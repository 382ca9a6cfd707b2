/**
 * `shapes` has each declaration by which some derived row or KV copy may have been made. Whoever
 * makes one records its own, so that what an old isolate does after a deploy is found and redone.
 */

import type { PageRecord } from '../../core/schema/record.ts'
import type { SchemaHash } from '../../core/schema/schema-hash.ts'
import { isRestrictedHash, outdatedHashes } from '../../core/schema/schema-hash.ts'
import type { Site } from '../../core/schema/site.ts'
import { protectedBlocksOf, restrictedTemplatesOf } from '../../core/selector/access-sql.ts'
import { inArray, type Sql, sql, subtreeEndOf } from '../../core/utils/sql.ts'
import { NO_CHANGE } from '../../db/change.ts'
import { commit, type WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { enqueueCopies, enqueueIndexing } from '../../db/outbox.ts'

export const readSchemaHashes = (db: Database): Promise<SchemaHash[]> =>
  db.read(sql`SELECT template, shape AS hash FROM shapes`)

function guardedTypesOf(site: Site): Sql {
  const types = [
    ...protectedBlocksOf(site).map((name) => ['item', name]),
    ...restrictedTemplatesOf(site).map((name) => ['template', name]),
  ]
  return sql`SELECT value ->> 0, value ->> 1 FROM json_each(${types})`
}

export function recordSchemaHashes(
  site: Site,
  pages: readonly Pick<PageRecord, 'template'>[],
): Sql[] {
  const names = new Set(pages.map(({ template }) => template))
  const hashes = Array.from(names, (name) => [name, site.schemaHashOf(name)])
  return [
    sql`INSERT OR IGNORE INTO shapes SELECT value ->> 0, value ->> 1 FROM json_each(${hashes})`,
    sql`INSERT OR IGNORE INTO private_types ${guardedTypesOf(site)}`,
  ]
}

/** Queues the pages of templates that have changed in the code. */
export async function queueOutdated(
  writer: WriteContext,
  hashes: readonly SchemaHash[],
): Promise<void> {
  const { site } = writer.db
  const outdated = outdatedHashes(site, hashes)
  if (outdated.length === 0) return

  const templates = inArray(outdated.map(({ template }) => template))
  // The rows of a template that is gone stay, for the day that it returns.
  const declared = inArray(
    outdated.flatMap(({ template }) => (site.templates.has(template) ? template : [])),
  )
  const current = inArray(outdated.map(({ template }) => site.schemaHashOf(template)))
  const guarding = outdated
    .filter(({ template, hash }) => [hash, site.schemaHashOf(template)].some(isRestrictedHash))
    .map(({ template }) => template)
  const below = sql`SELECT below.id FROM pages AS root CROSS JOIN pages AS below
    ON below.key > root.key AND below.key < ${subtreeEndOf(sql`root`)}
    WHERE root.template IN ${inArray(guarding)} AND root.child_count > 0`
  // As a change of its own, so that a worker who is at these jobs now does not take them for done.
  await commit(writer, NO_CHANGE, [
    enqueueIndexing(sql`template IN ${declared}
      AND NOT EXISTS (SELECT 1 FROM indexed WHERE page_id = id AND shape IN ${current})`),
    enqueueCopies(sql`(template IN ${templates} OR id IN (${below}))`, true),
    sql`DELETE FROM shapes WHERE template IN ${templates}`,
    sql`DELETE FROM private_types WHERE (kind, name) NOT IN (${guardedTypesOf(site)})
      AND iif(kind = 'item', name IN ${inArray(site.blockTypes.map(({ name }) => name))}, name IN ${inArray([...site.templates.keys()])})`,
    ...recordSchemaHashes(site, outdated),
  ])
}
