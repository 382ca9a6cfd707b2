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
      summary: "Takes a signed event from Stripe, and brings its checkout's purchase up to date",
      accepts: 'application/json',
      result: v.object({ result: v.string() }),
      handle: (ctx) => takeEvent(ctx, settings),
    }),
    route({
      method: 'GET',
      path: `/stripe/return${account}`,
      access: 'open',
      summary:
        'Where a Payment Link sends its buyer, with "session_id". It opens that purchase in their browser.',
      handle: (ctx) => takeReturn(ctx, settings),
    }),
  ]),
  route({
    method: 'POST',
    path: PORTAL_ROUTE,
    access: 'anyone',
    summary: "Redirects a signed-in member to Stripe's billing portal for one of their purchases",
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
