import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { Hono } from 'hono/tiny'
import { expect, it } from 'vitest'
import { apiRoutes } from '../../src/manage/api.ts'
import { publishDue } from '../../src/manage/drafts/publish-due.ts'
import { trashLeaves } from '../../src/manage/pages/delete-page.ts'
import { run } from '../../src/manage/route.ts'
import { toHonoPattern } from '../../src/serve/http/route-paths.ts'
import { Invocation } from '../../src/serve/invocation.ts'
import { Runtime } from '../../src/serve/runtime.ts'
import { settle } from '../support/background.ts'
import { ORIGIN, saveDraft, startSite } from '../support/site.ts'

const definition = {
  languages: { en: '/', de: '/de/' },
  templates: [defineTemplate({ name: 'page', fields: { lead: field.text() }, render: () => '' })],
}
const page = (path, more) => ({ path, template: 'page', title: 'Changed', ...more })

async function stored() {
  const tables = ['pages', 'trash', 'revisions', 'drafts', 'schedules', 'changes']
  const results = await env.DB.batch(tables.map((name) => env.DB.prepare(`SELECT * FROM ${name}`)))
  return results.map(({ results }) => results)
}

async function prepare() {
  const site = startSite(definition)
  await site.import(['/', '/de/', '/a/', '/b/', '/c/'].map((path) => ({ path })))
  const [a, b, c] = await Promise.all(['/a/', '/b/', '/c/'].map(site.read))
  await site.call('DELETE', '/pages/c/?trash=true')
  await saveDraft(site, b)
  return { site, a, b, c }
}

/** The API as it would be if each of its routes let everyone in. */
async function withoutRouteChecks(site) {
  const runtime = new Runtime(definition)
  const app = new Hono()
  app.onError((error, c) => c.text(error.message, error.status ?? 500))
  for (const route of await apiRoutes(runtime))
    app.on(route.method, toHonoPattern(route.path), (c) =>
      run({ ...route, access: 'anyone' }, c, runtime),
    )
  return async (scope, [method, path, body]) => {
    const token = scope && (await site.call('POST', '/tokens', { name: scope, scope }))
    const request = new Request(`${ORIGIN}/api${path}`, {
      method,
      headers: token ? { Authorization: `Bearer ${token.secret}` } : {},
      body: body && JSON.stringify(body),
    })
    const response = await app.fetch(request, site.bindings(), site.execution)
    await settle()
    return [response.status, await response.text()]
  }
}

const undoOf =
  (path) =>
  async ({ site }) => {
    const { id } = await site.call('POST', '/imports', { fingerprint: 'f', label: 'Files' })
    await site.call('POST', '/import', { import: id, pages: [page(path)] })
    return ['POST', `/imports/${id}/undo`]
  }
const bulk = (action, entry) => ['POST', '/bulk', { action, pages: [entry] }]

const WRITES = [
  ['a save', '/a/', () => ['PUT', '/pages/a/', page('/a/')]],
  ['a patch', '/a/', () => ['PATCH', '/pages/a/', { title: 'Changed' }]],
  ['a new page', '/n/', () => ['POST', '/pages', { parent: '/', template: 'page', title: 'N' }]],
  ['a copy', '/n/', ({ a }) => ['POST', '/duplicate', { id: a.id, title: 'N' }]],
  ['a translation', '/de/a/', ({ a }) => ['POST', `/translations/${a.id}`, { language: 'de' }]],
  ['a publish', '/b/', ({ b }) => ['POST', `/drafts/${b.id}/publish`, { version: 'a' }]],
  [
    'a schedule',
    '/b/',
    ({ b }) => ['POST', `/drafts/${b.id}/publish`, { version: 'a', at: '2099-01-01T00:00:00Z' }],
  ],
  ['a move', '/a/', () => ['POST', '/move', { from: '/a/', to: '/b/a/' }]],
  ['a reorder', '/a/', () => ['POST', '/reorder', { path: '/a/', side: 'after', sibling: '/b/' }]],
  ['a delete', '/a/', () => ['DELETE', '/pages/a/']],
  ['a return from the trash', '/c/', ({ c }) => ['POST', `/trash/${c.id}/restore`, {}]],
  ['a delete in the trash', '/c/', ({ c }) => ['DELETE', `/trash/${c.id}`]],
  ['a bulk unpublish', '/a/', ({ a }) => bulk('unpublish', { id: a.id })],
  ['a bulk edit', '/a/', ({ a }) => bulk('set', { id: a.id, fields: { lead: 'New' } })],
  ['a bulk revert', '/a/', ({ a }) => bulk('revert', { id: a.id, rev: a.rev, to: a.rev })],
  ['a bulk move', '/a/', ({ a, b }) => bulk('move', { id: a.id, parent: b.id })],
  ['a bulk trash', '/a/', ({ a }) => bulk('trash', { id: a.id })],
  ['an import', '/a/', () => ['POST', '/import', { pages: [page('/a/')] }]],
  [
    'a restore',
    '/a/',
    ({ a }) => ['POST', '/import', { lenient: true, pages: [{ ...a, title: 'Changed' }] }],
  ],
  ['the undo of a change', '/a/', undoOf('/a/')],
  ['the undo of a new page', '/n/', undoOf('/n/')],
]

it.each(WRITES)(
  'refuses %s without the scope, even if its route does not',
  async (_, path, ask) => {
    const prepared = await prepare()
    const request = await ask(prepared)
    const send = await withoutRouteChecks(prepared.site)
    const before = await stored()
    for (const scope of [null, 'read'])
      expect(await send(scope, request)).toEqual([
        403,
        `Changing ${path} needs the permission "write"`,
      ])
    expect(await stored()).toEqual(before)

    const [status, text] = await send('write', request)
    expect(status, text).toBeLessThan(300)
    expect(await stored()).not.toEqual(before)
  },
)

it.each([null, undefined, 'read', 'unknown'])(
  'refuses a schedule that is due and a prune to a writer whose scope is %s',
  async (scope) => {
    const { site, a, b } = await prepare()
    await site.call('POST', `/drafts/${b.id}/publish`, { version: 'a', at: '2099-01-01T00:00:00Z' })
    await env.DB.prepare('UPDATE schedules SET at = 1').run()
    const invocation = new Invocation(new Runtime(definition), site.bindings(), undefined)
    const writer = invocation.writer('Someone', scope)
    const before = await stored()
    await expect(publishDue(writer)).rejects.toMatchObject({ status: 403 })
    await expect(trashLeaves(writer, [{ ...a, key: '/a/' }], () => [])).rejects.toMatchObject({
      status: 403,
    })
    expect(await stored()).toEqual(before)
  },
)
