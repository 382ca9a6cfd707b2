// A worker with every module for test/cli/site-model.test.ts. It can start afresh, and its clock can be moved.
import { createWorker, defineTemplate, field, raw } from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { forms } from 'flexedge/modules/forms'
import { mail } from 'flexedge/modules/mail'
import { mailchimp } from 'flexedge/modules/mailchimp'
import { ledger, members, productFields } from 'flexedge/modules/members'
import { stripe } from 'flexedge/modules/stripe'
import { githubSync } from 'flexedge/modules/sync'

const idsOf = (pages) => (pages ? pages.map(({ id }) => id).sort((a, b) => a - b) : [])

const page = defineTemplate({
  name: 'page',
  fields: { ...productFields, text: field.text(), see: field.page(), list: field.selector() },
  load: ({ fields }, ctx) =>
    Promise.all([
      fields.list && ctx.find(fields.list),
      ctx.find('parent=/shelf/'),
      ctx.search('page', { limit: 100 }),
      ctx.count('template=page'),
    ]),
  paywall: ({ id }) => raw(`{"id":${id}}`),
  render({ id, fields }, ctx, [list, shelf, { hits }, total]) {
    ctx.setContentType('application/json')
    const found = hits.map(({ url }) => url).sort()
    return raw(
      JSON.stringify({
        id,
        text: fields.text,
        see: fields.see?.id ?? null,
        list: idsOf(list),
        shelf: idsOf(shelf),
        found,
        total,
      }),
    )
  },
})

const post = (path, handle) => route({ method: 'POST', path, access: 'open', summary: '', handle })

/** What a seller and a mailed link would do. */
const till = defineModule({
  name: 'till',
  routes: () => [
    post('/till/buy', async (ctx) => {
      const { email, product } = await ctx.c.req.json()
      const lines = [
        { product, title: product, quantity: 1, amount: 1_000, until: Number.MAX_SAFE_INTEGER },
      ]
      const reference = crypto.randomUUID()
      const payments = [
        { reference, kind: 'purchase', at: Date.now(), paid: 1_000, refunded: 0, lines },
      ]
      await ledger.record(ctx, reference, async () => ({
        ...{
          seller: 'till',
          isTest: false,
          email,
          name: '',
          language: 'en',
          created: Date.now(),
          currency: 'EUR',
        },
        ...{
          state: 'paid',
          renews: false,
          periodEnd: null,
          checkAt: null,
          customer: null,
          portal: null,
          lines,
          payments,
        },
      }))
    }),
    post('/till/sign-in', async ({ c, db, users }) => {
      const { secret, statement } = users.issueLink(await c.req.text(), 60_000)
      await db.write([statement])
      return { isSignedIn: await users.signIn(c, { link: secret }) }
    }),
  ],
})

const start = () =>
  createWorker({
    templates: [page],
    roles: ['friend'],
    languages: { en: '/', de: '/de/' },
    modules: [till, githubSync, forms(), mail(), members(), stripe(), mailchimp()],
  })

async function dropAll(db) {
  const tables =
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'"
  const names = async (query) => (await db.prepare(query).all()).results.map(({ name }) => name)
  const drop = (kind, all) => all.map((name) => db.prepare(`DROP ${kind} IF EXISTS "${name}"`))
  await db.batch([
    db.prepare('PRAGMA defer_foreign_keys = true'),
    ...drop('TRIGGER', await names("SELECT name FROM sqlite_schema WHERE type = 'trigger'")),
    // Virtual tables first, which take their own along, and then those that reference others.
    ...drop('TABLE', await names(`${tables} ORDER BY sql NOT LIKE 'CREATE VIRTUAL%', rowid DESC`)),
  ])
}

let worker = start()
let skipped = 0
const { now } = Date
Date.now = () => now() + skipped

export default {
  async fetch(request, env, execution) {
    const { pathname } = new URL(request.url)
    // Each answer waits for the work that it leaves, so that a step has ended when it is answered.
    const work = []
    const waiting = { ...execution, waitUntil: (promise) => work.push(promise) }
    let response = new Response()
    if (pathname === '/_reset') {
      await dropAll(env.DB)
      worker = start()
    } else if (pathname === '/_later') {
      skipped += 2 * 3_600_000
      await worker.scheduled({}, env, waiting)
    } else response = await worker.fetch(request, env, waiting)
    while (work.length > 0) await work.shift()
    return response
  },
}
