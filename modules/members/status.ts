/** Slips in the pages that selling depends on. */

import { coreTables, type ModuleContext, sql } from 'flexedge'
import {
  covers,
  type LockedPage,
  type Restriction,
  readLockedPages,
  readRestrictions,
} from './locks.ts'
import { accountPaths, type Settings } from './options.ts'
import { grantsOf, readProducts } from './products.ts'

const MOST_SHOWN = 10

async function accountProblem(
  { pages }: ModuleContext,
  path: string,
  restrictions: readonly Restriction[],
): Promise<string | undefined> {
  const page = await pages.get(path)
  const hasBlock = Object.values(page?.fields ?? {})
    .flat()
    .some((item) => Object(item).type === 'account' && !Object(item).hidden)
  if (!page || page.status === 'unpublished' || !hasBlock)
    return `Members cannot sign in: ${path} must be a published or hidden page with an Account block`
  const above = restrictions.find((each) => covers(each.path, path))
  return above && `Members cannot sign in at ${path}, since ${above.path} is restricted`
}

async function openTranslations(
  ctx: ModuleContext,
  locked: readonly LockedPage[],
  restrictions: readonly Restriction[],
): Promise<string[]> {
  const versions = await ctx.db.read(sql<{ path: string; original: number }>`
    SELECT path, original_id AS original FROM ${coreTables(ctx).versionsOf(locked.map(({ original }) => original))}
    WHERE status <> 'unpublished' AND access = '[]'`)
  return versions
    .filter(({ path }) => !restrictions.some((each) => covers(each.path, path)))
    .map(
      ({ path, original }) =>
        `${path} is public, though it has the content of the paid page ${locked.find((page) => page.original === original)?.path}`,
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
  const [open, ...ofAccounts] = await Promise.all([
    openTranslations(ctx, locked, restrictions),
    ...needed.map((path) => accountProblem(ctx, path, restrictions)),
  ])
  const grants = new Set(products.flatMap(grantsOf))
  const orphans = locked
    .filter(({ grant }) => !grants.has(grant))
    .map(
      ({ path, grant }) =>
        `${path} is for the buyers of "${grant}", so nobody has it: the page with that id is gone, or has no product ids`,
    )
  return [...ofAccounts, ...open.slice(0, MOST_SHOWN), ...orphans.slice(0, MOST_SHOWN)]
}
