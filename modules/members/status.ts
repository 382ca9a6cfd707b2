/** Warnings about the pages that selling depends on. */

import { coreTables, inArray, type ModuleContext, sql } from 'flexedge/module'
import { subscribersPay } from './impact.ts'
import {
  covers,
  type LockedPage,
  presentPath,
  type Restriction,
  readLockedPages,
  readRestrictions,
} from './locks.ts'
import { accountPaths, type Settings } from './options.ts'
import { grantsOf, type Product, readProducts } from './products.ts'

const MAX_SHOWN = 10

async function accountProblem(
  ctx: ModuleContext,
  named: string,
  restrictions: readonly Restriction[],
): Promise<string | undefined> {
  const path = await presentPath(ctx, named)
  const page = await ctx.pages.get(path)
  const hasBlock = Object.values(page?.fields ?? {})
    .flat()
    .some((block) => Object(block).type === 'account' && !Object(block).hidden)
  if (!page || page.status === 'unpublished' || !hasBlock)
    return `Members cannot sign in: ${path} must be a published or hidden page with an Account block`
  const above = restrictions.find((each) => covers(each.path, path))
  return above && `Members cannot sign in at ${path}, since ${above.path} is restricted`
}

/** Of the paid pages, and of all pages below them. */
async function openTranslations(
  ctx: ModuleContext,
  locked: readonly LockedPage[],
  restrictions: readonly Restriction[],
): Promise<string[]> {
  if (locked.length === 0) return []
  const { pages, versionsOf } = coreTables(ctx)
  const roots = locked.filter(
    (page) => !locked.some(({ path }) => path !== page.path && covers(path, page.path)),
  )
  const paid = await ctx.db.read(sql<{ path: string; original: number }>`
    SELECT pages.path, original_id AS original FROM ${inArray(roots.map(({ path }) => path))} AS root
    CROSS JOIN ${pages} AS pages ON pages.path >= root.value AND pages.path < rtrim(root.value, '/') || '0'`)
  const sources = new Map(paid.map(({ original, path }) => [original, path]))
  const versions = await ctx.db.read(sql<{ path: string; original: number }>`
    SELECT path, original_id AS original FROM ${versionsOf([...sources.keys()])}
    WHERE status <> 'unpublished' AND access = '[]'`)
  return versions
    .filter(({ path }) => !restrictions.some((each) => covers(each.path, path)))
    .map(
      ({ path, original }) =>
        `${path} is public, though it has the content of the paid page ${sources.get(original)}`,
    )
}

/** Subscriptions that go on for a product whose page is in the trash, or is no product any more. */
async function chargedForNothing(
  { db }: ModuleContext,
  products: readonly Product[],
): Promise<string[]> {
  const rows = await db.read(sql<{ product: string; title: string; count: number }>`
    SELECT product, title, count(DISTINCT buyer) AS count
    FROM member_purchases INDEXED BY member_purchases_renewing CROSS JOIN member_lines ON purchase_id = id
    WHERE renews AND product NOT IN ${inArray(products.flatMap(({ productIds }) => productIds))} GROUP BY product`)
  return rows.map(
    ({ product, title, count }) =>
      `No page has the product id ${product} of “${title}”, so it unlocks nothing, and ${subscribersPay(count)}`,
  )
}

export async function problems(
  ctx: ModuleContext,
  settings: Settings,
): Promise<(string | undefined)[]> {
  const [products, locked, restrictions, members] = await Promise.all([
    readProducts(ctx),
    readLockedPages(ctx),
    readRestrictions(ctx),
    ctx.db.read(sql`SELECT 1 FROM ${coreTables(ctx).users} WHERE NOT is_staff LIMIT 1`),
  ])
  // Until there is either, nobody misses the account page.
  const needed = products.length + members.length > 0 ? accountPaths(settings) : []
  const [charged, open, ...ofAccounts] = await Promise.all([
    chargedForNothing(ctx, products),
    openTranslations(ctx, locked, restrictions),
    ...needed.map((path) => accountProblem(ctx, path, restrictions)),
  ])
  const grants = new Set(products.flatMap(grantsOf))
  const orphans = locked
    // A copy of a course has no product ids until it is ready.
    .filter(({ grant, status }) => !grants.has(grant) && status !== 'unpublished')
    .map(
      ({ path, grant }) =>
        `${path} is for the buyers of "${grant}", so nobody has it: the page with that id is gone, or has no product ids`,
    )
  return [...ofAccounts, ...[charged, open, orphans].flatMap((each) => each.slice(0, MAX_SHOWN))]
}
