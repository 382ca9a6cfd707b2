/**
 * content/access.ts in SQL. It asks the tree and the code as they are, and nothing derived from
 * them, so a restriction holds from its write or its deploy on.
 */
import { isTeaser, STAFF, templateRule } from '../schema/access.ts'
import type { Site } from '../schema/site.ts'
import { among, Sql, sql, subtreeEndOf } from '../utils/sql.ts'

const templatesOf = (site: Site): string[] => [...site.templates.keys()]

const teasersOf = (site: Site): [template: string, field: string][] =>
  templatesOf(site).flatMap((template) =>
    Object.keys(site.fieldsOf(template))
      .filter((field) => isTeaser(site, template, field))
      .map((field): [string, string] => [template, field]),
  )

export const restrictedTemplatesOf = (site: Site): string[] =>
  [...site.templates.values()].flatMap(({ name, access }) => (access.length > 0 ? name : []))

export const privateItemsOf = (site: Site): string[] => [
  ...new Set(site.itemTypes.flatMap((type) => (type.private ? type.name : []))),
]

/** Each is worked out once for a statement, and may use those after it. */
const TABLES: Record<string, (site: Site) => Sql> = {
  // Only pages with children, so it stays small however many pages are restricted.
  restricted_branches: () => sql`
    SELECT branch.id FROM (
      SELECT key FROM pages AS own INDEXED BY pages_restricted_branches WHERE access <> '[]' AND child_count > 0
      UNION SELECT key FROM pages INDEXED BY pages_branches_by_template WHERE template IN restricted_templates AND child_count > 0
    ) AS root CROSS JOIN pages AS branch INDEXED BY pages_branches
      ON branch.key >= root.key AND branch.key < ${subtreeEndOf(sql`root`)} AND branch.child_count > 0`,
  restricted_templates: (site) => sql`
    SELECT value FROM json_each(${restrictedTemplatesOf(site)})
    UNION ALL SELECT name FROM private_types WHERE kind = 'template' AND name NOT IN ${among(templatesOf(site))}`,
  teaser_fields: (site) => sql`SELECT value ->> 0, value ->> 1 FROM json_each(${teasersOf(site)})`,
  current_shapes: (site) =>
    sql`SELECT value FROM json_each(${templatesOf(site).map((name) => site.shapeOf(name))})`,
  private_items: (site) => sql`
    SELECT '"type":"' || name || '"' AS mention FROM (
      SELECT value AS name FROM json_each(${privateItemsOf(site)})
      UNION SELECT name FROM private_types WHERE kind = 'item')`,
}

/** Puts the tables that a query's conditions use before it. */
export function withAccessTables<Row>(site: Site, select: Sql<Row>): Sql<Row> {
  let tables = sql``
  for (const [name, define] of Object.entries(TABLES)) {
    if (!(tables.text + select.text).includes(name)) continue
    const table = sql`${new Sql(name)} AS MATERIALIZED (${define(site)})`
    tables = tables.text ? sql`${table}, ${tables}` : table
  }
  return tables.text ? sql`WITH ${tables} ${select}` : select
}

export const isRestricted = (page: Sql): Sql => sql`(+${page}.template IN restricted_templates
  OR EXISTS (SELECT 1 FROM pages own INDEXED BY pages_restricted WHERE own.id = ${page}.id AND own.access <> '[]')
  OR (EXISTS (SELECT 1 FROM restricted_branches) AND coalesce(${page}.parent_id, 0) IN restricted_branches))`

/** The same pages, found through indexes. */
export const RESTRICTED_IDS: Sql = sql`(
  SELECT id FROM pages AS own INDEXED BY pages_restricted WHERE access <> '[]'
  UNION ALL SELECT id FROM pages WHERE template IN restricted_templates
  UNION ALL SELECT id FROM pages WHERE parent_id IN restricted_branches)`

/** The rules that a page has from its ancestors, as a JSON list. */
export function inheritedRules(site: Site, page: Sql): Sql {
  const declared = Object.fromEntries(
    restrictedTemplatesOf(site).map((name) => [name, templateRule(site, name)]),
  )
  const ofTemplate = sql`iif(above.template IN restricted_templates,
    coalesce(${JSON.stringify(declared)} -> ('$.' || json_quote(above.template)), ${STAFF}), '[]')`
  return sql`iif(NOT ${isRestricted(page)}, '[]', (
    WITH RECURSIVE up (id) AS (SELECT ${page}.parent_id UNION ALL SELECT parent_id FROM up CROSS JOIN pages AS above USING (id))
    SELECT json_group_array(json(rule.value)) FROM up CROSS JOIN pages AS above USING (id)
      CROSS JOIN json_each(json_array(json(above.access), json(${ofTemplate}))) AS rule
    WHERE rule.value <> '[]'))`
}

export const isPublicField = (page: Sql, field: Sql): Sql =>
  sql`(NOT ${isRestricted(page)} OR (+${page}.template, ${field}) IN teaser_fields)`

/** Whether its rows were derived by the code that is running. */
export const isIndexCurrent = (page: Sql): Sql =>
  sql`EXISTS (SELECT 1 FROM indexed WHERE page_id = ${page}.id AND shape IN current_shapes)`

/** Whether its rows are sure to leave out private items. Other code may have taken one for public. */
export const isIndexSafe = (page: Sql): Sql => sql`(${isIndexCurrent(page)} OR NOT EXISTS (
  SELECT 1 FROM private_items WHERE instr(${page}.blocks, mention) OR instr(${page}.fields, mention)))`

/** Ends the `place` of a reference in or under a private item. */
export const PRIVATE_PLACE = ' private'

/** For a row of `refs` in any field, an item's too, and the page that holds it. */
export function isPublicReference(ref: Sql, holder: Sql): Sql {
  const field = sql`substr(${ref}.field, 1, instr(${ref}.field || '.', '.') - 1)`
  return sql`instr(${ref}.place, ${PRIVATE_PLACE}) = 0 AND ${isPublicField(holder, field)}
    AND (instr(${ref}.field, '.') = 0 OR ${isIndexSafe(holder)})`
}
