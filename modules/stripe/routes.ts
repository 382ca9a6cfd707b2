import { type ModulePart, route } from 'flexedge/module'
import * as v from 'valibot'
import type { Settings } from './accounts.ts'
import { openPortal, takeReturn } from './buyer-routes.ts'
import { PORTAL_ROUTE } from './fulfil.ts'
import { takeEvent } from './webhook.ts'

const routes = (settings: Settings): ReturnType<typeof route>[] => [
  ...['', '/{account}'].flatMap((account) => [
    route({
      method: 'POST',
      path: `/webhooks/stripe${account}`,
      access: 'open',
      summary: 'Receives a signed event from Stripe, and updates its purchase',
      description: account
        ? 'This is the route for a further account from `stripe({ accounts })`.'
        : undefined,
      example: {
        headers: { 'Stripe-Signature': 't=1798761600,v1=SIGNATURE' },
        body: { type: 'checkout.session.completed', data: { object: { id: 'cs_test_1' } } },
      },
      accepts: 'application/json',
      result: v.object({ result: v.string() }),
      handle: (ctx) => takeEvent(ctx, settings),
    }),
    route({
      method: 'GET',
      path: `/stripe/return${account}`,
      access: 'open',
      summary: 'Receives the buyer who returns from a Payment Link',
      description:
        "Stripe adds `session_id`. The buyer's browser then gets access to that purchase.",
      example: { query: { session_id: 'cs_test_1' } },
      handle: (ctx) => takeReturn(ctx, settings),
    }),
  ]),
  route({
    method: 'POST',
    path: PORTAL_ROUTE,
    access: 'anyone',
    summary: "Redirects a member to Stripe's billing portal for one of their purchases",
    description: "It needs the member's session cookie. The body can also be an HTML form.",
    example: { body: { purchase: '12' } },
    form: true,
    body: v.object({
      purchase: v.pipe(v.string(), v.digits(), v.transform(Number)),
      language: v.optional(v.string(), ''),
    }),
    handle: (ctx) =>
      openPortal(ctx, settings, ctx.body.purchase, ctx.languageFor(ctx.body.language)),
  }),
]

export const stripeRoutes = (settings: Settings): ModulePart<'routes'> => ({
  routes: () => routes(settings),
})
