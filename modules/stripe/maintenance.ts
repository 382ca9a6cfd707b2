/** Each minute: what no event will bring. */

import { inArray, type ModuleContext, sql } from 'flexedge/module'
import { ledger } from 'flexedge/modules/members'
import { type Account, openAccounts, type Settings } from './accounts.ts'
import { fulfil, sellerFor } from './fulfil.ts'

/** Whoever paid with a test card has access no longer than the site is in test mode. */
async function removeTests({ db }: ModuleContext, accounts: readonly Account[]): Promise<void> {
  const live = accounts.flatMap(({ isLive, seller }) => (isLive ? seller : []))
  if (live.length === 0) return
  const left = await db.read(
    sql`SELECT 1 FROM ${ledger.purchases} WHERE is_test AND seller IN ${inArray(live)} LIMIT 1`,
  )
  if (left.length === 0) return
  await db.write(live.map(ledger.removeTests))
  console.log('Stripe has a live key, so the purchases from test mode are deleted')
}

/** One purchase whose news is overdue. It is any of the first, so that one which fails holds up no other. */
async function checkOverdue(
  ctx: ModuleContext,
  accounts: readonly Account[],
  settings: Settings,
): Promise<void> {
  const modes = accounts.map(({ seller, isLive }) => `${seller} ${Number(!isLive)}`)
  const [due] = await ctx.db.read(sql<{ reference: string; seller: string }>`
    SELECT * FROM (SELECT reference, seller FROM ${ledger.purchases}
      WHERE check_at <= ${Date.now()} AND seller || ' ' || is_test IN ${inArray(modes)} ORDER BY check_at DESC LIMIT 50)
    ORDER BY random() LIMIT 1`)
  const account = accounts.find(({ seller }) => seller === due?.seller)
  if (!due || !account) return
  await fulfil(ctx, await sellerFor(account, settings), due.reference).catch((error) => {
    throw new Error(`Stripe was asked about ${due.reference}: ${error.message}`)
  })
}

export async function maintenance(ctx: ModuleContext, settings: Settings): Promise<void> {
  const accounts = openAccounts(ctx.env, settings)
  if (accounts.length === 0) return
  await removeTests(ctx, accounts)
  await checkOverdue(ctx, accounts, settings)
}
