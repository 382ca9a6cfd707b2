/** One query for some pages and all that they lead to: their ancestors, their references and their translations. */

import type { Projection } from '../../core/content/projection.ts'
import type { Language } from '../../core/schema/languages.ts'
import type { Status } from '../../core/schema/page-input.ts'
import type { Site } from '../../core/schema/site.ts'
import { CONCEALS_ANY } from '../../core/selector/access-sql.ts'
import { joined, limitOf, type Sql, sql } from '../../core/utils/sql.ts'
import { LATEST_KEY } from '../../db/poll-log.ts'
import { isVersionOf, languageOf, originalOf } from './languages.ts'
import { FORMER_KEYS } from './moved-pages.ts'
import { needsUpgrade, PUBLISHED } from './rows.ts'

/** Past these, a read with `projection` leaves out long values, and the farthest pages. */
const PARTIAL_BYTES = 300_000

export const PARTIAL_PAGES = 1_300

/** Each column of a result costs about as much as a short text does, so the small ones travel as one. */
export interface PackedRow {
  /** A `Head` as JSON. */
  head: string
  fields: string
  blocks: string | null
}

export type Head<Tag> = [
  /** Null where a reference leads to no page. Such a row counts towards the limit too. */
  id: number | null,
  hops: number,
  tag: Tag | null,
  parentId: number | null,
  key: string,
  template: string,
  title: string,
  status: Status,
  access: string,
  concealed: number,
  sort: number,
  rev: number,
  created: number,
  modified: number,
  published: number | null,
  translationOf: number | null,
  outdatedSince: number,
  childCount: number,
  isIndexed: number,
  formerKeys: string | null,
  /** Only the root's row has it. */
  change: string | null,
]

const HEAD: Sql = sql`json_array(pages.id, hops, tag, parent_id, key, template, title, status, access, concealed,
  sort, rev, created, modified, ${PUBLISHED}, translation_of, outdated_since, child_count,
  hops > 0 OR pages.id IN (SELECT page_id FROM indexed), ${FORMER_KEYS}, iif(parent_id IS NULL, ${LATEST_KEY}, NULL))`

const SHARE: Sql = sql`${PARTIAL_BYTES} / (SELECT count(*) FROM loaded)`

const TOTAL: Sql = sql`(SELECT sum(octet_length(fields)) FROM pages WHERE id IN (SELECT id FROM loaded WHERE hops > 0))`

/** Pages that reference each other are reached twice. Only for a large one is it worth finding out. */
const IS_REPEATED: Sql = sql`hops > 1 AND octet_length(fields) > 1000 AND pages.id IN (SELECT id FROM loaded WHERE hops <= 1)`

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
const isWithin = ({ richTextFields }: Site, farthest: number): Sql =>
  richTextFields.length === 0
    ? sql`hops < ${farthest}`
    : sql`hops < ${farthest} + ${CONCEALS_ANY} AND (hops < ${farthest} OR +field IN (${joined(richTextFields.map((name) => sql`${name}`))}))`

interface Parts {
  steps: Sql
  columns: Sql
}

function partsOf(
  site: Site,
  farthest: number,
  projection?: Projection,
  language?: Language,
): Parts {
  // These come with all their values.
  const isWhole = sql`(hops = 0 OR ${needsUpgrade(site)})`
  const steps = sql`
      UNION SELECT target_id, hops + 1, NULL FROM loaded CROSS JOIN refs ON page_id = loaded.id
        WHERE ${isWithin(site, farthest)} AND (hops = 0 OR instr(field, '.') = 0)
      UNION SELECT parent_id, max(hops, 1), NULL FROM loaded CROSS JOIN pages USING (id) WHERE parent_id IS NOT NULL
      ${language ? translations(site, language) : sql``}
      ORDER BY 2 ${limitOf(projection?.references === false ? PARTIAL_PAGES : -1)}`
  const fields = projection ? projectedFields(projection, isWhole) : sql`fields`
  const columns = sql`${HEAD} AS head, iif(${IS_REPEATED}, '{}', ${fields}) AS fields, iif(${isWhole}, blocks, NULL) AS blocks`
  return { steps, columns }
}

/** Each follows from the site's code alone, so there are few. */
const cache = new WeakMap<Site, Map<string, Parts>>()

/** A page that is reached in two ways may come twice. Sorting those out here would bill each row once more. */
export function graphQuery(
  site: Site,
  seeds: Sql,
  farthest: number,
  projection?: Projection,
  language?: Language,
): Sql<PackedRow> {
  const known = cache.get(site) ?? new Map<string, Parts>()
  const name = `${farthest} ${language?.code} ${JSON.stringify(projection)}`
  const parts = known.get(name) ?? partsOf(site, farthest, projection, language)
  cache.set(site, known.set(name, parts))
  return sql`WITH RECURSIVE loaded (id, hops, tag) AS (${seeds} ${parts.steps})
    SELECT ${parts.columns} FROM loaded LEFT JOIN pages USING (id)`
}
