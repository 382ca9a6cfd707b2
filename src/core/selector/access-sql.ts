/**
 * schema/access.ts in SQL. It asks the tree and the code as they are, and nothing derived from
 * them, so a restriction holds from its write or its deploy on.
 */
import { isDeclaredPublic, STAFF, templateRule } from '../schema/access.ts'
import type { Site } from '../schema/site.ts'
import { inArray, inText, Sql, sql, subtreeEndOf } from '../utils/sql.ts'

const templatesOf = (site: Site): string[] => [...site.templates.keys()]

const publicFieldsOf = (site: Site): [template: string, field: string][] =>
  templatesOf(site).flatMap((template) =>
    Object.keys(site.fieldsOf(template))
      .filter((field) => isDeclaredPublic(site, template, field))
      .map((field): [string, string] => [template, field]),
  )

export const restrictedTemplatesOf = (site: Site): string[] =>
  [...site.templates.values()].flatMap(({ name, access }) => (access.length > 0 ? name : []))

export const protectedBlocksOf = (site: Site): string[] => [
  ...new Set(site.blockTypes.flatMap((type) => (type.protected ? type.name : []))),
]

/** The pages with children at and below some keys. Only those, so it stays small however many pages they have. */
const branchesFrom = (roots: Sql): Sql =>
  materialized(sql`
  SELECT branch.id FROM (${roots}) AS root CROSS JOIN pages AS branch INDEXED BY pages_branches
    ON branch.key >= root.key AND branch.key < ${subtreeEndOf(sql`root`)} AND branch.child_count > 0`)

/** Neither the page that a visitor was admitted to nor its ancestors conceal anything from them. */
const conceals = (admittedTo: string | undefined): Sql =>
  admittedTo ? sql`concealed AND instr(${admittedTo}, key) <> 1` : sql`concealed`

const materialized = (select: Sql): Sql => sql`MATERIALIZED (${select})`

/** A column as one text, between commas. Null past `most` rows, where searching that for each page would be slow. */
const asList = (column: string, table: string, most = -1): Sql =>
  materialized(
    new Sql(`SELECT iif(count(*) = ${most}, NULL, ',' || ifnull(group_concat(${column}), '') || ',')
      FROM (SELECT * FROM ${table} LIMIT ${most})`),
  )

const MAX_LISTED = 200

/** Each may use those after it. */
const TABLES: Record<string, (site: Site, admittedTo?: string) => Sql> = {
  concealed_targets: () => sql`NOT MATERIALIZED (
    SELECT id FROM pages AS target WHERE EXISTS (SELECT 1 FROM concealed_pages) AND ${isConcealed(sql`target`)})`,
  hiding_parents: () => asList('id', 'concealed_branches', MAX_LISTED),
  concealed_pages: (_site, admittedTo) =>
    sql`NOT MATERIALIZED (SELECT id FROM pages AS own INDEXED BY pages_concealed WHERE ${conceals(admittedTo)})`,
  concealed_branches: (_site, admittedTo) =>
    branchesFrom(
      sql`SELECT key FROM pages AS own INDEXED BY pages_concealing WHERE ${conceals(admittedTo)} AND child_count > 0`,
    ),
  restricted_targets: () =>
    sql`NOT MATERIALIZED (SELECT id FROM pages AS target WHERE ${isRestricted(sql`target`)})`,
  locking_templates: () => asList('value', 'restricted_templates'),
  locking_parents: () => asList('id', 'restricted_branches', MAX_LISTED),
  restricted_pages: () =>
    sql`NOT MATERIALIZED (SELECT id FROM pages AS own INDEXED BY pages_restricted WHERE access <> '[]')`,
  restricted_branches: () =>
    branchesFrom(sql`
    SELECT key FROM pages AS own INDEXED BY pages_restricted_branches WHERE access <> '[]' AND child_count > 0
    UNION SELECT key FROM pages INDEXED BY pages_branches_by_template WHERE template IN restricted_templates AND child_count > 0`),
  restricted_templates: (site) =>
    materialized(sql`
    SELECT value FROM json_each(${restrictedTemplatesOf(site)})
    UNION ALL SELECT name FROM private_types WHERE kind = 'template' AND name NOT IN ${inArray(templatesOf(site))}`),
  public_fields: (site) =>
    materialized(sql`SELECT value ->> 0, value ->> 1 FROM json_each(${publicFieldsOf(site)})`),
  outdated_shapes: (site) => {
    const current = templatesOf(site).map((name) => site.schemaHashOf(name))
    return sql`(SELECT 1 FROM shapes WHERE ${inText(sql`template`, templatesOf(site))} AND NOT ${inText(sql`shape`, current)})`
  },
  current_shapes: (site) =>
    materialized(
      sql`SELECT value FROM json_each(${templatesOf(site).map((name) => site.schemaHashOf(name))})`,
    ),
  protected_blocks: (site) =>
    materialized(sql`
    SELECT '"type":"' || name || '"' AS mention FROM (
      SELECT value AS name FROM json_each(${protectedBlocksOf(site)})
      UNION SELECT name FROM private_types WHERE kind = 'item')`),
}

/** Puts the tables that a query's conditions use before it. */
export function withAccessTables<Row>(site: Site, select: Sql<Row>, admittedTo?: string): Sql<Row> {
  let tables = sql``
  for (const [name, define] of Object.entries(TABLES)) {
    if (!(tables.text + select.text).includes(name)) continue
    const table = sql`${new Sql(name)} AS ${define(site, admittedTo)}`
    tables = tables.text ? sql`${table}, ${tables}` : table
  }
  return tables.text ? sql`WITH ${tables} ${select}` : select
}

// D1 bills a row for each `IN`, and none for an index that finds nothing or for a search within a text.
const isListed = (table: string, page: Sql): Sql =>
  sql`EXISTS (SELECT 1 FROM ${new Sql(table)} WHERE id = ${page}.id)`
const isInList = (table: string, value: Sql): Sql =>
  sql`instr((SELECT * FROM ${new Sql(table)}), ','||${value}||',')`

const isChildOf = (list: string, table: string, page: Sql): Sql =>
  sql`coalesce(${isInList(list, sql`${page}.parent_id`)},${page}.parent_id IN ${new Sql(table)},0)`

export const CONCEALS_ANY: Sql = sql`EXISTS (SELECT 1 FROM pages AS own INDEXED BY pages_concealed WHERE own.concealed)`

const restrictsItself = (page: Sql): Sql =>
  sql`${isInList('locking_templates', sql`${page}.template`)} OR ${isListed('restricted_pages', page)}`
const isBelowRestricted = (page: Sql): Sql =>
  isChildOf('locking_parents', 'restricted_branches', page)

export const isRestricted = (page: Sql): Sql =>
  sql`(${restrictsItself(page)} OR ${isBelowRestricted(page)})`

/** The same for a sitemap, whose index lacks the parent: without a restricted branch, it leaves the page's row alone. */
export const isRestrictedInIndex = (page: Sql): Sql =>
  sql`(${restrictsItself(page)} OR (EXISTS (SELECT 1 FROM restricted_branches) AND ${isBelowRestricted(page)}))`

/** Only a page in a section that has a concealed branch before it makes a query gather those. */
function isBelowConcealed(page: Sql): Sql {
  const hasRoot = (where: Sql): Sql =>
    sql`EXISTS (SELECT 1 FROM pages AS own INDEXED BY pages_concealing WHERE concealed AND child_count > 0 ${where})`
  const section = sql`substr(${page}.key, 1, instr(substr(${page}.key, 2), '/') + 1)`
  return sql`(${hasRoot(sql``)} AND (${hasRoot(sql`AND key >= ${section} AND key < ${page}.key`)} OR ${hasRoot(sql`AND key = '/'`)})
    AND ${isChildOf('hiding_parents', 'concealed_branches', page)})`
}

export const isConcealed = (page: Sql): Sql =>
  sql`(${isListed('concealed_pages', page)} OR ${isBelowConcealed(page)})`

/** The same two for a row more, in fewer characters: a selector may follow a hundred references in a statement's 100 KB. */
export const isConcealedTarget = (page: Sql): Sql => isListed('concealed_targets', page)
export const isRestrictedTarget = (page: Sql): Sql => isListed('restricted_targets', page)

/** The restricted pages, found through indexes. */
export const RESTRICTED_IDS: Sql = sql`(
  SELECT id FROM pages AS own INDEXED BY pages_restricted WHERE access <> '[]'
  UNION ALL SELECT id FROM pages WHERE template IN restricted_templates
  UNION ALL SELECT id FROM pages WHERE parent_id IN restricted_branches)`

/** As a JSON list: the rules of a page and its ancestors, from the first of them that passes a test on upwards. */
function rulesUpFrom(site: Site, id: Sql, isFirst: Sql): Sql {
  const declared = Object.fromEntries(
    restrictedTemplatesOf(site).map((name) => [name, templateRule(site, name)]),
  )
  const ofTemplate = sql`iif(above.template IN restricted_templates,
    coalesce(${JSON.stringify(declared)} -> ('$.' || json_quote(above.template)), ${STAFF}), '[]')`
  return sql`(
    WITH RECURSIVE up (id, counts) AS (
      SELECT ${id}, 0 UNION ALL SELECT parent_id, counts OR ${isFirst} FROM up CROSS JOIN pages AS above USING (id))
    SELECT json_group_array(json(rule.value)) FROM up CROSS JOIN pages AS above USING (id)
      CROSS JOIN json_each(json_array(json(above.access), json(${ofTemplate}))) AS rule
    WHERE rule.value <> '[]' AND (counts OR ${isFirst}))`
}

/** The rules that a page has from its ancestors. */
export const inheritedRules = (site: Site, page: Sql): Sql =>
  sql`iif(${isRestricted(page)}, ${rulesUpFrom(site, sql`${page}.parent_id`, sql`true`)}, '[]')`

/** The rules that someone must meet to learn of a page. It walks up the tree only on a site that conceals anything. */
export const concealingRules = (site: Site, page: Sql): Sql =>
  sql`iif(${CONCEALS_ANY}, ${rulesUpFrom(site, sql`${page}.id`, sql`above.concealed`)}, '[]')`

export const isPublicField = (page: Sql, field: Sql, test = isRestricted): Sql =>
  sql`(NOT ${test(page)} OR (+${page}.template, ${field}) IN public_fields)`

/** Whether its rows were derived by the code that is running. */
export const isIndexCurrent = (page: Sql): Sql =>
  sql`EXISTS (SELECT 1 FROM indexed WHERE page_id = ${page}.id AND shape IN current_shapes)`

/** Whether that is so for all pages. */
export const IS_INDEX_COMPLETE: Sql = sql`(NOT EXISTS (SELECT 1 FROM outbox WHERE lane = 'index')
  AND NOT EXISTS (SELECT 1 FROM failed_jobs WHERE lane = 'index') AND NOT EXISTS (SELECT 1 FROM outdated_shapes))`

/** Whether its rows are sure to leave out protected blocks. Other code may have taken one for public. */
export const isIndexSafe = (page: Sql): Sql => sql`(${isIndexCurrent(page)} OR NOT EXISTS (
  SELECT 1 FROM protected_blocks WHERE instr(${page}.blocks, mention) OR instr(${page}.fields, mention)))`

/** Ends the `place` of a reference in or under a protected block. */
export const PROTECTED_SUFFIX = ' private'

/** For a row of `refs` in any field, a block's too, and the page that holds it. */
export function isPublicReference(ref: Sql, holder: Sql): Sql {
  const field = sql`substr(${ref}.field, 1, instr(${ref}.field || '.', '.') - 1)`
  return sql`instr(${ref}.place, ${PROTECTED_SUFFIX}) = 0 AND ${isPublicField(holder, field)}
    AND (instr(${ref}.field, '.') = 0 OR ${isIndexSafe(holder)})`
}
