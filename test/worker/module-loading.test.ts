import { sign } from '@octokit/webhooks-methods'
import { createWorker, sql } from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { moduleSite, page, rowsOf } from '../support/modules.ts'

const STEP = ['CREATE TABLE shop (text TEXT)']
const note = (text) => sql`INSERT INTO shop VALUES (${text})`
const notes = async () => (await rowsOf('SELECT text FROM shop')).map(({ text }) => text)
const get = (path, access = 'open') =>
  route({ method: 'GET', path, access, summary: path, handle: () => path })
const orders = { name: 'orders', title: 'Orders', columns: {}, rows: () => sql`SELECT 1 AS id` }
const giving = (part, outline) => ({ load: async () => part, ...outline })
const quietly = () => vi.spyOn(console, 'error').mockImplementation(() => {})
const siteWith = (definition, settings) =>
  moduleSite([{ name: 'test' }, { name: 'shop', ...definition }], {}, settings)
const problemsOf = async (site) => (await site.report()).modules.flatMap(({ problems }) => problems)

describe('a key with { load }', () => {
  function shop() {
    const loaded = []
    const lazy = (name, part, outline) => ({
      load: async () => loaded.push(name) && part,
      ...outline,
    })
    const site = siteWith({
      migrations: lazy('migrations', { migrations: [STEP] }, { steps: 1 }),
      routes: lazy(
        'routes',
        { routes: () => [get('/api/shop'), get('/shop/{id}')] },
        { paths: ['GET /shop/{id}', 'GET /api/shop'] },
      ),
      screens: lazy('screens', { screens: [orders] }),
      action: lazy('action', { action: () => new Response('taken') }),
      cron: lazy('cron', { cron: ({ db }) => db.write([note('cron')]) }),
      queues: {
        ship: lazy('ship', { queues: { ship: (text, { db }) => db.write([note(text)]) } }),
        count: lazy(
          'count',
          { queues: { count: { step: ([{ data }], { db }) => db.writeOnce(data, [note(data)]) } } },
          { task: true },
        ),
      },
    })
    async function loadedBy(work) {
      await work()
      await settle()
      return loaded.splice(0)
    }
    return { site, loadedBy }
  }

  it('is loaded by the first request that needs it, and by no other', async () => {
    const first = shop()
    expect(await first.loadedBy(() => first.site.put('/', { title: 'Home' }))).toEqual([
      'migrations',
    ])

    const { site, loadedBy } = shop()
    const queue = (name, data) => site.run(({ db, queue }) => db.write([queue(name).add(data)]))
    const answers = []
    const answer = async (path, init) => answers.push(await (await site.fetch(path, init)).text())
    expect([
      await loadedBy(() => answer('/')),
      await loadedBy(() => site.put('/a/', {})),
      await loadedBy(() => answer('/shop/1')),
      await loadedBy(() => answer('/api/shop')),
      await loadedBy(() => answer('/', { method: 'POST' })),
      await loadedBy(() => site.cron()),
      await loadedBy(() => queue('shop.ship', 'job')),
      await loadedBy(() => queue('shop.count', 'task')),
      await loadedBy(() => site.call('GET', '/screens/shop/orders')),
      await loadedBy(() => site.report()),
    ]).toEqual([
      [],
      [],
      ['routes'],
      [],
      ['action'],
      ['cron'],
      ['ship'],
      ['count'],
      ['screens'],
      ['migrations'],
    ])
    expect([answers, await notes(), await problemsOf(site)]).toEqual([
      ['Home|', '"/shop/{id}"', '"/api/shop"', 'taken'],
      ['cron', 'job', 'task'],
      [],
    ])
  })

  it('is loaded by each request for itself until one has it, and again after a failure', async () => {
    quietly()
    const never = Promise.withResolvers()
    const part = { routes: () => [get('/shop')] }
    const results = [
      () => Promise.reject(new Error('No luck')),
      () => never.promise,
      async () => part,
    ]
    const site = siteWith({ routes: { load: () => results.shift()(), paths: ['GET /shop'] } })
    expect(await site.status('/shop')).toBe(503)
    const waiting = site.status('/shop')
    await vi.waitFor(() => expect(results).toHaveLength(1))
    expect([await site.status('/shop'), await site.status('/shop')]).toEqual([200, 200])
    never.resolve(part)
    expect(await waiting).toBe(200)
  })

  it('is not mistaken for a task or a sender that has a load() of its own', async () => {
    const load = vi.fn()
    const site = siteWith({
      queues: { count: { load, step: async () => true } },
      signInLinks: { load, isReady: () => true, send() {} },
    })
    expect([await problemsOf(site), load.mock.calls]).toEqual([[], []])
  })

  const load = async () => ({})
  it.each([
    [{ migrations: { load } }, 'the number of its migration steps'],
    [{ migrations: { load, step: 1 } }, '{ load, steps: 1 }'],
    [{ routes: { load } }, 'the paths of its routes'],
    [{ routes: { load, paths: ['/shop'] } }, 'unknown method'],
    [{ routes: { load, paths: ['GET shop'] } }, 'needs a path such as'],
    [{ routes: load }, 'routes: { load, paths }'],
    [{ grants: { load } }, 'cannot load "grants" on first use'],
    [{ screens: load }, 'its screens as a list'],
  ])('is checked at start-up as far as it is known (%#)', (definition, message) =>
    expect(() =>
      createWorker({ templates: [page], modules: [defineModule({ name: 'shop', ...definition })] }),
    ).toThrow(message),
  )

  const paths = ['GET /shop']
  it.each([
    [{ cron: { load: () => Promise.reject(new Error('No luck')) } }, 'Its load() failed: No luck'],
    [{ cron: giving({}) }, 'It has { load } for "cron", which that load() does not return'],
    [{ cron: giving({ cron() {}, status() {} }) }, 'returns "status", which is unused'],
    [
      { cron: giving({ cron() {}, queues: { ship() {} } }) },
      'which is unused until defineModule() has queues: { ship: { load } }',
    ],
    [
      { migrations: giving({ migrations: [STEP] }, { steps: 2 }) },
      'say steps: 2, but load() returns 1',
    ],
    [{ migrations: giving({ migrations: STEP }, { steps: 1 }) }, 'a list of steps'],
    [
      { routes: giving({ routes: () => [] }, { paths }) },
      'have GET /shop, but load() returns no such route',
    ],
    [
      { routes: giving({ routes: () => [get('/shop'), get('/b')] }, { paths }) },
      'GET /b is not in its paths',
    ],
    [
      { routes: giving({ routes: () => [get('/shop', 'editor')] }, { paths }) },
      'has the access "editor"',
    ],
    [
      { screens: giving({ screens: [{ ...orders, access: 'editor' }] }) },
      'has the access "editor"',
    ],
    [
      { queues: { ship: giving({ queues: {} }) } },
      'for the queue "ship", which that load() does not return',
    ],
    [{ queues: { ship: giving({ queues: { ship: { step() {} } } }) } }, 'so needs task: true'],
    [
      { queues: { ship: giving({ queues: { ship() {} } }, { task: true }) } },
      'must not have task: true',
    ],
    [{ signInLinks: giving({}), missingSettings: giving({}) }, 'does not return', 2],
  ])(
    'is reported by the status, while the rest of the site works (%#)',
    async (definition, message, count = 1) => {
      quietly()
      const site = siteWith(definition)
      await site.put('/', { title: 'Home' })
      const others = ['/schema', '/openapi.json', '/session'].map((path) => site.api('GET', path))
      expect([
        await problemsOf(site),
        await site.text('/'),
        (await Promise.all(others)).map(({ status }) => status),
      ]).toEqual([Array(count).fill(expect.stringContaining(message)), 'Home|', [200, 200, 200]])
    },
  )

  it('is warned of at the first request under flexedge dev', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const migrations = giving({ migrations: [STEP, []] }, { steps: 1 })
    quietly()
    await siteWith({ migrations }, { FLEXEDGE_DEV: 'true' }).status('/')
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/"shop".*steps: 1, but load\(\) returns 2/)],
    ])
  })

  it('is reported where a step was added and not counted', async () => {
    await siteWith({ migrations: [STEP] }).cron()
    const site = siteWith({ migrations: giving({ migrations: [STEP, []] }, { steps: 1 }) })
    expect(await problemsOf(site)).toEqual(['Its migrations say steps: 1, but load() returns 2'])
  })

  it('answers 503 with the cause, and keeps its jobs until it is fixed', async () => {
    quietly()
    const broken = siteWith({
      migrations: [STEP],
      routes: giving({ routes: () => [get('/shop', 'editor')] }, { paths }),
      queues: { ship: giving({}) },
    })
    const response = await broken.fetch('/shop')
    expect([response.status, (await response.json()).detail]).toEqual([
      503,
      expect.stringMatching(/The module "shop" is down.*has the access "editor"/),
    ])
    await broken.run(({ db, queue }) => db.write([queue('shop.ship').add('kept')]))
    expect((await broken.report()).failed).toEqual([])
    await siteWith({
      migrations: [STEP],
      queues: { ship: (text, { db }) => db.write([note(text)]) },
    }).cron()
    expect(await notes()).toEqual(['kept'])
  })
})

describe("a module's webhook", () => {
  it('can purge everything, once for each delivery', async () => {
    const site = moduleSite()
    await site.put('/', {})
    const deliver = async (purge) => {
      await site.text('/')
      const isNew = await site.run(({ db }) => db.writeOnce('d1', [], { purge }))
      return [isNew, await site.cacheStatus('/')]
    }
    await expect(deliver('all')).rejects.toThrow("a list of tags for purge, or 'everything'")
    expect([await deliver('everything'), await deliver('everything')]).toEqual([
      [true, 'fwd=miss'],
      [false, 'hit'],
    ])
  })

  it("is not GitHub's, which stays out of the list of modules, and offers a push to each onPush", async () => {
    const pushes = []
    const onPush = (push) => {
      pushes.push(push)
      return push.delivery === 'taken' ? 'ignored' : undefined
    }
    const site = moduleSite([{ name: 'github', onPush }], {}, { GITHUB_WEBHOOK_SECRET: 'x' })
    async function send(
      delivery,
      body = '{"ref":"refs/heads/main","repository":{"full_name":"a/b"}}',
    ) {
      const headers = {
        'X-GitHub-Event': 'push',
        'X-GitHub-Delivery': delivery,
        'X-Hub-Signature-256': await sign('x', body),
      }
      const response = await site.fetch('/webhooks/github', { method: 'POST', headers, body })
      return (await response.json()).result ?? response.status
    }
    expect([
      await send('taken'),
      await send('left'),
      await send('a', '{'),
      await send('b', '{}'),
    ]).toEqual(['ignored', 'queued', 400, 422])
    expect([pushes, (await site.report()).modules]).toEqual([
      ['taken', 'left'].map((delivery) => ({
        repository: 'a/b',
        ref: 'refs/heads/main',
        delivery,
      })),
      [{ name: 'github', problems: [] }],
    ])
  })
})
