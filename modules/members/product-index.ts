/** Finds the pages that have a product id, so that a buyer's request reads only the products that they bought. */

/** What `splitIds` splits at, besides a space: commas, semicolons and JavaScript's `\s`. */
const SEPARATORS =
  ',;\t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

/** For FROM: a table whose column `value` has a page's product ids. */
function idsOf(page: string): string {
  const spaced = [...SEPARATORS].reduce(
    (text, separator) => `replace(${text}, char(${separator.charCodeAt(0)}), ' ')`,
    `coalesce(CAST(${page}.fields ->> 'productIds' AS TEXT), '')`,
  )
  return `json_each('[' || replace(json_quote(${spaced}), ' ', '","') || ']')`
}

/** Spares other pages the parsing of their fields. */
const mayHaveIds = (page: string): string => `instr(${page}.fields, '"productIds":')`

const ADD_NEW = `INSERT INTO member_product_ids SELECT DISTINCT value, new.id FROM ${idsOf('new')} WHERE value <> '';`
const FORGET_OLD = 'DELETE FROM member_product_ids WHERE page_id = old.id;'

export const PRODUCT_INDEX = [
  `CREATE /* derived */ TABLE member_product_ids (
    product TEXT NOT NULL,
    page_id INTEGER NOT NULL,
    PRIMARY KEY (product, page_id)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX member_product_ids_by_page ON member_product_ids (page_id)',
  `INSERT INTO member_product_ids SELECT DISTINCT value, pages.id FROM pages CROSS JOIN ${idsOf('pages')}
    WHERE ${mayHaveIds('pages')} AND value <> ''`,
  `CREATE TRIGGER member_product_added AFTER INSERT ON pages WHEN ${mayHaveIds('new')} BEGIN ${ADD_NEW} END`,
  `CREATE TRIGGER member_product_changed AFTER UPDATE OF fields ON pages
    WHEN (${mayHaveIds('old')} OR ${mayHaveIds('new')}) AND old.fields ->> 'productIds' IS NOT new.fields ->> 'productIds'
    BEGIN ${FORGET_OLD} ${ADD_NEW} END`,
  `CREATE TRIGGER member_product_deleted AFTER DELETE ON pages WHEN ${mayHaveIds('old')} BEGIN ${FORGET_OLD} END`,
]
