/** Reads some pages and all that they lead to, as the records that a render gets. */

import { OMITTED, type Projection } from '../../core/content/projection.ts'
import { STAFF } from '../../core/schema/access.ts'
import type { Language } from '../../core/schema/languages.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { LoadedRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import type { Sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import type { Purpose } from '../../db/purpose.ts'
import { graphQuery, type Head, PARTIAL_PAGES, type PackedRow } from './graph-query.ts'
import { parseAccess } from './rows.ts'

const OMITTED_JSON = JSON.stringify(OMITTED)

interface Row<Tag> extends Omit<PackedRow, 'head'> {
  head: Head<Tag>
  hops: number
  tag: Tag | null
}

export interface LoadedPage<Tag> {
  record: LoadedRecord
  hops: number
  tag: Tag | null
  /** In characters. */
  size: number
  /** Whether its rows in `refs` can be taken as complete. Known for pages at 0 hops. */
  isIndexed: boolean
}

export interface LoadedGraph<Tag> {
  /** The last write that it includes. Undefined where it has no page. */
  change: string | undefined
  /** The tag of a seed that has no id. */
  note: Tag | null | undefined
  /** New records at each call, since a render changes them. */
  pages(): LoadedPage<Tag>[]
}

/** How far a read went, and what it may have left out. */
interface Extent {
  /** Up to this many hops, no page is missing. */
  whole: number
  isCut: boolean
  isProjected: boolean
}

/**
 * Follows references and parents from `seeds`, which are rows of id, hops and a tag to give back.
 * Only pages at 0 hops come with their blocks, and so with the references of their blocks.
 * With the visitor's `language`, they also come with their translations.
 */
export async function loadGraph<Tag>(
  db: Database,
  seeds: Sql,
  farthest: number,
  projection?: Projection,
  language?: Language,
  purpose: Purpose = { kind: 'page' },
): Promise<LoadedGraph<Tag>> {
  const packed = await db.read(graphQuery(db.site, seeds, farthest, projection, language), purpose)
  const rows = new Map<number | null, Row<Tag>>()
  let reached = 0
  for (const { head: json, fields, blocks } of packed) {
    const head: Head<Tag> = JSON.parse(json)
    const known = rows.get(head[0])
    const hops = head[1]
    const tag = known?.tag ?? head[2]
    if (known && known.hops <= hops) known.tag = tag
    else rows.set(head[0], { head, hops, tag, fields, blocks })
    reached = Math.max(reached, hops)
  }
  const note = rows.get(null)?.tag
  rows.delete(null)

  // The nearest pages come first, so only the last round of a search that was cut short lacks any.
  const isCut = projection?.references === false && packed.length >= PARTIAL_PAGES
  const whole = isCut ? Math.min(farthest, reached) - 1 : farthest
  if (projection && whole < 1)
    return loadGraph(db, seeds, farthest, { ...projection, references: true }, language, purpose)
  if (isCut) for (const [id, { hops }] of rows) if (hops > whole) rows.delete(id)
  return toGraph(db.site, rows, { whole, isCut, isProjected: projection !== undefined }, note)
}

/** One literal with every key, so that all records have one shape and V8 reads them quickly. */
function toRecord<Tag>(
  { head, hops, fields, blocks }: Row<Tag>,
  hasParent: boolean,
  { whole, isCut, isProjected }: Extent,
): LoadedRecord {
  return {
    id: head[0] as number,
    parentId: head[3],
    key: head[4],
    template: head[5],
    title: head[6],
    status: head[7],
    access: parseAccess(head[8]),
    concealed: head[9] === 1,
    sort: head[10],
    rev: head[11],
    created: head[12],
    modified: head[13],
    published: head[14],
    translationOf: head[15],
    outdatedSince: head[16],
    childCount: head[17],
    formerKeys: head[19]?.split(' '),
    fields: JSON.parse(fields),
    blocks: blocks ? JSON.parse(blocks) : undefined,
    // Without its ancestors, nothing tells that it is public.
    rules: hasParent ? undefined : [STAFF],
    hops,
    linked: hops < whole,
    isPruned: isCut && hops === whole,
    isTrimmed: isProjected && hops > 0 && fields.includes(OMITTED_JSON),
  }
}

/** A function of its own, so that what it gives holds on to nothing of a request. */
function toGraph<Tag>(
  site: Site,
  rows: ReadonlyMap<number | null, Row<Tag>>,
  extent: Extent,
  note: Tag | null | undefined,
): LoadedGraph<Tag> {
  const list = [...rows.values()]
  function toPage(row: Row<Tag>): LoadedPage<Tag> {
    const { head, hops, tag, fields, blocks } = row
    const record = currentRecord(site, toRecord(row, head[3] === null || rows.has(head[3]), extent))
    if (hops > 0) record.blocks = undefined
    return {
      record,
      hops,
      tag,
      size: fields.length + (blocks?.length ?? 0),
      isIndexed: head[18] === 1,
    }
  }
  return {
    change: list.find(({ head }) => head[20])?.head[20] ?? undefined,
    note,
    pages: () => list.map(toPage),
  }
}

/** Each page once, from the read in which it was nearer, and so came with more. */
export function mergedPages<Tag>(graphs: readonly LoadedGraph<Tag>[]): LoadedPage<Tag>[] {
  const byId = new Map<number, LoadedPage<Tag>>()
  for (const page of graphs.flatMap((graph) => graph.pages())) {
    const known = byId.get(page.record.id)
    if (!known) byId.set(page.record.id, page)
    else if (page.hops < known.hops)
      byId.set(page.record.id, { ...page, tag: page.tag ?? known.tag })
  }
  return [...byId.values()]
}
