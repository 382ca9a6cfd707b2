import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineRegion, defineTemplate, field, html } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/plugins'
import { afterEach, expect, it, vi } from 'vitest'
import { timing } from '../../src/serve/cache/timing.ts'
import { settle } from '../support/background.ts'
import { simulatedClock } from '../support/clock.ts'
import { modelCdn } from '../support/model-cdn.ts'
import { item, startSite } from '../support/site.ts'
import { clearStorage } from '../support/snapshots.ts'

const NAMES = ['a', 'b', 'c']
const STEPS = 220
const realTiming = { ...timing }
afterEach(() => Object.assign(timing, realTiming))

/** Every page shows its own title, and through the menu that of /a/. A title is a name and a version. */
function siteDefinition(chance) {
  const menu = defineRegion('menu', field.flex({ renderer: menuRenderer, items: [menuLink] }))
  const page = defineTemplate({
    name: 'page',
    regions: { menu },
    load: () => chance(0.4) && scheduler.wait(chance() * 12_000),
    render: (page, ctx) =>
      html`${page.title} ${ctx.regions.menu.render()}${chance(0.15) && scheduler.wait(chance() * 5000)}`,
  })
  return { templates: [page] }
}

/** Runs random traffic against two isolates behind a model CDN, and gives each breach of the promise. */
async function simulate(seed) {
  const lots = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 10_000 })
  let drawn = 0
  const chance = (odds) => (odds ? chance() < odds : lots[drawn++ % lots.length] / 10_000)
  const pick = (list) => list[Math.floor(chance() * list.length)]

  const isolates = [0, 1].map(() => startSite(siteDefinition(chance), { DOCUMENTS: undefined }))
  await isolates[0].import([
    { path: '/' },
    ...NAMES.map((name) => ({ path: `/${name}/`, title: `${name}@1` })),
    {
      path: '/_menu/',
      template: '_menu',
      fields: { content: [item('menu-link', 0, { page: '/a/' })] },
    },
  ])

  const inFlight = new Set()
  const clock = simulatedClock(async () => {
    do {
      await Promise.all(inFlight)
      await new Promise((wake) => setTimeout(wake, 0))
    } while (inFlight.size > 0)
  })
  const cdn = modelCdn({ transit: () => clock.wait(chance() * 400) })
  cdn.fault = () => {
    if (chance(0.1)) throw new Error('The purge timed out')
    return (
      chance(0.2) && { success: false, errors: [{ code: 0, message: 'throttled by a neighbour' }] }
    )
  }
  for (const isolate of isolates) {
    isolate.execution.cache = cdn
    isolate.d1.before = async (call) => {
      await clock.wait(chance() * 40)
      call.flight = Promise.withResolvers()
      inFlight.add(call.flight.promise)
    }
    isolate.d1.landed = ({ flight }) => inFlight.delete(flight.promise) && flight.resolve()
    isolate.d1.after = () => clock.wait(chance() * (chance(0.05) ? 1500 : 40))
  }

  const writes = []
  const breaches = []
  const seen = { reads: 0, memoryHits: 0, cdnHits: 0 }
  const versions = { a: 1, b: 1, c: 1 }
  const writing = new Set()
  const overtaken = (body) =>
    Array.from(body.matchAll(/(\w)@(\d+)/g)).flatMap(([, name, version]) =>
      writes.filter((write) => write.name === name && write.version > Number(version)),
    )

  async function write(isolate, name) {
    if (writing.has(name)) return
    writing.add(name)
    const version = ++versions[name]
    const response = await isolate.api('PUT', `/pages/${name}/`, {
      template: 'page',
      title: `${name}@${version}`,
    })
    expect(response.status).toBe(200)
    writes.push({ name, version, isolate, at: Date.now() })
    writing.delete(name)
  }

  async function readAt(isolate, path) {
    const began = Date.now()
    const answered = writes.slice()
    const response = await isolate.fetch(path)
    const body = await response.text()
    expect(response.status).toBe(200)
    seen.reads++
    if (response.headers.get('Cache-Status').includes('hit')) seen.memoryHits++
    for (const write of overtaken(body).filter((each) => answered.includes(each))) {
      if (write.isolate === isolate)
        breaches.push(`the writing isolate served an old ${write.name}`)
      else if (began - write.at > 1000)
        breaches.push(`another isolate served an old ${write.name} after a second`)
    }
    return new Response(body, response)
  }

  async function inspectCdn() {
    const { oldest, head } = await env.DB.prepare(
      "SELECT (SELECT min(seq) FROM outbox WHERE lane = 'purge') AS oldest, (SELECT max(seq) FROM changes) AS head",
    ).first()
    for (const write of writes) write.seq ??= head
    for (const { body } of cdn.entries.values()) {
      for (const write of overtaken(body).filter(({ seq }) => oldest === null || seq < oldest)) {
        breaches.push(`the CDN holds an old ${write.name} after its purge`)
      }
    }
  }

  const traffic = []
  for (let step = 0; step < STEPS; step++) {
    const isolate = pick(isolates)
    const path = `/${pick(NAMES)}/`
    const visit = (url) =>
      cdn.fetch(url, (each) => readAt(isolate, each)).then(({ hit }) => hit && seen.cdnHits++)
    if (chance(0.15)) traffic.push(write(isolate, pick(NAMES)))
    else if (chance(0.02)) traffic.push(isolate.cron())
    else if (chance(0.3)) traffic.push(readAt(isolate, path))
    else traffic.push(visit(chance(0.5) ? path : `${path}?utm=${step}`))
    await clock.run(Math.round(chance() * (chance(0.1) ? 4000 : 300)))
    await inspectCdn()
  }
  for (let minute = 0; minute < 8; minute++) {
    traffic.push(isolates[0].cron())
    await clock.run(60_000)
  }
  await Promise.all([...traffic, settle()])
  await inspectCdn()
  const pending = await env.DB.prepare(
    "SELECT count(*) AS n FROM outbox WHERE lane = 'purge'",
  ).first('n')
  return {
    breaches: [...new Set(breaches)],
    pending,
    throttled: cdn.throttled,
    writes: writes.length,
    ...seen,
  }
}

const SEEDS = [1, 2, 3, 4]

it.each(SEEDS)('keeps the promise under random traffic and faults (seed %i)', async (seed) => {
  const result = await simulate(seed)
  expect(result).toMatchObject({ breaches: [], pending: 0, throttled: 0 })
  expect(Math.min(result.writes, result.memoryHits, result.cdnHits)).toBeGreaterThan(5)
})

it.each([
  ['the purge does not wait', { purgeDelay: 0 }, 'the CDN holds an old'],
  [
    'slow renders are offered to the CDN',
    { offer: Number.POSITIVE_INFINITY },
    'the CDN holds an old',
  ],
  ['memory is trusted too long', { trust: 5000 }, 'another isolate served an old'],
])('finds a breach when %s', async (_name, weakened, breach) => {
  Object.assign(timing, weakened)
  // Which seed meets the breach changes with the number of queries that a request makes.
  let found = ''
  for (const seed of SEEDS) {
    found = (await simulate(seed)).breaches.join()
    if (found.includes(breach)) break
    vi.restoreAllMocks()
    await clearStorage()
  }
  expect(found).toContain(breach)
})
