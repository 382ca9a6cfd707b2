import { defineModule, route } from 'flexedge/module'
import { mail, sendMail } from 'flexedge/modules/mail'
import { beforeEach, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { standInServices } from '../support/mail.ts'
import { startSite } from '../support/site.ts'
import { browserOf, invite, PASSWORD } from '../support/users.ts'

const sender = defineModule({
  name: 'sender',
  routes: () => [
    route({
      method: 'POST',
      path: '/api/send',
      access: 'admin',
      summary: '',
      handle: async (ctx) => void (await ctx.db.write([sendMail(ctx, await ctx.c.req.json())])),
    }),
  ],
})
const MESSAGE = { to: 'a@site.test', subject: 'Hello', text: 'Text' }

let clock
let services
beforeEach(() => {
  clock = skippingClock()
  services = standInServices()
  vi.spyOn(console, 'error').mockImplementation(() => {})
})

const start = (settings = services.settings) =>
  startSite(
    { templates: [], modules: [mail({ from: 'Studio <studio@site.test>' }), sender] },
    settings,
  )
const problemsOf = async (site) => {
  const { modules, failed } = await site.report()
  return [...modules[0].problems, ...failed.map(({ message }) => message)]
}

it("sends by Cloudflare's binding, tries a temporary error again, and reports a final one", async () => {
  const sent = []
  let code
  const EMAIL = {
    send: async (message) =>
      code ? Promise.reject(Object.assign(new Error('No'), { code })) : sent.push(message),
  }
  const site = start({ EMAIL })
  code = 'E_INTERNAL_SERVER_ERROR'
  await site.call('POST', '/send', MESSAGE)
  code = 'E_RECIPIENT_SUPPRESSED'
  await site.call('POST', '/send', { ...MESSAGE, to: 'gone@site.test' })
  code = undefined
  clock.advance(61_000)
  await site.cron()
  expect(sent).toEqual([
    { ...MESSAGE, to: [MESSAGE.to], from: { name: 'Studio', email: 'studio@site.test' } },
  ])
  expect(await problemsOf(site)).toEqual([
    expect.stringMatching(/"Hello" to gone@site.test was given up.*E_RECIPIENT_SUPPRESSED/),
  ])
})

it.each([
  ['E_RATE_LIMIT_EXCEEDED', 1],
  ['E_DAILY_LIMIT_EXCEEDED', 300],
])('pauses all mail at %s, and sets none aside', async (code, seconds) => {
  const send = vi.fn().mockRejectedValue(Object.assign(new Error('No'), { code }))
  const site = start({ EMAIL: { send } })
  for (const subject of ['First', 'Second'])
    await site.call('POST', '/send', { ...MESSAGE, subject })
  send.mockReset()
  await site.cron()
  expect([send.mock.calls, (await site.report()).failed]).toEqual([[], []])
  clock.advance(seconds * 1000)
  await site.cron()
  expect(send.mock.calls.map(([{ subject }]) => subject)).toEqual(['First', 'Second'])
})

it('lets mail wait for its setup, and gives it up after a week', async () => {
  const site = start({})
  await site.call('POST', '/send', MESSAGE)
  expect(await problemsOf(site)).toEqual([
    expect.stringMatching(/^No mail can be sent: add the binding/),
  ])
  clock.advance(7 * 86_400_000)
  await site.cron()
  expect(await problemsOf(site)).toEqual([expect.stringMatching(/was given up/)])
})

it('gives up what Resend calls invalid, but not what a new key would fix', async () => {
  const site = start()
  for (const status of [422, 401]) {
    services.fault = [status, { message: 'No' }]
    await site.call('POST', '/send', MESSAGE)
  }
  expect(await problemsOf(site)).toEqual([
    expect.stringMatching(/given up.*422/),
    'Resend answered 401: No',
  ])
})

it('queues nothing for an address that could add a header or a recipient', async () => {
  const site = start()
  for (const bad of [
    { to: 'a@site.test\nBcc: b@site.test' },
    { to: 'a@site.test, b@site.test' },
    { replyTo: 'A <a@site.test>' },
    { to: [] },
  ])
    expect((await site.api('POST', '/send', { ...MESSAGE, ...bad })).status).toBe(500)
  await settle()
  expect(services.sent).toEqual([])
})

it('prints mail in development, and sends none', async () => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {})
  await start({ ...services.settings, FLEXEDGE_DEV: 'true' }).call('POST', '/send', {
    ...MESSAGE,
    text: 'Te\x1b[2Jxt',
  })
  expect([printed.mock.calls.join(), services.sent]).toEqual([
    expect.stringContaining('To: a@site.test\nSubject: Hello\n\nTe[2Jxt'),
    [],
  ])
})

it('sends invitations and reset links once it can, unless they are silent', async () => {
  expect((await invite(start({}), 'editor', 'first@site.test')).link.isSent).toBeUndefined()
  const site = start()
  const { user, link } = await invite(site, 'editor')
  await site.call('POST', `/users/${user.id}/link?silent=true`)
  const reset = await site.call('POST', `/users/${user.id}/link`)
  expect([link.isSent, services.sent]).toMatchObject([
    true,
    [
      {
        to: [user.email],
        subject: 'Your invitation to site.test',
        text: expect.stringContaining(link.url),
      },
      { subject: 'Your password for site.test', text: expect.stringContaining(reset.url) },
    ],
  ])
})

it('lets users ask for a reset, without telling who has an account or ending an invitation', async () => {
  const site = start()
  const call = browserOf(site)
  const { link } = await site.call('POST', '/users?silent=true', {
    email: 'a@site.test',
    roles: ['editor'],
  })
  const ask = async (email) => {
    const response = await call('POST', '/api/session/reset', { email })
    await settle()
    return response.status
  }
  const redeem = async (secret) =>
    (await call('POST', '/api/session/link', { secret, password: PASSWORD })).status
  const lastSecret = () => /fx_\w+/.exec(services.sent.at(-1).text)[0]
  expect([
    (await (await call('GET', '/api/session')).json()).canReset,
    await ask('nobody@site.test'),
    await ask(' A@site.test'),
    services.sent.length,
  ]).toEqual([true, 204, 204, 1])
  clock.advance(61 * 60_000)
  expect([await redeem(lastSecret()), await redeem(link.secret)]).toEqual([401, 200])
  const statuses = []
  for (let count = 0; count < 11; count++) statuses.push(await ask('a@site.test'))
  expect([
    statuses.slice(-2),
    (await call('POST', '/api/session', { email: 'a@site.test', password: PASSWORD })).status,
    await redeem(lastSecret()),
  ]).toEqual([[204, 429], 200, 200])
  expect(
    (await browserOf(start({}))('POST', '/api/session/reset', { email: 'a@site.test' })).status,
  ).toBe(404)
})

it.each(['messages', 'words'])(
  "writes an invitation in the site's default language, or as the option %s has it",
  async (option) => {
    const sent = []
    const messages = { invitationSubject: { de: 'Willkommen bei {host}' } }
    const site = startSite(
      {
        templates: [],
        languages: { de: '/', en: '/en/' },
        modules: [mail({ from: 'a@site.test', [option]: messages })],
      },
      { EMAIL: { send: async (message) => sent.push(message) } },
    )
    await site.call('POST', '/users', { email: 'b@site.test', roles: [] })
    expect(sent).toMatchObject([
      {
        subject: 'Willkommen bei site.test',
        text: expect.stringMatching(/^Sie sind zu site.test eingeladen/),
      },
    ])
  },
)
