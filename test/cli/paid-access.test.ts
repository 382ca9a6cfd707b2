import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { emptySite, folderWith } from '../support/cli.ts'
import { startStripeServer } from '../support/stripe-server.ts'

async function example(bindings) {
  const site = await emptySite(undefined, { bindings })
  await site.api('POST', '/import', readFileSync('site/content.json'))
  return site
}

it('names each missing setting, and fails only for those that leave a sale half done', async () => {
  const plain = await (await example()).run('check')
  expect(plain.out).toMatch(
    /"mail": RESEND_API_KEY or the binding EMAIL, MAIL_FROM\n.*"stripe": STRIPE_SECRET_KEY, STRIPE_WEBHOOK_SECRET\n.*"mailchimp": MAILCHIMP_API_KEY, MAILCHIMP_AUDIENCE_ID\n/,
  )
  expect(plain.out).toMatch(
    /One crawl of \d+ URLs reads about [\d,]+ rows.*under 1%.*\n {2}\w+: \d/,
  )
  const half = await (
    await example({ STRIPE_SECRET_KEY: 'sk_test_1', STRIPE_API_URL: 'http://127.0.0.1:9' })
  ).run('check')
  const problemsIn = ({ out }) => out.split('\n').filter((line) => line.startsWith('The module'))
  expect([problemsIn(plain), problemsIn(half), half.code]).toEqual([
    [],
    [expect.stringContaining('STRIPE_WEBHOOK_SECRET is not set')],
    1,
  ])
})

it('restores purchases with their reports and search, to the right members, where those get other ids', async () => {
  const server = await startStripeServer({})
  onTestFinished(server.stop)
  const { stripe } = server
  const settings = {
    STRIPE_SECRET_KEY: stripe.key,
    STRIPE_WEBHOOK_SECRET: stripe.secret,
    STRIPE_API_URL: stripe.origin,
  }
  const [site, fresh] = [
    await example(settings),
    await emptySite(undefined, { bindings: settings }),
  ]
  server.site = site.origin
  const id = stripe.buy({
    email: 'ann@site.test',
    items: [{ product: 'prod_club', amount: 900, recurring: true }],
  })
  stripe.buy({ email: 'bo@site.test', items: [{ product: 'prod_stool', amount: 4_900 }] })
  await server.deliver()
  const [plain, all] = ['plain', 'all'].map((name) => join(folderWith(), name))
  await site.result('export', plain)
  await site.result('export', all, '--all')
  expect(readFileSync(plain, 'utf8')).not.toContain('ann@')

  await fresh.json('POST', '/users', { email: 'admin@site.test', roles: ['admin'] })
  await fresh.result('import', all)
  const reportsOf = (each) =>
    Promise.all(
      ['purchases', 'purchases?filters={"text":"ann"}', 'products', 'customers'].map((name) =>
        each.json('GET', `/screens/members/${name}`),
      ),
    )
  const restored = await reportsOf(fresh)
  expect([restored, restored.map(({ rows }) => rows.length)]).toEqual([
    await reportsOf(site),
    [2, 1, 2, 2],
  ])

  server.site = fresh.origin
  stripe.renew(id)
  await server.deliver()
  expect((await fresh.json('GET', '/screens/members/members')).rows).toMatchObject([
    { id: 3, email: 'ann@site.test', bought: 'The workshop club' },
    { id: 2, email: 'bo@site.test', bought: 'Build a stool' },
  ])
  await fresh.api('DELETE', '/users/3')
  expect((await fresh.json('GET', '/screens/members/customers')).rows).toMatchObject([
    { net: 49 },
    { email: '(no member)', net: 18 },
  ])
})
