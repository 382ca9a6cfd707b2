import { defineTemplate, field, html } from 'flexedge'
import { mail } from 'flexedge/modules/mail'
import { mailchimp } from 'flexedge/modules/mailchimp'
import { accountBlock, buyButton, members, paywall, productFields } from 'flexedge/modules/members'
import { stripe as stripeModule } from 'flexedge/modules/stripe'
import { contentRenderer, download, pageList, text } from 'flexedge/uikit'
import { expect, vi } from 'vitest'
import { settle } from './background.ts'
import { skippingClock } from './clock.ts'
import { standInServices } from './mail.ts'
import { standInMailchimp } from './mailchimp.ts'
import { block, nameFor, ORIGIN, startSite } from './site.ts'
import { StandInStripe } from './stripe.ts'

export const DAY_MS = 86_400_000
export const COURSE = { product: 'prod_course', amount: 4_900 }
export const BOOK = { product: 'prod_book', amount: 1_250 }
export const CLUB = { product: 'prod_club', amount: 900, recurring: true }
export const PRO = { product: 'prod_pro', amount: 2_900, recurring: true }
export const IDS = { course: 101, book: 102, club: 103, pro: 104 }

export const paidTemplate = (account = accountBlock()) =>
  defineTemplate({
    name: 'page',
    fields: {
      ...productFields,
      content: field.blocks({
        renderer: contentRenderer,
        blocks: [text, download, pageList, buyButton, account],
      }),
    },
    paywall: async (page, ctx) => html`${page.title} ${await paywall(ctx)}`,
    render: (page) => html`${page.title} ${page.fields.content.render()}`,
  })

const PAGES = [
  { path: '/' },
  { path: '/account/', fields: { content: [block('account')] } },
  { path: '/de/' },
  { path: '/de/konto/', fields: { content: [block('account', 0, { layout: 'table' })] } },
  ...Object.entries(IDS).flatMap(([name, id]) => [
    {
      id,
      path: `/${name}/`,
      title: `The ${name}`,
      fields: {
        productIds: `prod_${name}`,
        paymentLink: `https://pay.test/${name}`,
        mailIntroduction: `Welcome to the ${name}.`,
        content: [block('buy-button')],
      },
    },
    {
      path: `/${name}/inside/`,
      title: `Inside the ${name}`,
      access: [`members:${id}`],
      fields: { content: [block('text', 0, { html: `Secret of the ${name}` })] },
    },
  ]),
]

/** A browser without JavaScript, with cookies and an IP address of its own. It follows the site's redirects. */
function browserOn(site, address) {
  const cookies = new Map()
  async function send(path, init = {}) {
    const Cookie = [...cookies].map((cookie) => cookie.join('=')).join('; ')
    const headers = {
      'CF-Connecting-IP': address,
      Accept: 'text/html',
      ...(Cookie && { Cookie }),
      ...init.headers,
    }
    const response = await site.fetch(path, { ...init, headers })
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^(.*?)=([^;]*)/.exec(line)
      if (value) cookies.set(name, value)
      else cookies.delete(name)
    }
    const location = response.headers.get('Location')
    if (location && new URL(location, ORIGIN).origin === ORIGIN) return send(location)
    return {
      status: response.status,
      url: location ?? path.replace(ORIGIN, ''),
      headers: response.headers,
      text: await response.text(),
    }
  }
  const browser = {
    cookies,
    get: send,
    async post(path, values, headers) {
      const answer = await send(path, {
        method: 'POST',
        body: new URLSearchParams(values),
        headers: { Origin: ORIGIN, ...headers },
      })
      await settle()
      return answer
    },
    form: (account, values, path = '/account/') => browser.post(path, { account, ...values }),
    /** Opens a mailed link, and presses its button. */
    async follow(url) {
      const { text } = await send(url)
      const values = text
        .matchAll(/type="hidden" name="(\w+)" value="(.*?)"/g)
        .map(([, name, value]) => [name, value.replaceAll('&amp;', '&')])
      return browser.post(/action="(.*?)"/.exec(text)[1], [...values])
    },
    /** The products whose restricted pages it gets. */
    async opens() {
      const answers = await Promise.all(Object.keys(IDS).map((name) => send(`/${name}/inside/`)))
      for (const { status, text } of answers)
        expect([status, text.includes('Secret')]).toBeOneOf([
          [200, true],
          [403, false],
        ])
      return Object.keys(IDS).filter((_, index) => answers[index].status === 200)
    },
  }
  return browser
}

export const linkIn = ({ text }) => /https:\S+link=\S+/.exec(text)?.[0]

/** A site that sells two products once and two by subscription, with stand-ins for all its services. */
export async function paidSite({
  options = {},
  stripeOptions = {},
  settings = {},
  accounts = [new StandInStripe()],
  definition,
} = {}) {
  const clock = skippingClock()
  const errors = vi.spyOn(console, 'error').mockImplementation(() => {})
  const [stripe] = accounts
  const audience = standInMailchimp()
  const services = standInServices((request) => {
    if (request.url.startsWith('http://127.0.0.1:9/3.0/')) return audience.fetch(request)
    if (!request.url.startsWith('http://127.0.0.1:9/v1/')) return undefined
    return (
      accounts.find(({ key }) => request.headers.get('Authorization') === `Bearer ${key}`) ?? stripe
    ).fetch(request)
  })
  const env = {
    ...services.settings,
    STRIPE_SECRET_KEY: stripe.key,
    STRIPE_WEBHOOK_SECRET: stripe.secret,
    STRIPE_API_URL: 'http://127.0.0.1:9',
    ...settings,
  }
  const site = startSite(
    {
      templates: [paidTemplate()],
      roles: ['friend'],
      languages: { en: '/', de: '/de/' },
      timeZone: 'Europe/Berlin',
      modules: [
        mail(),
        members({ account: { en: '/account/', de: '/de/konto/' }, ...options }),
        stripeModule(stripeOptions),
        mailchimp(),
      ],
      ...definition,
    },
    env,
  )
  await site.seed(nameFor('paid', options, stripeOptions, env, definition), PAGES)
  let browsers = 0
  const post = async (event, account = stripe, path = '/webhooks/stripe') =>
    site.fetch(path, await account.signed(event))
  const paid = {
    ...site,
    ...{ clock, errors, stripe, audience, services, env, post },
    cron: () => site.cron().then(settle),
    mailsTo: (email) => services.sent.filter(({ to }) => to.includes(email)),
    browser: () => browserOn(site, `192.0.2.${++browsers}`),
    /** Sends the events that are waiting, in order. */
    async deliver(account = stripe, path = undefined) {
      for (const event of account.events.splice(0)) {
        const response = await post(event, account, path)
        expect(response.status, await response.text()).toBe(200)
        await settle()
      }
    },
    async sell(email, items, more) {
      const id = stripe.buy({ email, items, ...more })
      await paid.deliver()
      return id
    },
    async signIn(email) {
      const browser = paid.browser()
      await browser.form('mail', { email })
      await browser.follow(linkIn(paid.mailsTo(email).at(-1)))
      return browser
    },
    screen: (path, filters = {}) =>
      site.call(
        'GET',
        `/screens/${path}?${new URLSearchParams({ filters: JSON.stringify(filters) })}`,
      ),
    /** Runs an action, with what is entered in each of its dialogs. */
    act: (path, ...steps) => site.call('POST', `/screens/${path}`, { steps }),
    grant: (addresses, names, more) =>
      paid.act(
        'members/members/actions/grant',
        { addresses, products: names.map((name) => `page${IDS[name]}`), ...more },
        {},
      ),
  }
  return paid
}

export const cellsOf = ({ tables }, index = 0) =>
  tables[index].rows.map(({ id: _id, ...row }) => Object.values(row))
