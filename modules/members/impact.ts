/** Which members a write to pages would cut off from what they have, or give more. */

import { inArray, type ModuleContext, type PendingChange, sql } from 'flexedge/module'
import { covers, type LockedPage, readLockedPages } from './locks.ts'
import {
  grantsOf,
  type Product,
  type ProductRow,
  readProductPages,
  splitIds,
  toProduct,
} from './products.ts'

export { grantTitles } from './locks.ts'

type Changes = readonly PendingChange[]

const MAX_NAMED = 3

const isWithdrawn = ({ before, after }: PendingChange): boolean =>
  before.status !== 'unpublished' && (after?.status ?? 'unpublished') === 'unpublished'

/** Most writes change none of this, and then cost no read. */
const matters = (change: PendingChange): boolean =>
  !change.after ||
  isWithdrawn(change) ||
  String(change.before.access) !== String(change.after.access) ||
  splitIds(change.before.fields.productIds).some(
    (id) => !splitIds(change.after?.fields.productIds).includes(id),
  )

/** A product's ids once the changes are made. Its translations share a new value, but not a new template. */
function idsAfter(versions: readonly ProductRow[], changes: Changes): string[] {
  const edits = changes.filter(({ before }) => versions.some(({ id }) => id === before.id))
  const shared = edits.find(
    ({ before, after }) =>
      after?.template === before.template && after.fields.productIds !== before.fields.productIds,
  )
  return versions.flatMap(({ id, path, productIds }) => {
    if (changes.some(({ before, after }) => !after && covers(before.path, path))) return []
    const { after } = edits.find(({ before }) => before.id === id) ?? shared ?? {}
    return splitIds(after ? after.fields.productIds : productIds)
  })
}

/** The paths at which a product's buyers would find less than now. */
function pathsLost(product: Product, locked: readonly LockedPage[], changes: Changes): string[] {
  const grants = grantsOf(product)
  const own = locked.filter(({ grant }) => grants.includes(grant))
  const names = (access: readonly string[]): boolean =>
    access.some((grant) => grants.includes(grant))
  return changes.flatMap((change) => {
    const { before, after } = change
    const isPaid = own.some(({ path }) => covers(path, before.path))
    const hasPaidBelow = own.some(
      ({ path, status }) => covers(before.path, path) && status !== 'unpublished',
    )
    const isShutOut =
      after &&
      after.access.length > 0 &&
      !names(after.access) &&
      (names(before.access) || before.access.length === 0)
    const isLost =
      (isPaid && isWithdrawn(change)) ||
      ((!after || isShutOut) && (hasPaidBelow || (isPaid && before.status !== 'unpublished')))
    return isLost ? before.path : []
  })
}

interface Holders {
  members: number
  subscribers: number
}

/** Those who have a product under some of its ids, or with `pageIds` for free. */
async function countHolders(
  { db }: ModuleContext,
  ids: readonly string[],
  pageIds: readonly number[],
): Promise<Holders> {
  const [holders] = await db.read(sql<Holders>`
    SELECT count(DISTINCT owner) AS members, count(DISTINCT iif(renews, owner, NULL)) AS subscribers FROM (
      SELECT owner, renews FROM member_lines CROSS JOIN member_purchases ON id = purchase_id
      WHERE product IN ${inArray(ids)} AND (until > ${Date.now()} OR renews) AND owner <> ''
      UNION ALL SELECT owner, 0 FROM member_free_access WHERE page_id IN ${inArray(pageIds)})`)
  return holders as Holders
}

export const subscribersPay = (count: number): string =>
  `${count === 1 ? '1 subscriber goes' : `${count} subscribers go`} on being charged, unless you cancel at Stripe`

function describe({ members, subscribers }: Holders, what: string): string | false {
  if (members === 0) return false
  const loss = `${members === 1 ? '1 member loses' : `${members} members lose`} ${what}`
  return subscribers === 0 ? loss : `${loss}, and ${subscribersPay(subscribers)}`
}

/** An id that was sold before gives the page to all who bought under it. */
async function gain(ctx: ModuleContext, { before, after }: PendingChange): Promise<string | false> {
  const earlier = splitIds(before.fields.productIds)
  const ids = splitIds(after?.fields.productIds).filter((id) => !earlier.includes(id))
  const { members = 0 } = ids.length > 0 ? await countHolders(ctx, ids, []) : {}
  const who = members === 1 ? '1 member gets' : `${members} members get`
  return members > 0 && `${who} “${after?.title}”, having bought ${ids.join(' or ')}`
}

export const impact = async (changes: Changes, ctx: ModuleContext): Promise<(string | false)[]> =>
  (
    await Promise.all([
      losses(ctx, changes.filter(matters)),
      ...changes.map((change) => gain(ctx, change)),
    ])
  ).flat()

async function losses(ctx: ModuleContext, changes: Changes): Promise<(string | false)[]> {
  if (changes.length === 0) return []
  const [products, locked] = await Promise.all([readProductPages(ctx), readLockedPages(ctx)])
  return Promise.all(
    products.map(async (versions) => {
      const product = toProduct(versions)
      const kept = idsAfter(versions, changes)
      const lostIds = product.productIds.filter((id) => !kept.includes(id))
      if (lostIds.length > 0)
        return describe(
          await countHolders(ctx, lostIds, kept.length > 0 ? [] : product.pageIds),
          `“${product.title}”`,
        )
      const paths = pathsLost(product, locked, changes)
      if (paths.length === 0) return false
      const more = paths.length > MAX_NAMED ? ` and ${paths.length - MAX_NAMED} more` : ''
      const holders = await countHolders(ctx, product.productIds, product.pageIds)
      return describe(
        holders,
        `${paths.slice(0, MAX_NAMED).join(', ')}${more}, of “${product.title}”`,
      )
    }),
  )
}
