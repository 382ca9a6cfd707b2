import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { rowsRead } from '../support/drafts.ts'
import { moduleSite } from '../support/modules.ts'
import { addChildren, startSite } from '../support/site.ts'
import { signUp } from '../support/users.ts'

const pathOf = (digit) => `/backup/exports/${String(digit).repeat(32)}`
const isOpen = async (site, digit) => (await site.api('PATCH', pathOf(digit))).status === 204
const leftovers = async () =>
  (await env.DB.prepare("SELECT name FROM sqlite_schema WHERE name GLOB 'flexedge_export*'").all())
    .results

async function start() {
  const site = moduleSite()
  await site.import([{ path: '/' }, { path: '/a/' }, { path: '/b/' }])
  return site
}

it('is taken away by cron once its command has been silent for a while', async () => {
  const clock = skippingClock()
  const site = await start()
  await site.call('PUT', pathOf(1), {})
  for (const minutes of [14, 14]) {
    clock.advance(minutes * 60_000)
    await site.cron()
    expect(await isOpen(site, 1)).toBe(true)
  }
  clock.advance(15 * 60_000)
  await site.cron()
  expect([await isOpen(site, 1), await leftovers()]).toEqual([false, []])
})

it('gives way to a fourth if it has been idle longest, and is begun only once', async () => {
  const clock = skippingClock()
  const site = await start()
  await site.call('PUT', pathOf(1), {})
  await site.put('/c/', {})
  for (const digit of [2, 1, 3, 4]) {
    clock.advance(1_000)
    await site.call('PUT', pathOf(digit), {})
  }
  expect(await Promise.all([1, 2, 3, 4].map((digit) => isOpen(site, digit)))).toEqual([
    true,
    false,
    true,
    true,
  ])
  const { changes } = await site.call('POST', `${pathOf(1)}/changes`, { since: 0 })
  expect(JSON.stringify(changes)).toContain('"/c/"')
})

it('tells of users, tokens and modules only an admin, and takes only an id that is safe in SQL', async () => {
  const site = await start()
  const { secret } = await site.call('POST', '/tokens', { name: 'Reader', scope: 'read' })
  await site.call('PUT', pathOf(1), { all: true })
  const asReader = async (method, path, body) =>
    (await site.api(method, path, body, { Authorization: `Bearer ${secret}` })).status
  expect([
    await asReader('POST', `${pathOf(1)}/changes`, { since: 0, all: true }),
    await asReader('POST', `${pathOf(1)}/changes`, { since: 0, modules: ['test'] }),
    await asReader('PUT', pathOf(2), { all: true }),
    await asReader('PUT', pathOf(2), {}),
    await asReader('PUT', "/backup/exports/a'b", {}),
  ]).toEqual([403, 403, 403, 204, 404])
})

it('gives a change in as few rows on a site of ten times the size', async () => {
  const site = await start()
  async function rowsForChange(digit) {
    await site.call('PUT', pathOf(digit), { all: true })
    await site.patch('/', { title: `Title ${digit}` })
    const rows = await rowsRead(site, () =>
      site.call('POST', `${pathOf(digit)}/changes`, { since: 0, all: true }),
    )
    await site.call('DELETE', pathOf(digit))
    return rows
  }
  await addChildren('/a/', 200)
  const small = await rowsForChange(1)
  await addChildren('/b/', 1_800)
  expect(await rowsForChange(2)).toBeLessThanOrEqual(small)
})

it('cuts the stream of `GET /api/export` short where a move could hide a branch from it', async () => {
  const site = await start()
  await addChildren('/a/', 2_600)
  site.d1.after = async ({ sql }) => {
    if (!sql.includes('hasMoves')) return
    site.d1.after = undefined
    await site.api('POST', '/move', { from: '/b/', to: '/0/' })
  }
  await expect((await site.api('GET', '/export')).json()).rejects.toThrow()
  expect((await site.call('GET', '/export')).pages).toHaveLength(2_603)
})

it('gives a token again whose maker changes their address, by which it names them', async () => {
  const site = startSite({ templates: [] })
  const admin = await signUp(site, 'admin')
  await admin.call('POST', '/api/tokens', { name: 'CI', scope: 'admin' })
  const [path, scope] = [`/backup/exports/${'b'.repeat(32)}`, { all: true, modules: [] }]
  await site.call('PUT', path, scope)
  await admin.call('PATCH', `/api/users/${admin.user.id}`, { email: 'me@site.test' })
  const { changes } = await site.call('POST', `${path}/changes`, { ...scope, since: 0 })
  await site.call('DELETE', path)
  expect(changes.find(({ kind }) => kind === 'tokens').records[0].issuer).toBe('me@site.test')
})

it('names the old key of a row that gets another, so that the backup drops it', async () => {
  const site = await start()
  await site.call('POST', '/move', { from: '/a/', to: '/c/' })
  await site.call('PUT', pathOf(1), {})
  await env.DB.exec("UPDATE redirects SET key = '/d/'")
  const { changes } = await site.call('POST', `${pathOf(1)}/changes`, { since: 0 })
  expect(changes).toMatchObject([{ kind: 'redirects', keys: [['/a/'], ['/d/']], records: [{}] }])
})
