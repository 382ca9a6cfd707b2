/** Where buyers come back to, and where members leave for the billing portal. */

import { html } from 'flexedge'
import { sql } from 'flexedge/module'
import { ledger } from 'flexedge/modules/members'
import { accountNamed, connect, isRefusal, openAccounts, type Settings } from './accounts.ts'
import { fulfil, sellerFor } from './fulfil.ts'
import type { RouteContext } from './webhook.ts'

const MESSAGES = {
  title: { en: 'Your purchase', de: 'Ihr Kauf' },
  waiting: {
    en: 'We cannot confirm your payment just now. This page tries again by itself, and you will get a mail once it is confirmed. Please do not pay again.',
    de: 'Wir können Ihre Zahlung gerade nicht bestätigen. Diese Seite versucht es von selbst erneut, und Sie erhalten eine Mail, sobald sie bestätigt ist. Bitte zahlen Sie nicht noch einmal.',
  },
  unknown: {
    en: 'This address names no completed purchase. If you have paid, you will get a mail with your access.',
    de: 'Zu dieser Adresse gibt es keinen abgeschlossenen Kauf. Wenn Sie bezahlt haben, erhalten Sie Ihren Zugang per Mail.',
  },
}

const RETRY_SECONDS = '30'

/** It needs no database, which may be what has failed. */
function plainPage(
  { c, translate, languageFor }: RouteContext,
  word: 'waiting' | 'unknown',
): Response {
  const language = languageFor(/^[\w-]+/.exec(c.req.header('Accept-Language') ?? '')?.[0] ?? '')
  const title = translate(MESSAGES.title, {}, language)
  const page = html`<!DOCTYPE html>
<html lang="${language}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title></head>
<body><h1>${title}</h1><p>${translate(MESSAGES[word], {}, language)}</p></body></html>`
  return word === 'waiting'
    ? c.html(String(page), 503, { Refresh: RETRY_SECONDS, 'Retry-After': RETRY_SECONDS })
    : c.html(String(page), 404)
}

/** The checkout's id is no credential: it leaves the address bar, and opens its purchase once. */
export async function takeReturn(ctx: RouteContext, settings: Settings): Promise<Response> {
  const { c, env } = ctx
  const id = c.req.query('session_id') ?? ''
  if (!/^cs_\w{1,250}$/.test(id)) {
    console.warn(
      'A buyer has returned without an id. The Payment Link must redirect to …?session_id={CHECKOUT_SESSION_ID}',
    )
    return plainPage(ctx, 'unknown')
  }
  let hasFailed = false
  const noteFailure = (error: unknown): undefined => {
    hasFailed ||= !isRefusal(error)
    console.error('A buyer has returned, and the purchase could not be confirmed:', error)
  }
  async function confirm(): Promise<void> {
    const account = accountNamed(env, settings, c.req.param('account'))
    // Anyone can ask this, and each asking is a call to Stripe.
    await ctx.users.countAttempt(c, `return ${id}`)
    await fulfil(ctx, await sellerFor(account, settings), id, {
      cause: 'return',
      origin: new URL(c.req.url).origin,
    })
  }
  // The webhook may have recorded it all the same.
  await confirm().catch(noteFailure)
  return (
    (await ledger.unlock(ctx, id).catch(noteFailure)) ??
    plainPage(ctx, hasFailed ? 'waiting' : 'unknown')
  )
}

/** Only for a customer that a purchase of the signed-in member has made. */
export async function openPortal(
  ctx: RouteContext,
  settings: Settings,
  purchase: number,
  language: string,
): Promise<Response> {
  const { c, caller, db, env } = ctx
  const [found] = await db.read(sql<{ seller: string; customer: string }>`
    SELECT seller, customer FROM ${ledger.purchases} WHERE id = ${purchase} AND owner = ${caller.user?.email ?? null} AND customer IS NOT NULL`)
  if (!found) return c.redirect(ledger.accountUrl(language), 303)
  try {
    const account = openAccounts(env, settings).find(({ seller }) => seller === found.seller)
    if (!account) throw new Error(`The account "${found.seller}" has no key`)
    const return_url = new URL(ledger.accountUrl(language), env.SITE_URL || c.req.url).href
    const { url } = await (await connect(account)).billingPortal.sessions.create({
      customer: found.customer,
      return_url,
    })
    return c.redirect(url, 303)
  } catch (error) {
    console.error("Stripe's billing portal could not be opened:", error)
    return c.redirect(ledger.accountUrl(language, 'unavailable'), 303)
  }
}
