/** Finds products by their ids, and pages by the products that unlock them, so that a request reads only those that concern it. */

/** What `splitIds` splits at, besides a space: commas, semicolons and JavaScript's `\s`. */
const SEPARATORS =
  ',;\t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

/** In lower case, as the selectors' terms have them. */
const storedIds = (page: string): string =>
  `lower(coalesce(CAST(${page}.fields ->> 'productIds' AS TEXT), ''))`

/** For FROM: a table whose column `value` has a page's product ids. */
function idsOf(page: string): string {
  const spaced = [...SEPARATORS].reduce(
    (text, separator) => `replace(${text}, char(${separator.charCodeAt(0)}), ' ')`,
    storedIds(page),
  )
  return `json_each('[' || replace(json_quote(${spaced}), ' ', '","') || ']')`
}

/** Spares other pages the parsing of their fields. */
const mayHaveIds = (page: string): string => `instr(${page}.fields, '"productIds":')`

const rowOf = (page: string): string =>
  `value, ${page}.id, iif(${page}.status = 'published', coalesce(${page}.translation_of, ${page}.id), NULL)`

/**
 * A template's `upgrade` or a field's default can give a page other ids than it has stored, which shows
 * in its term. Until it is saved, it is listed under '', and every request looks at it.
 */
const listUnsaved = (condition: string): string => `
  INSERT INTO member_product_ids SELECT '', id, NULL FROM terms CROSS JOIN pages ON id = page_id
  WHERE ${condition} AND field = 'productIds' AND value <> ${storedIds('pages')}`

const ADD_NEW = `INSERT INTO member_product_ids SELECT DISTINCT ${rowOf('new')} FROM ${idsOf('new')} WHERE value <> '';`
const FORGET_OLD = 'DELETE FROM member_product_ids WHERE page_id = old.id;'
const FORGET_UNSAVED = "DELETE FROM member_product_ids WHERE product = '' AND page_id ="
const CHECK_TERM = `${FORGET_UNSAVED} new.page_id; ${listUnsaved('page_id = new.page_id')};`

const PRODUCTS = [
  // `offered_id` is the id of the original, where the page is published.
  `CREATE /* derived */ TABLE member_product_ids (
    product TEXT NOT NULL,
    page_id INTEGER NOT NULL,
    offered_id INTEGER,
    PRIMARY KEY (product, page_id)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX member_product_ids_by_page ON member_product_ids (page_id)',
  'CREATE INDEX member_product_ids_offered ON member_product_ids (offered_id) WHERE offered_id IS NOT NULL',
  `INSERT INTO member_product_ids SELECT DISTINCT ${rowOf('pages')} FROM pages CROSS JOIN ${idsOf('pages')}
    WHERE ${mayHaveIds('pages')} AND value <> ''`,
  listUnsaved('is_indexed'),
  `CREATE TRIGGER member_product_added AFTER INSERT ON pages WHEN ${mayHaveIds('new')} BEGIN ${ADD_NEW} END`,
  `CREATE TRIGGER member_product_changed AFTER UPDATE OF fields, status, translation_of ON pages
    WHEN (${mayHaveIds('old')} OR ${mayHaveIds('new')})
      AND (old.fields ->> 'productIds', old.status, old.translation_of) IS NOT (new.fields ->> 'productIds', new.status, new.translation_of)
    BEGIN ${FORGET_OLD} ${ADD_NEW} ${listUnsaved('page_id = new.id')}; END`,
  `CREATE TRIGGER member_product_deleted AFTER DELETE ON pages WHEN ${mayHaveIds('old')} BEGIN ${FORGET_OLD} END`,
  `CREATE TRIGGER member_term_added AFTER INSERT ON terms WHEN new.field = 'productIds' BEGIN ${CHECK_TERM} END`,
  `CREATE TRIGGER member_term_changed AFTER UPDATE OF value ON terms WHEN new.field = 'productIds' BEGIN ${CHECK_TERM} END`,
  `CREATE TRIGGER member_term_deleted AFTER DELETE ON terms WHEN old.field = 'productIds' BEGIN ${FORGET_UNSAVED} old.page_id; END`,
]

const IS_GRANT = "instr(value, 'members:') = 1"
const ADD_LOCKS = `INSERT INTO member_locks SELECT DISTINCT value, new.id FROM json_each(new.access) WHERE ${IS_GRANT};`
const FORGET_LOCKS =
  'DELETE FROM member_locks WHERE name IN (SELECT value FROM json_each(old.access)) AND page_id = old.id;'

const LOCKS = [
  'CREATE /* derived */ TABLE member_locks (name TEXT NOT NULL, page_id INTEGER NOT NULL, PRIMARY KEY (name, page_id)) STRICT, WITHOUT ROWID',
  `INSERT INTO member_locks SELECT DISTINCT value, pages.id FROM pages, json_each(access) WHERE access <> '[]' AND ${IS_GRANT}`,
  `CREATE TRIGGER member_lock_added AFTER INSERT ON pages WHEN new.access <> '[]' BEGIN ${ADD_LOCKS} END`,
  `CREATE TRIGGER member_lock_changed AFTER UPDATE OF access ON pages WHEN old.access <> new.access BEGIN ${FORGET_LOCKS} ${ADD_LOCKS} END`,
  `CREATE TRIGGER member_lock_deleted AFTER DELETE ON pages WHEN old.access <> '[]' BEGIN ${FORGET_LOCKS} END`,
]

export const PRODUCT_INDEX = [...PRODUCTS, ...LOCKS]
