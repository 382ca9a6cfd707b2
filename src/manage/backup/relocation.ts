/**
 * A backup's pages go back to their paths under their ids, wherever the site has them now. A page
 * that has taken such a path since steps aside, with all below it.
 */

import type { PageRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { nameOf, parentKey, topmost } from '../../core/url/path.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { enqueueIndexing } from '../../db/outbox.ts'
import type { Transition } from '../../db/page-changes.ts'
import type { Expectation } from '../../db/transaction.ts'
import type { Upcoming } from '../imports/upcoming.ts'
import { termRows } from '../indexing/derive.ts'
import { termStatements } from '../indexing/index-statements.ts'
import { followMoves, type KeyChange } from '../pages/follow-moves.ts'
import { arrived, leaving, rekey } from '../pages/move-page.ts'
import { leaveTrash } from '../pages/trash.ts'
import { freeKey, readSummaryRecords } from '../reads/read-pages.ts'
import { relist } from '../write/page-statements.ts'
import type { Plan } from '../write/plan.ts'
import type { PageWrite, Submission } from '../write/planned-page.ts'
import { type BackupOrigin, checkIdentities } from './page-identity.ts'

interface Location extends Pick<PageRecord, 'id' | 'parentId' | 'key' | 'rev'> {
  isTrashed: number
}

interface Move extends KeyChange {
  id: number
  /** Its new parent. */
  parentId: number | null
  formerParentId: number | null
}

export interface Relocation {
  /** Those of the backup's pages that the site has under another key or in the trash, by id. */
  found: Map<number, Location>
  /** Those among them that do not simply come along with their parent. */
  moves: Move[]
  /** The pages that step aside. */
  displaced: (Move & { record: PageRecord })[]
  expectations: Expectation[]
  /** Pages with a higher id are not the backup's, so their selectors name pages as the site has them. */
  lastId: number
}

const LOCATION = sql`id, parent_id AS parentId, key, rev`

const readLocations = (
  db: Database,
  ids: readonly number[],
  keys: readonly string[],
): Promise<Location[]> =>
  db.read(sql`
    SELECT ${LOCATION}, 0 AS isTrashed FROM pages WHERE id IN ${inArray(ids)} OR key IN ${inArray(keys)}
    UNION ALL SELECT ${LOCATION}, 1 FROM trash WHERE id IN ${inArray(ids)}`)

/** Its name with its id, and a number if a sibling or one of the backup's pages has that too. */
async function asideKey(
  db: Database,
  { id, key, parentId }: Location,
  taken: string,
  paths: readonly string[],
): Promise<string> {
  const parent = { id: parentId ?? 0, key: parentKey(key) ?? '/' }
  for (let name = `${[...(nameOf(key) || 'home')].slice(0, 80).join('')}-${id}`; ; name += '-1') {
    const to = `${parentKey(taken) ?? '/'}${nameOf(await freeKey(db, parent, name))}/`
    if (!paths.includes(to)) return to
  }
}

/** Undefined where every page is at its path, or is new to the site and finds its path free. */
export async function planRelocation(
  db: Database,
  submissions: readonly Submission[],
  assumed: readonly Upcoming[],
  origin: BackupOrigin,
): Promise<Relocation | undefined> {
  const inputs = submissions.map(({ input }) => input)
  const paths = inputs.map(({ path }) => path)
  const wanted = new Map([...assumed, ...inputs].map(({ path, id }) => [path, id]))
  const [locations] = await Promise.all([
    readLocations(
      db,
      [...wanted.values()].filter((id) => id !== undefined),
      [...new Set(paths.flatMap((path) => [path, parentKey(path) ?? path]))],
    ),
    checkIdentities(
      db,
      submissions.map(({ input, position }) => [input, position]),
      origin,
    ),
  ])
  const byId = new Map(locations.map((location) => [location.id, location]))
  const byKey = new Map(
    locations.flatMap((location) =>
      location.isTrashed ? [] : [[location.key, location] as const],
    ),
  )
  if (inputs.every(({ id, path }) => byId.get(id as number) === byKey.get(path))) return undefined

  const found: Relocation['found'] = new Map()
  const moves: Move[] = []
  /** For each path that a page is coming to, the key of whatever would be there by then. */
  const claims = new Map<string, Pick<Move, 'to' | 'parentId'>>()
  for (const { path: to, ...input } of inputs) {
    const id = input.id as number
    const location = byId.get(id)
    if (location && location !== byKey.get(to)) found.set(id, location)

    const above = parentKey(to)
    const parentId = above ? (wanted.get(above) ?? byKey.get(above)?.id ?? null) : null
    const isAlive = location?.isTrashed === 0
    if (isAlive && location.parentId === parentId && nameOf(location.key) === nameOf(to)) continue
    if (isAlive)
      moves.push({ id, from: location.key, to, parentId, formerParentId: location.parentId })
    const parent = parentId === null ? undefined : byId.get(parentId)
    if (!above) claims.set(to, { to, parentId: id })
    else if (parent?.isTrashed === 0) claims.set(`${parent.key}${nameOf(to)}/`, { to, parentId })
  }

  const holders = await readLocations(db, [], [...claims.keys()])
  const moving = new Set(moves.map(({ id }) => id))
  const strangers = holders.filter(({ id }) => !moving.has(id))
  const records = await readSummaryRecords(
    db,
    strangers.map(({ id }) => id),
  )
  const displaced = await Promise.all(
    records.map(async (record) => {
      const location = strangers.find(({ id }) => id === record.id) as Location
      const { to: taken, parentId } = claims.get(location.key) as Move
      const to = await asideKey(db, location, taken, paths)
      return {
        id: location.id,
        from: location.key,
        to,
        parentId,
        formerParentId: location.parentId,
        record,
      }
    }),
  )
  const expectations = [...locations.filter(({ isTrashed }) => !isTrashed), ...holders].map(
    ({ key, id, rev }): Expectation => [key, id, rev],
  )
  const lastId = origin.lastId ?? Math.max(...inputs.map(({ id = 0 }) => id))
  return { found, moves, displaced, expectations, lastId }
}

/** Before the pages are written. All that moves first leaves its key, so that pages can swap places. */
async function rekeyStatements(
  db: Database,
  { moves, displaced, lastId }: Relocation,
): Promise<Sql[]> {
  const { site } = db
  const deepestFirst = [...moves, ...displaced].sort((a, b) => b.from.length - a.from.length)
  // A key of this kind sorts before the root's, and so is in no subtree.
  const parked = (id: number): string => `#${id}/`
  return [
    ...(await followMoves(db, deepestFirst, lastId)),
    ...deepestFirst.flatMap(({ id, from }) => [...leaving(site, [from]), rekey(from, parked(id))]),
    ...deepestFirst.map(({ id, to }) => rekey(parked(id), to)),
  ]
}

/** After the pages are written, since a new parent may be among them. */
function reparentStatements(site: Site, { found, moves, displaced }: Relocation): Sql[] {
  const returned = inArray(
    [...found.values()].flatMap(({ id, isTrashed }) => (isTrashed ? id : [])),
  )
  const all = [...moves, ...displaced]
  return [
    sql`UPDATE pages SET parent_id = value ->> 1 FROM ${inArray(all.map(({ id, parentId }) => [id, parentId]))} WHERE id = value ->> 0`,
    ...termStatements(
      displaced.flatMap(({ record, to }) => termRows(site, { ...record, key: to })),
    ),
    // Their marks for search name their parents.
    enqueueIndexing(
      sql`id IN ${inArray(all.flatMap(({ id, parentId, formerParentId }) => (parentId === formerParentId ? [] : id)))}`,
    ),
    ...all.flatMap((move) => arrived(site, [move])),
    relist(topmost(all.map(({ to }) => to))),
    // What stays in the trash below a page that has left it becomes a branch of its own.
    sql`
      WITH RECURSIVE staying (id, old_root, new_root) AS (
        SELECT id, root_id, id FROM trash WHERE parent_id IN ${returned} AND id NOT IN ${returned}
        UNION ALL SELECT trash.id, old_root, new_root FROM staying CROSS JOIN trash ON parent_id = staying.id
          WHERE +root_id = old_root AND trash.id NOT IN ${returned})
      UPDATE trash SET root_id = new_root FROM staying WHERE trash.id = staying.id`,
    ...leaveTrash(site, sql`trash.id IN ${returned}`),
  ]
}

/** Adds the moves to the plan's batch. */
export async function relocate(
  { writer: { db }, before, after }: Plan,
  relocation: Relocation,
): Promise<void> {
  before.push(...(await rekeyStatements(db, relocation)))
  after.push(...reparentStatements(db.site, relocation))
}

/** For a recorded import, so that an undo can take the moves back. */
export function recordMoves(importId: number, relocation: Relocation | undefined): Sql[] {
  if (!relocation) return []
  const { moves, displaced, lastId } = relocation
  const rows = [...moves, ...displaced].map((move, index) => [
    move.id,
    index >= moves.length,
    move.formerParentId,
    move.from,
    move.parentId,
    move.to,
  ])
  return [
    sql`UPDATE imports SET last_id = ${lastId} WHERE id = ${importId}`,
    // A page that stepped aside may move again in its own turn.
    sql`
      INSERT INTO imported_moves SELECT ${importId}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5 FROM ${inArray(rows)} WHERE true
      ON CONFLICT DO UPDATE SET new_parent = excluded.new_parent, new_key = excluded.new_key`,
  ]
}

/** The written pages and those that step aside, each from where it really was. */
export const relocatedTransitions = (
  writes: readonly PageWrite[],
  relocation: Relocation | undefined,
): Transition[] => [
  ...writes.map(
    ({ previous, record }): Transition => [
      previous && { ...previous, key: relocation?.found.get(record.id)?.key ?? previous.key },
      record,
    ],
  ),
  ...(relocation?.displaced ?? []).map(
    ({ record, to }): Transition => [record, { ...record, key: to }],
  ),
]
