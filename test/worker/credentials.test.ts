import { env } from 'cloudflare:workers'
import { describe, expect, it } from 'vitest'
import { COURSE, paidSite } from '../support/paid-site.ts'
import { coldExample, exampleSite } from '../support/site.ts'
import { browserOf, invite, PASSWORD, signUp } from '../support/users.ts'

const statusOf = async (response) => (await response).status
const jsonOf = async (response) => (await response).json()
const signIn = (site, email, password = PASSWORD, headers = {}) =>
  statusOf(browserOf(site)('POST', '/api/session', { email, password }, headers))
const isSignedIn = async ({ call }) => (await jsonOf(call('GET', '/api/session'))).user !== null
const change = (site, { user }, changes) => site.call('PATCH', `/users/${user.id}`, changes)

describe('a change of role', () => {
  it('ends the password of a member who is made an editor, who gets in by a new link', async () => {
    const site = await paidSite()
    await site.sell('ada@site.test', [COURSE])
    await (await site.signIn('ada@site.test')).form('newPassword', { password: PASSWORD })
    expect(await signIn(site, 'ada@site.test')).toBe(200)
    const user = await site.call('PATCH', '/users/1', { roles: ['editor'] })
    expect([user.hasPassword, await signIn(site, 'ada@site.test')]).toEqual([false, 401])
    const { secret } = await site.call('POST', '/users/1/link')
    expect((await jsonOf(browserOf(site)('POST', '/api/session/link', { secret }))).scope).toBe(
      'write',
    )
  })

  it('signs out an editor who is made an admin, and leaves their password', async () => {
    const site = coldExample()
    const editor = await signUp(site, 'editor', { password: PASSWORD })
    const { secret } = await site.call('POST', `/users/${editor.user.id}/link`)
    await change(site, editor, { roles: ['admin'] })
    expect([
      await isSignedIn(editor),
      await statusOf(site.api('POST', '/session/link', { secret })),
      await signIn(site, 'editor@site.test'),
    ]).toEqual([false, 401, 200])
  })

  it('does not let a sign-in that began before it end in a session', async () => {
    const site = coldExample()
    const member = await signUp(site, 'member', { password: PASSWORD })
    site.d1.before = async ({ sql }) => {
      if (!sql.includes('INTO credentials')) return
      site.d1.before = undefined
      await site.api('PATCH', `/users/${member.user.id}`, { roles: ['editor'] })
    }
    expect(await signIn(site, 'member@site.test')).toBe(409)
  })

  it('is not undone by a change of name that began before it', async () => {
    const site = coldExample()
    const editor = await signUp(site, 'editor')
    site.d1.before = async ({ sql }) => {
      if (!sql.includes('UPDATE users SET email')) return
      site.d1.before = undefined
      await site.api('PATCH', `/users/${editor.user.id}`, { roles: ['member'] })
    }
    expect(await change(site, editor, { name: 'Ed' })).toMatchObject({
      name: 'Ed',
      roles: ['member'],
    })
  })
})

describe('a change of address', () => {
  it('shuts out whoever had the old one, and keeps what was bought', async () => {
    const site = await paidSite()
    await site.sell('typo@site.test', [COURSE])
    const stranger = await site.signIn('typo@site.test')
    await stranger.form('newPassword', { password: PASSWORD })
    expect(await signIn(site, 'typo@site.test')).toBe(200)
    await site.call('PATCH', '/users/1', { email: 'ada@site.test' })
    expect([
      await stranger.opens(),
      await signIn(site, 'ada@site.test'),
      await (await site.signIn('ada@site.test')).opens(),
    ]).toEqual([[], 401, ['course']])
  })

  it('ends nothing where it is refused, is no change, or is made by an admin for themselves', async () => {
    const site = coldExample()
    const [admin, editor] = [
      await signUp(site, 'admin', { password: PASSWORD }),
      await signUp(site, 'editor', { password: PASSWORD }),
    ]
    expect(
      await statusOf(site.api('PATCH', `/users/${editor.user.id}`, { email: 'admin@site.test' })),
    ).toBe(409)
    await change(site, editor, {
      email: 'Editor@site.test',
      name: 'Ed',
      roles: ['editor', 'member'],
    })
    await admin.call('PATCH', `/api/users/${admin.user.id}`, { email: 'me@site.test' })
    expect([
      await isSignedIn(editor),
      await isSignedIn(admin),
      await signIn(site, 'editor@site.test'),
      await signIn(site, 'me@site.test'),
    ]).toEqual([true, true, 200, 200])
  })
})

describe('what staff have made for others', () => {
  const bearing = (site, secret) => (method, path, body) =>
    site.api(method, path.replace('/api', ''), body, { Authorization: `Bearer ${secret}` })
  const previewBy = async (call) =>
    (await jsonOf(call('POST', '/api/drafts/1/links', { hours: 720 }))).url

  /** Whether an admin's preview link, token, token's preview link and invitation still work, and a colleague's link. */
  async function whatLasts(end) {
    const site = await exampleSite()
    const [admin, colleague] = [await signUp(site, 'admin'), await signUp(site, 'editor')]
    const { secret } = await jsonOf(
      admin.call('POST', '/api/tokens', { name: 'CI', scope: 'write' }),
    )
    const { link } = await jsonOf(
      admin.call('POST', '/api/users', { email: 'new@site.test', roles: ['admin'] }),
    )
    const [own, byToken, others] = [
      await previewBy(admin.call),
      await previewBy(bearing(site, secret)),
      await previewBy(colleague.call),
    ]
    await end(site, admin)
    const statuses = [
      await site.status(own),
      await statusOf(bearing(site, secret)('GET', '/schema')),
      await site.status(byToken),
      await statusOf(site.api('POST', '/session/link', { secret: link.secret })),
      await site.status(others),
    ]
    return statuses.map((status) => status === 200)
  }

  it.each([
    [
      'is removed',
      (site, { user }) => site.call('DELETE', `/users/${user.id}`),
      [false, false, false, false, true],
    ],
    [
      'is made a member',
      (site, admin) => change(site, admin, { roles: ['member'] }),
      [false, false, false, false, true],
    ],
    [
      'gets another address',
      (site, admin) => change(site, admin, { email: 'other@site.test' }),
      [false, false, false, false, true],
    ],
    [
      'is made an editor',
      (site, admin) => change(site, admin, { roles: ['editor'] }),
      [true, false, false, false, true],
    ],
    [
      'gets another name',
      (site, admin) => change(site, admin, { name: 'Al' }),
      [true, true, true, true, true],
    ],
  ])('ends with the right to make it, when its maker %s', async (_what, end, lasts) => {
    expect(await whatLasts(end)).toEqual(lasts)
  })

  it('ends with the token that made it, but for a token that replaces that one', async () => {
    const site = await exampleSite()
    const old = await site.call('POST', '/tokens', { name: 'Old', scope: 'admin' })
    const url = await previewBy(bearing(site, old.secret))
    const fresh = await jsonOf(
      bearing(site, old.secret)('POST', '/tokens', { name: 'New', scope: 'admin' }),
    )
    await site.call('DELETE', `/tokens/${old.id}`)
    expect([
      await site.status(url),
      await statusOf(bearing(site, fresh.secret)('GET', '/schema')),
    ]).toEqual([404, 200])
  })

  it('ends with any editor where format 2 has not noted its maker, and with no member', async () => {
    const site = await exampleSite()
    const { url } = await site.call('POST', '/drafts/1/links', {})
    await env.DB.exec("UPDATE credentials SET name = 'unknown issuer' WHERE kind = 'preview'")
    const afterRemoving = async (role) => {
      await site.call('DELETE', `/users/${(await invite(site, role)).user.id}`)
      return site.status(url)
    }
    expect([await afterRemoving('member'), await afterRemoving('editor')]).toEqual([200, 404])
  })
})

it('counts guesses from one IPv6 /64 together, and writes nothing for one that it refuses', async () => {
  const site = coldExample()
  const guess = (address, index) =>
    signIn(site, `user${index}@site.test`, 'wrong', { 'CF-Connecting-IP': address })
  for (let index = 0; index < 50; index++)
    expect(
      await guess(index % 2 ? `2001:db8:0:a::${index}` : `2001:DB8::000A:1:2:3:${index}`, index),
    ).toBe(401)
  const calls = await site.calls(async () =>
    expect(await guess('2001:db8:0:a:ffff::1', 50)).toBe(429),
  )
  expect([calls.map(({ rowsWritten }) => rowsWritten), await guess('2001:db8:0:b::1', 50)]).toEqual(
    [[0], 401],
  )
})

it('writes nothing for a guess at a locked account either', async () => {
  const site = coldExample()
  const guess = (index) =>
    signIn(site, 'ada@site.test', 'wrong', { 'CF-Connecting-IP': `192.0.2.${index}` })
  for (let index = 0; index < 10; index++) await guess(index)
  const calls = await site.calls(async () => expect(await guess(10)).toBe(429))
  expect(calls.map(({ rowsWritten }) => rowsWritten)).toEqual([0])
})

describe("a restore that overwrites the members' tables, and the backfill after it", () => {
  const PATH = '/backup/modules/members'

  /** As the command does it. Gives what restores them. */
  async function backUp(site) {
    const module = await site.call('GET', PATH)
    const records = []
    for (const table of Object.keys(module.tables))
      records.push(...(await site.call('GET', `${PATH}/rows?table=${table}`)).records)
    return async () => {
      const { id } = await site.call('POST', '/imports', {
        fingerprint: crypto.randomUUID(),
        label: '',
      })
      await site.call('POST', `${PATH}/rows`, { import: id, start: 0, records })
      const staged = { importId: id, rows: records.length }
      expect(await site.call('POST', PATH, { ...module, overwrite: true, staged })).toEqual({
        reason: null,
      })
    }
  }

  async function backfill(site) {
    await site.act('stripe/stripe/actions/backfill', { members: true }, {})
    await site.cron()
  }
  const users = async (site) => (await site.call('GET', '/users')).users
  const emails = async (site) => (await users(site)).map(({ email }) => email).sort()
  const remove = async (site, address) =>
    site.call('DELETE', `/users/${(await users(site)).find(({ email }) => email === address).id}`)

  it('bring back nobody who was deleted, whenever they bought, nor their address', async () => {
    const site = await paidSite()
    for (const name of ['before', 'stays']) await site.sell(`${name}@site.test`, [COURSE])
    await site.grant('before@site.test', ['book'])
    const restore = await backUp(site)
    for (const name of ['after', 'between', 'late']) await site.sell(`${name}@site.test`, [COURSE])
    for (const name of ['before', 'after']) await remove(site, `${name}@site.test`)
    await restore()
    await remove(site, 'between@site.test')
    await restore()
    await backfill(site)
    expect(await emails(site)).toEqual(['late@site.test', 'stays@site.test'])
    expect(await (await site.signIn('late@site.test')).opens()).toEqual(['course'])
    const tables = ['purchases', 'free_access', 'former_owners', 'customers']
    const rows = await env.DB.batch(
      tables.map((name) => env.DB.prepare(`SELECT * FROM member_${name}`)),
    )
    expect([
      rows[0].results.length,
      JSON.stringify(rows).match(/(?:before|after|between)@/g),
    ]).toEqual([5, null])
  })

  it('leave free access with whoever has it now, though its old address has an account again', async () => {
    const site = await paidSite()
    await site.grant('typo@site.test', ['book'])
    const restore = await backUp(site)
    await site.call('PATCH', `/users/${(await users(site))[0].id}`, { email: 'ada@site.test' })
    await site.sell('typo@site.test', [COURSE])
    await restore()
    const opens = async (email) => (await site.signIn(email)).opens()
    expect([await opens('ada@site.test'), await opens('typo@site.test')]).toEqual([['book'], []])
  })

  it('leave what was merged or readdressed with the address that has it now', async () => {
    const site = await paidSite()
    for (const name of ['typo', 'old']) await site.sell(`${name}@site.test`, [COURSE])
    await site.grant('typo@site.test', ['book'])
    const restore = await backUp(site)
    for (const name of ['slip', 'twin']) await site.sell(`${name}@site.test`, [COURSE])
    const readdress = async (from, email) =>
      site.call('PATCH', `/users/${(await users(site)).find((user) => user.email === from).id}`, {
        email,
      })
    const merge = (from, into) => site.act('members/members/actions/merge', { from, into }, {})
    await readdress('typo@site.test', 'a@site.test')
    await merge('old@site.test', 'b@site.test')
    await restore()
    await readdress('slip@site.test', 'c@site.test')
    await merge('twin@site.test', 'd@site.test')
    await backfill(site)
    const opened = []
    for (const email of await emails(site))
      opened.push([email, ...(await (await site.signIn(email)).opens())])
    expect(opened).toEqual([
      ['a@site.test', 'course', 'book'],
      ...['b', 'c', 'd'].map((name) => [`${name}@site.test`, 'course']),
    ])
  })
})
