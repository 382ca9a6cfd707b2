import { field, sql } from 'flexedge'
import { coreTables } from 'flexedge/module'
import { expect, it } from 'vitest'
import { moduleSite, page, rowsOf } from '../support/modules.ts'
import { invite, signUp } from '../support/users.ts'

it('changes users by their address, and never an editor', async () => {
  const site = moduleSite([], { roles: ['friend'] })
  const { user } = await invite(site, 'editor')
  await invite(site, 'friend')
  await site.run(({ db, users }) =>
    db.write([
      users.add(' New@site.test', 'New'),
      users.add('new@site.test', 'Again'),
      users.add(user.email, 'Again'),
      users.rename(user.email, 'Renamed'),
      users.remove(user.email),
      ...users.merge(user.email, 'new@site.test'),
      ...users.merge('new@site.test', 'NEW@site.test'),
      ...users.merge('friend@site.test', user.email),
      users.issueLink(user.email, 60_000).statement,
      users.issueCode(user.email, 60_000).statement,
    ]),
  )
  expect([
    await rowsOf('SELECT email, name, roles FROM users'),
    await rowsOf('SELECT kind FROM credentials'),
  ]).toEqual([
    [
      { email: user.email, name: 'editor', roles: '["editor"]' },
      { email: 'friend@site.test', name: 'friend', roles: '["friend"]' },
      { email: 'new@site.test', name: 'New', roles: '[]' },
    ],
    // Of the two invitations.
    [{ kind: 'link' }, { kind: 'link' }],
  ])
})

it("sets no editor's password, and signs in nobody who has become an editor since their code was sent", async () => {
  const site = moduleSite()
  const { cookie } = await signUp(site, 'editor')
  const code = await site.run(async ({ db, users }) => {
    const { secret, statement } = users.issueCode('a@site.test', 60_000)
    await db.write([users.add('a@site.test'), statement])
    return secret
  })
  await site.call('PATCH', '/users/2', { roles: ['admin'] })
  expect([
    code,
    await site.run(({ c, users }) => users.signIn(c, { email: 'a@site.test', code })),
  ]).toEqual([expect.stringMatching(/^\d{8}$/), false])
  await expect(
    site.run(({ c, users }) => users.setPassword(c, 'a long password'), { Cookie: cookie }),
  ).rejects.toThrow('who is not staff')
})

it('gives a job to each module that has the queue, and to none without an error', async () => {
  const heard = []
  const listener = (name) => ({ name, queues: { sold: (data) => heard.push([name, data]) } })
  const site = moduleSite([{ name: 'shop' }, listener('one'), listener('two')])
  const [, rows] = await site.run(({ db, queue }) =>
    db.write([queue('*.sold').add(1), sql`SELECT 2 AS two`, queue('*.other').add(3)]),
  )
  expect([rows, heard.sort()]).toEqual([
    [{ two: 2 }],
    [
      ['one', 1],
      ['two', 1],
    ],
  ])
  await expect(site.run(({ queue }) => queue('*.sold').status())).rejects.toThrow(
    'can only be added to',
  )
})

it("has the core's pages as tables, with their languages and originals", async () => {
  const site = moduleSite([], {
    languages: { en: '/', de: '/de/' },
    roles: ['friend'],
    templates: [{ ...page, fields: { code: field.text() } }],
  })
  await site.import([
    { path: '/' },
    { path: '/de/' },
    { path: '/a/', fields: { code: 'x' } },
    { path: '/de/a/', translationOf: '/a/', access: ['friend'], fields: { code: ' ' } },
  ])
  const [coded, restricted] = await site.run((ctx) => {
    const { pagesWith, restrictedPages } = coreTables(ctx)
    return Promise.all(
      [pagesWith('code'), restrictedPages].map((table) =>
        ctx.db.read(sql`SELECT path, language, original_id FROM ${table}`),
      ),
    )
  })
  expect([coded, restricted]).toEqual([
    [{ path: '/a/', language: 'en', original_id: 3 }],
    [{ path: '/de/a/', language: 'de', original_id: 3 }],
  ])
})
