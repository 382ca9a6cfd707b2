import { env } from 'cloudflare:workers'
import { describe, expect, it, vi } from 'vitest'
import { coldExample, exampleSite } from '../support/site.ts'
import { browserOf, cookieIn, invite, PASSWORD, signUp } from '../support/users.ts'

const DAY = 24 * 60 * 60 * 1000
const later = (ms) => vi.spyOn(Date, 'now').mockReturnValue(Date.now() + ms)
const signIn = (site, email, password, headers) =>
  browserOf(site)('POST', '/api/session', { email, password }, headers)
const statusOf = async (pending) => (await pending).status

describe('signing in', () => {
  it('needs ADMIN_TOKEN for the first admin', async () => {
    const site = coldExample()
    const user = { email: 'a@site.test', roles: ['admin'] }
    expect(await statusOf(browserOf(site)('POST', '/api/users', user))).toBe(401)
    expect(await statusOf(site.api('POST', '/users', user))).toBe(201)
    expect(await statusOf(site.api('POST', '/users', user))).toBe(409)
  })

  it('takes a link once, even from two at a time, and not once it is old or replaced', async () => {
    const site = coldExample()
    const redeem = ({ secret }) =>
      statusOf(browserOf(site)('POST', '/api/session/link', { secret }))
    const { user, link } = await invite(site, 'editor')
    const renew = async () => (await site.api('POST', `/users/${user.id}/link`)).json()
    const second = await renew()
    expect(await redeem(link)).toBe(401)
    expect((await Promise.all([redeem(second), redeem(second)])).sort()).toEqual([200, 401])
    const third = await renew()
    later(7 * DAY + 1000)
    expect(await redeem(third)).toBe(401)
  })

  it('sets a strict cookie, and stores no secret as it is', async () => {
    const site = coldExample()
    await signUp(site, 'editor', { password: PASSWORD })
    const response = await signIn(site, ' Editor@site.test', PASSWORD)
    expect(response.headers.get('Set-Cookie')).toMatch(
      /^__Host-\w+=\w+; Max-Age=\d+; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
    )
    const { secret } = await (
      await site.api('POST', '/tokens', { name: 'ci', scope: 'read' })
    ).json()
    const stored = JSON.stringify(
      await env.DB.batch(
        ['users', 'credentials'].map((table) => env.DB.prepare(`SELECT * FROM ${table}`)),
      ),
    )
    expect(stored).toContain('pbkdf2-sha256$100000$')
    for (const plain of [PASSWORD, secret, cookieIn(response).split('=')[1]])
      expect(stored).not.toContain(plain)
  })

  it('answers alike for a wrong password, an unknown address and a user without a password', async () => {
    const site = coldExample()
    await signUp(site, 'editor', { password: PASSWORD })
    await invite(site, 'member')
    const answers = await Promise.all(
      ['editor', 'nobody', 'member'].map(async (name) =>
        (await signIn(site, `${name}@site.test`, '')).text(),
      ),
    )
    expect(new Set(answers)).toEqual(new Set([expect.stringContaining('"status":401')]))
  })

  it('stops after ten guesses at one account, even from many addresses at once', async () => {
    const site = coldExample()
    await signUp(site, 'editor', { password: PASSWORD })
    const guess = (_, index) =>
      statusOf(
        signIn(site, 'editor@site.test', 'guess', { 'CF-Connecting-IP': `192.0.2.${index}` }),
      )
    const statuses = await Promise.all(Array.from({ length: 14 }, guess))
    expect(statuses.filter((status) => status === 401)).toHaveLength(10)
    const locked = await signIn(site, 'editor@site.test', PASSWORD)
    expect([locked.status, locked.headers.get('Retry-After') > 800]).toEqual([429, true])
    later(15 * 60_000 + 1000)
    expect(await statusOf(signIn(site, 'editor@site.test', PASSWORD))).toBe(200)
  })

  it('stops after fifty guesses from one address', async () => {
    const site = coldExample()
    const statuses = []
    for (let count = 0; count < 51; count++)
      statuses.push(await statusOf(signIn(site, `${count}@site.test`, 'guess')))
    expect(statuses.slice(-2)).toEqual([401, 429])
  })
})

describe('a session', () => {
  it.each([
    ['signing out', (_site, { call }) => call('DELETE', '/api/session')],
    [
      'a new password',
      (_site, { call }) => call('PUT', '/api/session/password', { password: PASSWORD }),
    ],
    ['an admin', (site, { user }) => site.api('DELETE', `/users/${user.id}/sessions`)],
    ["the user's deletion", (site, { user }) => site.api('DELETE', `/users/${user.id}`)],
    ['thirty days', () => later(30 * DAY + 1000)],
  ])('is ended by %s', async (_cause, end) => {
    const site = coldExample()
    const editor = await signUp(site, 'editor')
    expect(await statusOf(editor.call('GET', '/api/schema'))).toBe(200)
    await end(site, editor)
    expect(await statusOf(editor.call('GET', '/api/schema'))).toBe(401)
  })

  it('loses a role at once, but an admin cannot drop their own', async () => {
    const site = coldExample()
    const [admin, editor] = [await signUp(site, 'admin'), await signUp(site, 'editor')]
    await admin.call('PATCH', `/api/users/${editor.user.id}`, { roles: ['member'] })
    expect(await statusOf(editor.call('GET', '/api/schema'))).toBe(403)
    expect(await statusOf(admin.call('PATCH', `/api/users/${admin.user.id}`, { roles: [] }))).toBe(
      409,
    )
    expect(await statusOf(admin.call('DELETE', `/api/users/${admin.user.id}`))).toBe(409)
  })

  it('needs the old password for a new one', async () => {
    const { call } = await signUp(coldExample(), 'member', { password: PASSWORD })
    const change = (current) =>
      statusOf(call('PUT', '/api/session/password', { current, password: 'another long one' }))
    expect([await change('wrong'), await change(PASSWORD)]).toEqual([422, 200])
  })

  it("writes only from the site's own origin", async () => {
    const site = await exampleSite()
    const { call, cookie } = await signUp(site, 'editor')
    const patch = (Origin) => statusOf(call('PATCH', '/api/pages/about/', {}, { Origin }))
    expect([
      await patch('https://other.test'),
      await patch('null'),
      await patch('https://site.test'),
    ]).toEqual([403, 403, 200])
    expect(
      await statusOf(
        site.fetch('/api/pages/contact/', { method: 'DELETE', headers: { Cookie: cookie } }),
      ),
    ).toBe(403)
    expect(await statusOf(signIn(site, 'a@b', 'c', { Origin: 'https://other.test' }))).toBe(403)
  })

  it('shows a member the restricted gallery, and nobody else', async () => {
    const site = await exampleSite()
    const { call } = await signUp(site, 'member')
    const galleries = async (response) =>
      (await (await response).text()).match(/class="fx-gallery/g).length
    expect(await galleries(call('GET', '/gallery/'))).toBe(2)
    expect(await galleries(site.fetch('/gallery/'))).toBe(1)
  })
})

it('ends a token when it is revoked', async () => {
  const site = coldExample()
  const { id, secret } = await (
    await site.api('POST', '/tokens', { name: 'ci', scope: 'read' })
  ).json()
  const use = () =>
    statusOf(site.api('GET', '/schema', undefined, { Authorization: `Bearer ${secret}` }))
  expect(await use()).toBe(200)
  await site.api('DELETE', `/tokens/${id}`)
  expect(await use()).toBe(401)
})
