import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { axeFindings } from '../support/browser.ts'
import { block, eventually, useEditor } from '../support/editor.ts'
import { startExample } from '../support/example-server.ts'
import { startStripeServer } from '../support/stripe-server.ts'

const BUYER = 'buyer@site.test'
const COURSE = { product: 'prod_stool', amount: 900, recurring: true }
const server = await startStripeServer({ course: [COURSE] })
const { stripe } = server
afterAll(server.stop)

const site = useEditor(() =>
  startExample({
    vars: {
      STRIPE_SECRET_KEY: stripe.key,
      STRIPE_WEBHOOK_SECRET: stripe.secret,
      STRIPE_API_URL: stripe.origin,
    },
  }),
)
beforeAll(() => {
  server.site = site.server.origin
})

const visit = () => site.tab({ others: [stripe.origin], javaScriptEnabled: false })
/** From the terminal. */
const mailsTo = (email) =>
  site.server
    .output()
    .split('Mail, printed')
    .filter((mail) => mail.includes(`To: ${email}`))
async function mailTo(email, count) {
  await eventually(() => mailsTo(email).length).toBe(count)
  return mailsTo(email).at(-1)
}

it('lets a stranger buy, read, download, sign in elsewhere and cancel without JavaScript, and locks them out when the period ends', async () => {
  await site.json('PATCH', '/pages/course/', {
    fields: { paymentLink: `${stripe.origin}/pay/course` },
  })
  const first = await visit()
  expect((await first.tab.goto('/course/the-seat/')).status()).toBe(403)
  expect(await first.tab.locator('main').innerText()).toMatch(
    /^(?!.*heart side).*The first lesson.*Build a stool/s,
  )
  const submenu = first.tab.getByRole('link', { name: 'Materials' })
  expect(await submenu.count()).toBe(0)
  await first.tab.getByRole('link', { name: 'About' }).focus()
  expect(await submenu.count()).toBe(1)
  await first.tab.getByRole('link', { name: 'Buy now' }).click()
  await first.field('Email').fill(BUYER)
  await first.button('Pay').click()
  await first.tab.getByText('Your purchase is open in this browser').waitFor()
  expect(first.tab.url()).not.toContain('cs_')
  await first.tab.getByRole('link', { name: 'The seat' }).click()
  await first.tab.getByText('heart side up').waitFor()
  const file = await first.tab.getByRole('link', { name: 'The cutting list' }).getAttribute('href')
  expect(await (await first.tab.request.get(file)).body()).toEqual(
    readFileSync('site/media/cutting-list.pdf'),
  )
  expect(await mailTo(BUYER, 1)).toContain('print the cutting list')

  const { tab, field, button } = await visit()
  expect((await tab.request.get(file)).status()).toBe(403)
  await tab.goto('/course/the-legs/')
  await tab.getByRole('link', { name: 'Sign in' }).click()
  await field('Mail address').first().fill(BUYER)
  await button('Send me a link').click()
  await tab.goto(/http\S+/.exec(await mailTo(BUYER, 2))[0])
  await button('Sign in').click()
  await tab.getByText('across the grain').waitFor()

  await tab.getByRole('link', { name: 'Your account' }).click()
  await button('Manage Build a stool').click()
  await button('Cancel subscription').click()
  await tab.getByText(/^Ends on/).waitFor()
  expect((await tab.goto('/course/the-legs/')).status()).toBe(200)

  stripe.renew(stripe.api.all('checkout.session')[0].id)
  await server.deliver()
  for (const each of [tab, first.tab])
    expect([
      (await each.goto('/course/the-legs/')).status(),
      (await each.request.get(file)).status(),
    ]).toEqual([403, 403])
})

it('lets an editor lock a page with a product, and an admin give free access, which a typed code opens', async () => {
  const id = await site.page('/bonus/', [block('text', 0, { html: '<p>A bonus lesson</p>' })])
  const editor = await site.open(id)
  await editor.command('Who may see it…')
  await editor.dialog.getByLabel('buyers of “The workshop club”').check()
  await editor.button('Save', editor.dialog).click()
  await editor.button('Only for buyers of “The workshop club”').waitFor()
  expect(await editor.tab.getByRole('link', { name: /^(Sales|Members)$/ }).count()).toBe(0)
  await editor.tab.getByRole('link', { name: 'Paid pages' }).click()
  await editor.command('Remove pages…', editor.button('Actions for Build a stool'))
  await editor.dialog.getByLabel('/course/the-seat/').check()
  await editor.button('Dry run').click()
  await editor.dialog.getByRole('cell', { name: /For staff alone/ }).waitFor()
  await editor.button('Apply').click()
  await editor.button('Done').click()
  await eventually(async () => (await site.json('GET', '/pages/course/the-seat/')).access).toEqual([
    'editor',
  ])

  const admin = await site.open('', 'admin')
  await admin.tab.getByRole('link', { name: 'Members', exact: true }).click()
  await admin.button('Grant free access…').click()
  await admin.dialog.getByLabel('Mail addresses').fill('friend@site.test')
  await admin.dialog.getByLabel('The workshop club').check()
  await admin.button('Dry run').click()
  await admin.button('Back').click()
  expect(await admin.dialog.getByLabel('Mail addresses').inputValue()).toBe('friend@site.test')
  await admin.button('Dry run').click()
  await admin.dialog.getByRole('cell', { name: 'Free access, and a new account' }).waitFor()
  expect([await axeFindings(admin.tab), mailsTo('friend@site.test')]).toEqual([[], []])
  await admin.button('Grant').click()
  await admin.dialog.getByText('1 member got free access').waitFor()
  await admin.button('Done').click()
  await admin.button('friend@site.test').waitFor()
  expect(await mailTo('friend@site.test', 1)).toContain('You have been given free access')

  const { tab, field, button, errors } = await site.tab({ viewport: { width: 390, height: 800 } })
  await tab.goto('/account/')
  expect(await axeFindings(tab)).toEqual([])
  await field('Mail address').first().fill('friend@site.test')
  await button('Send me a link').click()
  await field('Code').waitFor()
  expect(await axeFindings(tab)).toEqual([])
  await field('Code').fill(/\d{4} \d{4}/.exec(await mailTo('friend@site.test', 2))[0])
  await button('Sign in').click()
  await tab.locator('[data-standing=free]').getByRole('link', { name: 'Drawings' }).waitFor()
  expect([
    await axeFindings(tab),
    await tab.locator('.product-lacking h3').allInnerTexts(),
  ]).toEqual([[], ['Build a stool']])
  await tab.getByRole('link', { name: '/bonus/' }).click()
  await tab.getByText('A bonus lesson').waitFor()
  await tab.goto('/admin/')
  await tab.getByText('You are signed in as friend@site.test').waitFor()
  expect([errors, admin.errors, editor.errors]).toEqual([[], [], []])
})

it('shows an admin the sales with a chart for each currency, chosen columns, details and a CSV', async () => {
  stripe.buy({
    email: 'euro@shop.test',
    name: 'Zoë <b>',
    items: [{ product: 'prod_stool', amount: 4_950 }],
  })
  stripe.buy({
    email: 'yen@shop.test',
    items: [{ product: 'prod_mug', amount: 3_000 }],
    currency: 'jpy',
  })
  await server.deliver()
  const { tab, button, dialog, field, errors } = await site.open('', 'admin', { locale: 'en-GB' })
  await tab.getByRole('link', { name: 'Sales' }).click()
  await field('Address, name, product, currency or id').fill('shop.test')
  await eventually(() => tab.locator('figcaption').allInnerTexts()).toEqual([
    'Revenue in EUR highest bar: €49.50',
    'Revenue in JPY highest bar: JP¥3,000',
  ])
  expect(await axeFindings(tab)).toEqual([])

  await button('Columns…').click()
  for (const name of ['Date', 'Member', 'Products', 'Kind', 'State', 'Refunded'])
    await dialog.getByLabel(name, { exact: true }).uncheck()
  await dialog.getByLabel('Name').check()
  await button('Show').click()
  await tab.reload()
  await field('Amount from').fill('10')
  await field('Amount to').fill('100')
  await eventually(() => tab.locator('tbody td').allInnerTexts()).toEqual(['Zoë <b>', '€49.50'])
  const [download] = await Promise.all([
    tab.waitForEvent('download'),
    tab.getByRole('link', { name: 'Export as CSV' }).click(),
  ])
  expect(readFileSync(await download.path(), 'utf8')).toBe(
    '\ufeffName,Paid,Currency\r\nZoë <b>,49.5,EUR\r\n',
  )
  await button('Zoë <b>').click()
  await dialog.getByText('Billed to: Zoë <b> euro@shop.test').waitFor()
  expect(await axeFindings(tab)).toEqual([])
  await button('Done').click()

  for (const name of ['Products', 'Customers', 'Stripe', 'Mailchimp']) {
    await tab.getByRole('navigation', { name: 'Sales' }).getByRole('link', { name }).click()
    await tab.getByRole('heading', { name }).waitFor()
    await tab.locator('.summary').waitFor()
    expect(await axeFindings(tab)).toEqual([])
  }
  expect(errors).toEqual([])
})
