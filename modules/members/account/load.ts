/** What the account page shows. */

import type { Context } from 'flexedge'
import { coreTables, inArray, sql } from 'flexedge/module'
import { FOREVER, type Holding, heldPageIds, isOf, isOpen, readHoldings } from '../grants.ts'
import { isWorthShowing, pagesOf, readLockedPages } from '../locks.ts'
import { readMembers } from '../ownership.ts'
import {
  GRANT_PREFIX,
  grantsOf,
  isKnownTo,
  type Link,
  originalsOf,
  readProductPages,
  titleOf,
  toCatalogue,
} from '../products.ts'

/** Up to `browser`, the visitor has it. */
export type AccessStatus =
  | 'bought'
  | 'free'
  | 'trial'
  | 'active'
  | 'ending'
  | 'overdue'
  | 'browser'
  | 'awaited'
  | 'unpaid'
  | 'paused'
  | 'ended'
  | 'lacking'

/**
 * A product on the account page.
 *
 * @example
 * accountBlock(({ products }) =>
 *   products.map(({ title, isOwned }) => isOwned && html`<h3>${title}</h3>`),
 * )
 */
export interface AccountProduct {
  /** The product's title. */
  title: string
  /**
   * The URL of the product's page. It is null if there is no such page, or it is no longer
   * published.
   */
  url: string | null
  /** Whether the visitor has access now. */
  isOwned: boolean
  /**
   * With access: `bought`, `free`, `trial`, `active`, `ending`, `overdue`, or `browser` for a
   * purchase that is open in this browser for a day. Without access: `awaited`, `unpaid`, `paused`,
   * `ended` or `lacking`.
   */
  status: AccessStatus
  /** The date on which a subscription renews or ends. */
  date: Date | null
  /** The pages that it unlocks. The list is empty unless the product is owned. */
  pages: Link[]
}

export interface AccountData {
  /** The signed-in member's `email`, `name`, `hasPassword` and `isStaff`, or null. */
  member: { email: string; name: string; isStaff: boolean; hasPassword: boolean } | null
  /** Owned ones come first, and those never owned last. @hidden `Account` declares it again. */
  products: AccountProduct[]
  /**
   * One entry for each customer that the seller has for this member. A form that posts `purchase`
   * to `action` opens the billing portal for the products in `titles`.
   */
  billing: { action: string; purchase: number; titles: string[] }[]
}

function statusOf(holding: Holding | undefined): Pick<AccountProduct, 'status' | 'date'> {
  if (!holding) return { status: 'lacking', date: null }
  const { state, until, periodEnd } = holding
  if (!isOpen(holding)) {
    const known = {
      pending: 'awaited',
      paused: 'paused',
      failed: 'unpaid',
      overdue: 'unpaid',
    } as const
    return { status: known[state as keyof typeof known] ?? 'ended', date: null }
  }
  if (until === FOREVER) return { status: state === 'free' ? state : 'bought', date: null }
  return {
    status: state as AccessStatus,
    date: new Date(state === 'overdue' ? until : (periodEnd ?? until)),
  }
}

/** One that is open, and paid for rather than free, or else the latest. */
const bestOf = (holdings: readonly Holding[]): Holding | undefined =>
  holdings.find((each) => isOpen(each) && each.state !== 'free') ??
  holdings.find(isOpen) ??
  holdings[0]

const rankOf = ({ isOwned, status }: AccountProduct): number =>
  isOwned ? 0 : status === 'lacking' ? 2 : 1

export async function loadAccount(ctx: Context): Promise<AccountData> {
  const { email, roles } = ctx.visitor
  if (!email && roles.length === 0) return { member: null, products: [], billing: [] }
  const emails = email ? [email] : []
  const granted = roles.flatMap((role) =>
    role.startsWith(GRANT_PREFIX) ? Number(role.slice(GRANT_PREFIX.length)) : [],
  )
  const held = originalsOf(
    ctx,
    sql`SELECT value FROM ${inArray(granted)} UNION ALL ${heldPageIds(emails)}`,
  )
  const heldVersions = sql`${held} UNION ALL SELECT id FROM ${coreTables(ctx).pagesWith('productIds', held)}`
  // A member is offered the published ones too.
  const listed = email
    ? sql`${held} UNION SELECT offered_id FROM member_product_ids WHERE offered_id IS NOT NULL`
    : held
  const [[member], holdings, pages, locked] = await Promise.all([
    readMembers(ctx, emails),
    readHoldings(ctx, emails),
    readProductPages(ctx, listed),
    readLockedPages(ctx, heldVersions),
  ])
  const all = toCatalogue(pages)(ctx.language)
  const shown = all.filter((product) => isWorthShowing(product, locked))
  const withPages = shown.flatMap((product): AccountProduct[] => {
    const holding = bestOf(holdings.filter((each) => isOf(product, each)))
    const isOwned = grantsOf(product).some((grant) => roles.includes(grant))
    const isByPass = isOwned && !(holding && isOpen(holding))
    const isKnown = isKnownTo(roles, product)
    const isOffered = member && ((product.status === 'published' && isKnown) || holding)
    if (!isOwned && !isOffered) return []
    return [
      {
        title: (!isKnown && holding?.title) || product.title,
        url: product.status === 'unpublished' || !isKnown ? null : product.url,
        isOwned,
        ...(isByPass ? { status: 'browser', date: null } : statusOf(holding)),
        pages: isOwned ? pagesOf(product, locked, ctx.language) : [],
      },
    ]
  })
  const pageless = holdings.filter(
    (each) => each.title && !shown.some((product) => isOf(product, each)),
  )
  const withoutPages = Array.from(
    Map.groupBy(pageless, ({ product }) => product).values(),
    (same): AccountProduct => {
      const holding = bestOf(same) as Holding
      return {
        title: holding.title ?? '',
        url: null,
        isOwned: isOpen(holding),
        ...statusOf(holding),
        pages: [],
      }
    },
  )
  const customers = Map.groupBy(
    holdings.filter(({ portal }) => portal),
    ({ customer }) => customer,
  )
  const titleFor = (holding: Holding): string =>
    titleOf(all, { product: holding.product ?? '', title: holding.title ?? '' })
  return {
    member: member
      ? {
          email: member.email,
          name: member.name,
          isStaff: member.isStaff === 1,
          hasPassword: member.hasPassword === 1,
        }
      : null,
    products: [...withPages, ...withoutPages].toSorted((a, b) => rankOf(a) - rankOf(b)),
    billing: Array.from(customers.values(), (own) => ({
      action: own[0]?.portal ?? '',
      purchase: own[0]?.purchaseId ?? 0,
      titles: [...new Set(own.map(titleFor))],
    })),
  }
}
