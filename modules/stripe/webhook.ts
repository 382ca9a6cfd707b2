/** Stripe's events. Each only tells which checkout to look at again, so their order and number do not matter. */

import { HttpError, type route } from 'flexedge/module'
import { bodyLimit } from 'hono/body-limit'
import type Stripe from 'stripe'
import { accountNamed, explained, idOf, type Settings } from './accounts.ts'
import { fulfil, type Seller, sellerFor } from './fulfil.ts'

export type RouteContext = Parameters<ReturnType<typeof route>['handle']>[0]

const MAX_BYTES = 1024 * 1024

async function verified({ c }: RouteContext, { account, stripe }: Seller): Promise<Stripe.Event> {
  if (!account.webhookSecret)
    throw new HttpError(
      403,
      `This route is closed, because the secret ${account.secretSetting} is not set`,
    )
  const refuse = (): never => {
    throw new HttpError(413, 'An event is at most 1 MB')
  }
  await bodyLimit({ maxSize: MAX_BYTES, onError: refuse })(c, async () => {})
  const body = await c.req.text()
  return stripe.webhooks
    .constructEventAsync(body, c.req.header('Stripe-Signature') ?? '', account.webhookSecret)
    .catch(() => {
      throw new HttpError(
        400,
        `The signature is missing, too old, or not made with ${account.secretSetting}`,
      )
    })
}

const checkoutWith = async (
  stripe: Stripe,
  filter: Stripe.Checkout.SessionListParams,
): Promise<string | undefined> =>
  (await stripe.checkout.sessions.list({ ...filter, limit: 1 })).data[0]?.id

async function checkoutOfInvoice(
  stripe: Stripe,
  id: string | undefined,
): Promise<string | undefined> {
  // Fetched, since where an event names the subscription depends on its endpoint's version.
  const subscription =
    id && idOf((await stripe.invoices.retrieve(id)).parent?.subscription_details?.subscription)
  return subscription && checkoutWith(stripe, { subscription })
}

async function checkoutOfPayment(
  stripe: Stripe,
  payment_intent: string,
): Promise<string | undefined> {
  const direct = await checkoutWith(stripe, { payment_intent })
  if (direct) return direct
  const { data } = await stripe.invoicePayments.list({
    payment: { type: 'payment_intent', payment_intent },
    limit: 1,
  })
  return checkoutOfInvoice(stripe, idOf(data[0]?.invoice))
}

/** Undefined for an event about anything else. */
async function checkoutOf(
  stripe: Stripe,
  { type, data }: Stripe.Event,
): Promise<string | undefined> {
  const { id, payment_intent }: { id?: string; payment_intent?: string | null } = Object(
    data.object,
  )
  if (!id) return undefined
  if (type.startsWith('checkout.session.')) return id
  if (type.startsWith('customer.subscription.')) return checkoutWith(stripe, { subscription: id })
  if (
    [
      'invoice.paid',
      'invoice.payment_failed',
      'invoice.voided',
      'invoice.marked_uncollectible',
    ].includes(type)
  )
    return checkoutOfInvoice(stripe, id)
  if (/^(?:charge\.(?:refund|dispute)|refund\.)/.test(type) && payment_intent)
    return checkoutOfPayment(stripe, payment_intent)
  return undefined
}

/** Any error answers 5xx, and Stripe then sends the event again. */
export async function takeEvent(
  ctx: RouteContext,
  settings: Settings,
): Promise<{ result: string }> {
  const seller = await sellerFor(
    accountNamed(ctx.env, settings, ctx.c.req.param('account')),
    settings,
  )
  const { isLive, keySetting } = seller.account
  const event = await verified(ctx, seller)
  // A real sale must not get lost: Stripe shows this error, and tries for three days.
  if (event.livemode && !isLive)
    throw new HttpError(409, `This is a live event, and ${keySetting} is a test key`)
  if (!event.livemode && isLive) return { result: `ignored, since ${keySetting} is a live key` }
  try {
    const id = await checkoutOf(seller.stripe, event)
    const cause = event.type.startsWith('checkout.session.') ? 'checkout' : undefined
    return {
      result: id
        ? await fulfil(ctx, seller, id, { cause, origin: new URL(ctx.c.req.url).origin })
        : 'skipped',
    }
  } catch (error) {
    console.error(`The Stripe event ${event.id} was not recorded:`, error)
    throw explained(error)
  }
}
