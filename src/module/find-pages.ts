/** The reading half of `ctx.pages`. */

import { limits, megabytes } from '../core/config/limits.ts'
import { withinLimit } from '../core/content/finder.ts'
import { toDocument } from '../core/protocol/document.ts'
import type { PageDocument } from '../core/protocol/pages.ts'
import { rulesFrom } from '../core/schema/access.ts'
import { isBlocksField } from '../core/schema/field.ts'
import { publicPart } from '../core/schema/public-part.ts'
import type { PageRecord } from '../core/schema/record.ts'
import type { Site } from '../core/schema/site.ts'
import { storedBlocks, WITHHELD, withOwners } from '../core/schema/stored-blocks.ts'
import { bind } from '../core/selector/bind.ts'
import { selectCount } from '../core/selector/count-sql.ts'
import { selectIds } from '../core/selector/plan-sql.ts'
import { asVisitor, type Query } from '../core/selector/query.ts'
import { type Selector, toSelector } from '../core/selector/selector.ts'
import { keyOf } from '../core/url/path.ts'
import type { Database } from '../db/database.ts'
import { readLineages } from '../serve/reads/protection.ts'
import { pagesInOrder, prepareQuery, readByIds, readPages } from '../serve/reads/read-pages.ts'

export async function readPage(
  db: Database,
  target: number | string,
): Promise<PageRecord | undefined> {
  if (typeof target !== 'number' && !String(target).startsWith('/'))
    throw new TypeError(
      `Expected the id of a page as a number, or its path such as "/about/", and got ${JSON.stringify(target)}`,
    )
  const [record] = await (typeof target === 'number'
    ? readByIds(db, [target])
    : readPages(db, [keyOf(target)]))
  return record
}

export const queryFor = (
  site: Site,
  selector: string | Selector,
  template: string | undefined,
): Query =>
  withinLimit(bind(site, template ? toSelector({ name: template }, selector) : selector), selector)

export const countPages = async (db: Database, query: Query): Promise<number> =>
  (await db.read(selectCount(await prepareQuery(db, query), db.site), { kind: 'count', query }))[0]
    ?.total ?? 0

export async function findRecords(db: Database, query: Query): Promise<PageRecord[]> {
  const prepared = await prepareQuery(db, query)
  const found = await db.read(selectIds(prepared, db.site, limits.selectorResults), {
    kind: 'list',
    query: prepared,
  })
  if (found.reduce((sum, { bytes }) => sum + bytes, 0) > limits.memoryBytes)
    throw new RangeError(
      `These pages are over ${megabytes(limits.memoryBytes)} together. Ask for fewer, with limit and start.`,
    )
  return (await Array.fromAsync(pagesInOrder(db, found))).flat()
}

/** Without the blocks that are protected or hidden, and those under them. */
function shownDocument(site: Site, record: PageRecord): PageDocument {
  const document = toDocument(record)
  for (const [name, field] of Object.entries(site.fieldsOf(record.template))) {
    if (!isBlocksField(field) || !document.fields[name]) continue
    const blocks = withOwners(
      storedBlocks(document.fields[name]),
      ({ type, hidden }) => hidden || type === WITHHELD,
    )
    document.fields[name] = blocks.flatMap(([block, owner]) => (owner ? [] : block))
  }
  return document
}

/** By the same rule as `ctx.find` in a template. */
export async function findPublic(db: Database, query: Query): Promise<PageDocument[]> {
  const { site } = db
  const records = await findRecords(db, asVisitor(query))
  const rulesAt = rulesFrom(site, [
    ...(await readLineages(
      db,
      records.map(({ key }) => key),
    )),
    ...records,
  ])
  return records
    .filter(({ status }) => status !== 'unpublished')
    .map((record) =>
      shownDocument(site, {
        ...publicPart(site, record, rulesAt(record.key).length > 0),
        access: record.access,
      }),
    )
}
