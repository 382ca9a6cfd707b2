/** The pages that are restricted to a product's buyers. */

import { coreTables, type ModuleContext, type Sql, sql } from 'flexedge/module'
import {
  GRANT_PREFIX,
  grantsOf,
  isKnownTo,
  type Link,
  type Product,
  pageGrant,
  type Reader,
  read,
  readProducts,
} from './products.ts'

export interface LockedPage {
  id: number
  original: number
  grant: string
  path: string
  title: string
  status: string
  language: string
  concealing: string
}

/** Each page whose own `access` names a product, once for each. `named` selects as `id` the products' pages to look for. */
export function readLockedPages(ctx: Reader, named?: Sql): Promise<LockedPage[]> {
  const isNamed = named ? sql`name IN (SELECT ${GRANT_PREFIX} || id FROM (${named}))` : sql`true`
  return read(
    ctx,
    sql`
    SELECT pages.id, original_id AS original, name AS "grant", pages.path, title, status, language, concealing
    FROM member_locks CROSS JOIN ${coreTables(ctx).pages} AS pages ON pages.id = page_id WHERE ${isNamed}
    ORDER BY length(pages.path) - length(replace(pages.path, '/', '')), sort, pages.path`,
  )
}

/** The published pages that a product unlocks: those in this language, if there are any. */
export function pagesOf(product: Product, locked: readonly LockedPage[], language = ''): Link[] {
  const grants = grantsOf(product)
  const all = locked.filter(
    (page) =>
      grants.includes(page.grant) && page.status !== 'unpublished' && isKnownTo(grants, page),
  )
  const own = all.filter((page) => page.language === language)
  return (own.length > 0 ? own : all).map(({ title, path }) => ({ title, url: encodeURI(path) }))
}

/** Not an unpublished one that unlocks nothing. */
export const isWorthShowing = (product: Product, locked: readonly LockedPage[]): boolean =>
  product.status !== 'unpublished' || pagesOf(product, locked).length > 0

export interface Restriction {
  path: string
  access: string[]
}

/** Each page that has an `access` of its own, for whatever grant. */
export async function readRestrictions(ctx: ModuleContext): Promise<Restriction[]> {
  const rows = await ctx.db.read(
    sql<{
      path: string
      access: string
    }>`SELECT path, access FROM ${coreTables(ctx).restrictedPages}`,
  )
  return rows.map(({ path, access }) => ({ path, access: JSON.parse(access) }))
}

/** Whether a restriction of the first page holds for the second. */
export const covers = (above: string, path: string): boolean =>
  `${path.replace(/\/$/, '')}/`.startsWith(`${above.replace(/\/$/, '')}/`)

/** Where the page is now that a path in the module's options means. */
export async function presentPath(ctx: ModuleContext, named: string): Promise<string> {
  const [page] = await ctx.db.read(
    sql<{ path: string }>`SELECT path FROM ${coreTables(ctx).pageAt(named)}`,
  )
  return page?.path ?? named
}

/** Those of the products, and of other pages that a lock names, such as a course's copy that has no product ids yet. */
export async function grantTitles(ctx: ModuleContext): Promise<Record<string, string>> {
  const { pages, restrictedPages } = coreTables(ctx)
  const [products, named] = await Promise.all([
    readProducts(ctx),
    ctx.db.read(sql<{ id: number; title: string }>`
      SELECT id, title FROM ${pages} WHERE id IN (
        SELECT CAST(substr(value, length(${GRANT_PREFIX}) + 1) AS INTEGER) FROM ${restrictedPages}, json_each(access)
        WHERE instr(value, ${GRANT_PREFIX}) = 1)`),
  ])
  const others = named.filter(({ id }) => !products.some(({ pageIds }) => pageIds.includes(id)))
  return Object.fromEntries(
    [...products, ...others].map(({ id, title }) => [pageGrant(id), `buyers of “${title}”`]),
  )
}
