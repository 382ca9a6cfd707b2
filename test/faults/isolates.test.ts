import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { expect, it, onTestFinished } from 'vitest'
import { Inspector } from '../../bench/inspector.ts'
import { limits } from '../../src/core/config/limits.ts'
import { bundle, clientOf, workerOptions } from '../support/runtime.ts'

/** Cold isolates, by default of the example site, on one empty database, each with a socket of its own. */
async function isolates(count, entry = 'site/index.ts', bindings = {}) {
  const script = bundle(entry)
  const workers = Array.from({ length: count }, (_, index) =>
    workerOptions(script, {
      name: `w${index}`,
      bindings,
      unsafeDirectSockets: [{ host: '127.0.0.1' }],
    }),
  )
  const runtime = new Miniflare(convertV4MiniflareOptions({ inspectorPort: 0, workers }))
  onTestFinished(() => runtime.dispose())
  return {
    runtime,
    sites: await Promise.all(
      workers.map(async ({ name }) => clientOf((await runtime.unsafeGetDirectURL(name)).origin)),
    ),
  }
}

it('starts four isolates on an empty database at once', async () => {
  const { sites } = await isolates(4)
  const answers = await Promise.all(
    sites.map((site) => site.api('PUT', '/pages/', { template: 'page', title: 'Home' })),
  )
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201])
})

it('migrates two modules once while six isolates race', async () => {
  const { sites } = await isolates(6, 'test/support/module-site.ts', { VERSION: 2 })
  const query =
    'SELECT module || version AS step, (SELECT count(*) FROM keys, shop_history) AS rows FROM module_migrations ORDER BY 1'
  const statuses = await Promise.all(
    sites.map(async (site) => (await site.api('GET', '/status')).json()),
  )
  expect(statuses.map(({ modules }) => modules.flatMap(({ problems }) => problems))).toEqual(
    sites.map(() => []),
  )
  expect(await (await sites[0].api('POST', '/sql', query)).json()).toEqual(
    ['keys1', 'shop1', 'shop2'].map((step) => ({ step, rows: 0 })),
  )
})

it("answers after a cold isolate's first request was aborted, at whichever point", async () => {
  const { sites } = await isolates(8)
  for (const [delay, { origin }] of sites.entries()) {
    const socket = connect(new URL(origin).port, '127.0.0.1')
    await new Promise((sent) =>
      socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n', () => setTimeout(sent, delay * 2)),
    )
    socket.resetAndDestroy()
    expect((await fetch(origin, { signal: AbortSignal.timeout(20_000) })).status).toBe(404)
  }
})

it('stays within its memory through 100,000 different URLs and queries', async () => {
  const {
    runtime,
    sites: [site],
  } = await isolates(1)
  await site.api('POST', '/import', readFileSync('site/content.json'))
  const inspector = await Inspector.open(await runtime.getInspectorURL(), 'w0')
  onTestFinished(() => inspector.close())
  const kinds = [
    (n) => `/about/?utm=${n}`,
    (n) => `/About?x=${n}`,
    (n) => `/about/?fbclid=${n}`,
    (n) => `/no-${n}/`,
    (n) => `/search/?q=oak+${n}`,
  ]
  const statuses = new Set()
  let sent = 0
  async function heldAfter(total) {
    const client = async () => {
      while (sent < total) {
        const response = await fetch(site.origin + kinds[sent % kinds.length](sent++), {
          redirect: 'manual',
          headers: { 'Accept-Encoding': 'identity' },
        })
        await response.arrayBuffer()
        statuses.add(response.status)
      }
    }
    await Promise.all([client(), client(), client(), client()])
    return inspector.liveBytes()
  }

  const [early, late] = [await heldAfter(25_000), await heldAfter(100_000)]
  const { memory } = await (await site.api('GET', '/status')).json()
  expect(statuses).toEqual(new Set([200, 301, 404]))
  expect([memory.bytes > limits.memoryBytes * 0.9, memory.bytes <= limits.memoryBytes]).toEqual([
    true,
    true,
  ])
  expect(late).toBeLessThan(Math.min(early * 1.15, 2 * limits.memoryBytes))
})
