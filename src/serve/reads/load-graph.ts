/** One query for some pages and all that they lead to: their ancestors, their references and their translations. */

import { limits, megabytes } from '../../core/config/limits.ts'
import { OMITTED, type Projection } from '../../core/content/projection.ts'
import { STAFF } from '../../core/schema/access.ts'
import type { Language } from '../../core/schema/languages.ts'
import { currentRecord } from '../../core/schema/page-version.ts'
import type { LoadedRecord } from '../../core/schema/record.ts'
import type { Site } from '../../core/schema/site.ts'
import { CONCEALS_ANY } from '../../core/selector/access-sql.ts'
import { joined, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import type { Database } from '../../db/database.ts'
import { LATEST_CHANGE } from '../../db/poll-log.ts'
import { isVersionOf, languageOf, originalOf } from './languages.ts'
import { FORMER_KEYS } from './moved-pages.ts'
import { HEAD_VALUES, needsUpgrade, type PageRow, toRecord, unpacked } from './rows.ts'

/** Past these, a read with `projection` leaves out long values, and the farthest pages. */
const PARTIAL_BYTES = 300_000
const PARTIAL_PAGES = 1_300

const OMITTED_JSON = JSON.stringify(OMITTED)

interface PackedRow {
  head: string
  fields: string
  blocks: string | null
}

interface Row<Tag> {
  page: PageRow
  hops: number
  tag: Tag | null
  visits: number
  isIndexed: boolean
  formerKeys: string | null
  /** Only the root's row has it. */
  change: string | null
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
  /** New records at each call, since a render changes them. */
  pages(): LoadedPage<Tag>[]
}

const SHARE: Sql = sql`${PARTIAL_BYTES} / (SELECT count(*) FROM loaded)`
const TOTAL: Sql = sql`(SELECT sum(octet_length(fields)) FROM pages WHERE id IN (SELECT id FROM loaded WHERE hops > 0))`

/**
 * Each page has an equal share, and keeps its shortest values as far as they fit in it. The
 * cheapest tests come first, so that most reads never add up the total.
 */
const projectedFields = ({ fields }: Projection, isWhole: Sql): Sql => sql`
  iif(${isWhole} OR pages.id IS NULL OR octet_length(fields) <= ${PARTIAL_BYTES / PARTIAL_PAGES} OR octet_length(fields) <= ${SHARE} OR ${TOTAL} <= ${PARTIAL_BYTES}, fields,
    json_patch(fields, (
      SELECT json_group_object(key, char(0)) FROM (
        SELECT key, sum(length(key) + octet_length(value)) OVER (ORDER BY octet_length(value), key) AS bytes_so_far
        FROM json_each(pages.fields) WHERE octet_length(value) > 8 AND NOT EXISTS (
          SELECT 1 FROM json_each(${JSON.stringify(fields)}) AS needed WHERE needed.key = json_each.key AND needed.value >= hops)
      ) WHERE bytes_so_far > ${SHARE})))`

/** Of the pages that were asked for, and in the visitor's language of what their `localized` fields reference. */
function translations(site: Site, language: Language): Sql {
  const [version, target] = [sql`version`, sql`target`]
  const localized = sql`UNION ALL SELECT version.id
    FROM (SELECT target_id AS id FROM refs WHERE page_id = loaded.id AND field IN (${joined(site.localizedFields.map((name) => sql`${name}`))})) AS target
    CROSS JOIN pages AS version ON ${isVersionOf(version, originalOf(target))}
    WHERE version.id <> target.id AND ${languageOf(site, version)} = ${language.code}`
  return sql`UNION SELECT pages.id, 1, NULL FROM loaded CROSS JOIN pages WHERE hops = 0 AND pages.id IN (
    SELECT id FROM pages AS version WHERE id <> loaded.id AND ${isVersionOf(version, originalOf(sql`loaded`))}
    ${site.localizedFields.length > 0 ? localized : sql``})`
}

/** A link whose page is not loaded prints the address that it was written with. So where that may be concealed, links go one further. */
const isWithin = ({ markupFields }: Site, farthest: number): Sql =>
  markupFields.length === 0
    ? sql`hops < ${farthest}`
    : sql`hops < ${farthest} + ${CONCEALS_ANY} AND (hops < ${farthest} OR +field IN (${joined(markupFields.map((name) => sql`${name}`))}))`

/** An id that leads to no page gives a row of nulls, since it counts towards the limit too. */
function query(
  site: Site,
  seeds: Sql,
  farthest: number,
  projection: Projection | undefined,
  language: Language | undefined,
): Sql<PackedRow> {
  // These come with all their values.
  const isWhole = sql`(hops = 0 OR ${needsUpgrade(site)})`
  return sql`
    WITH RECURSIVE loaded (id, hops, tag) AS (
      ${seeds}
      UNION SELECT target_id, hops + 1, NULL FROM loaded CROSS JOIN refs ON page_id = loaded.id
        WHERE ${isWithin(site, farthest)} AND (hops = 0 OR instr(field, '.') = 0)
      UNION SELECT parent_id, max(hops, 1), NULL FROM loaded CROSS JOIN pages USING (id)
      ${language ? translations(site, language) : sql``}
      ORDER BY 2 ${limitOf(projection?.references === false ? PARTIAL_PAGES : -1)}
    )
    SELECT json_array(${HEAD_VALUES}, hops, tag, visits, hops > 0 OR pages.id IN (SELECT page_id FROM indexed),
        ${FORMER_KEYS}, iif(pages.parent_id IS NULL, ${LATEST_CHANGE}, NULL)) AS head,
      ${projection ? projectedFields(projection, isWhole) : sql`fields`} AS fields, iif(${isWhole}, blocks, NULL) AS blocks
    FROM (SELECT id, min(hops) AS hops, max(tag) AS tag, count(*) AS visits FROM loaded GROUP BY id) LEFT JOIN pages USING (id)`
}

function toRow<Tag>({ head, fields, blocks }: PackedRow): Row<Tag> {
  const values = JSON.parse(head)
  const [hops, tag, visits, isIndexed, formerKeys, change] = values.slice(-6)
  const page = unpacked(values, fields, blocks)
  return { page, hops, tag, visits, isIndexed: isIndexed === 1, formerKeys, change }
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
): Promise<LoadedGraph<Tag>> {
  const rows = (await db.read(query(db.site, seeds, farthest, projection, language))).map(
    toRow<Tag>,
  )
  // The nearest pages come first, so only the last round of a search that was cut short lacks any.
  const isCut =
    projection?.references === false &&
    rows.reduce((sum, { visits }) => sum + visits, 0) >= PARTIAL_PAGES
  const whole = isCut ? Math.min(farthest, Math.max(...rows.map(({ hops }) => hops))) - 1 : farthest
  if (projection && whole < 1)
    return loadGraph(db, seeds, farthest, { ...projection, references: true }, language)
  const kept = rows.filter(({ page, hops }) => page.id !== null && (hops <= whole || !isCut))
  return toGraph(db.site, kept, whole, whole < farthest, projection !== undefined)
}

/** A function of its own, so that what it gives holds on to nothing of a request. */
function toGraph<Tag>(
  site: Site,
  rows: readonly Row<Tag>[],
  whole: number,
  isCut: boolean,
  isPartial: boolean,
): LoadedGraph<Tag> {
  const ids = new Set<number | null>(rows.map(({ page }) => page.id)).add(null)
  const toReached = ({ page, hops, tag, isIndexed, formerKeys }: Row<Tag>): LoadedPage<Tag> => {
    const record = currentRecord(site, toRecord(page)) as LoadedRecord
    if (hops > 0) record.blocks = undefined
    // Without its ancestors, nothing tells that it is public.
    if (!ids.has(page.parentId)) record.rules = [STAFF]
    if (formerKeys) record.formerKeys = formerKeys.split(' ')
    record.hops = hops
    record.linked = hops < whole
    record.isPruned = isCut && hops === whole
    record.isTrimmed = isPartial && hops > 0 && page.fields.includes(OMITTED_JSON)
    return { record, hops, tag, size: page.fields.length + (page.blocks?.length ?? 0), isIndexed }
  }
  const change = rows.find((row) => row.change)?.change ?? undefined
  return { change, pages: () => rows.map(toReached) }
}

/** Names the fields that make up most of these pages. */
export function warnOfWeight(path: string, records: readonly LoadedRecord[]): void {
  const sizes = new Map<string, number>()
  for (const { fields, blocks } of records) {
    for (const [name, value] of Object.entries({ ...fields, ...blocks }))
      sizes.set(name, (sizes.get(name) ?? 0) + JSON.stringify(value).length)
  }
  const heaviest = [...sizes]
    .sort(([, a], [, b]) => b - a)
    .slice(0, 3)
    .map(([name, size]) => `"${name}" (${Math.round(size / 1024)} KB)`)
  console.warn(
    `${path} loads over ${megabytes(limits.loadBytes)} from ${records.length} pages, most of it in ${heaviest.join(', ')}. List fewer pages, or keep long text in a flex field.`,
  )
}
