import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineRegion, defineTemplate, field, html, raw } from 'flexedge'
import { menuLink, menuRenderer } from 'flexedge/uikit'
import { afterEach, expect, it, vi } from 'vitest'
import { Memory } from '../../src/serve/cache/memory.ts'
import { Results } from '../../src/serve/cache/results.ts'
import { timing } from '../../src/serve/cache/timing.ts'
import { settle } from '../support/background.ts'
import { simulatedClock } from '../support/clock.ts'
import { modelCdn } from '../support/model-cdn.ts'
import { block, startSite } from '../support/site.ts'
import { clearStorage } from '../support/snapshots.ts'

const NAMES = ['a', 'b', 'c']
const STEPS = 220
const TRANSIT = 400
const realTiming = { ...timing }
afterEach(() => Object.assign(timing, realTiming))

const POSTS = 10
/** These never change, so that the list has its page numbers. */
const OLD_POSTS = 5
const OUT = 'template=post, date<=now'
const isOut = (now) => (post) => post.status === 'published' && post.date <= now

/** What each kind of list prints, and what that should be for some posts at a moment. */
const LISTS = {
  archive: {
    async load(ctx) {
      const { total, pages } = await ctx.paginate(`${OUT}, sort=-date, limit=2`)
      return [total, pages.implode(' ', '{name}')]
    },
    expected(posts, now, pageNumber) {
      const out = posts.filter(isOut(now)).sort((a, b) => b.date - a.date)
      const shown = out.slice(2 * pageNumber - 2, 2 * pageNumber)
      return [out.length, shown.map(({ name }) => name).join(' ')]
    },
  },
  facets: {
    async load(ctx) {
      const { color, maker } = await ctx.facets(OUT, ['color', 'maker'])
      // The label is the title of /b/, and is checked as titles are.
      return [color.map(({ value, count }) => value.repeat(count)).sort(), maker[0].label]
    },
    expected(posts, now) {
      const byColor = Map.groupBy(posts.filter(isOut(now)), ({ color }) => color)
      return [Array.from(byColor, ([color, { length }]) => color.repeat(length)).sort()]
    },
  },
  search: {
    load: async (ctx) => [(await ctx.search('kiwi', { within: OUT })).total],
    expected: (posts, now) => [
      posts.filter(isOut(now)).filter(({ title }) => title === 'Kiwi').length,
    ],
  },
}
const LIST_PATHS = ['kept', 'live'].flatMap((template) =>
  ['archive/', 'archive/page2', 'archive/page3', 'facets/', 'search/'].map(
    (rest) => `/${template}-${rest}`,
  ),
)

const postPage = ({ name, title, status, date, color }) => ({
  path: `/${name}/`,
  template: 'post',
  title,
  status,
  fields: { date: new Date(date).toISOString(), color, maker: '/b/' },
})

/** Every page shows its own title, and through the menu that of /a/. A title is a name and a version. */
function siteDefinition(chance) {
  const menu = defineRegion('menu', field.blocks({ renderer: menuRenderer, blocks: [menuLink] }))
  const page = defineTemplate({
    name: 'page',
    regions: { menu },
    load: () => chance(0.4) && scheduler.wait(chance() * 12_000),
    render: (page, ctx) =>
      html`${page.title} ${ctx.regions.menu.render()}${chance(0.15) && scheduler.wait(chance() * 5000)}`,
  })
  const post = defineTemplate({
    name: 'post',
    fields: { date: field.datetime(), color: field.text(), maker: field.page() },
    render: ({ title }) => title,
  })
  const kept = defineTemplate({
    name: 'kept',
    paginated: true,
    async load({ title }, ctx) {
      if (chance(0.2)) await scheduler.wait(chance() * 3000)
      return [title, ctx.pageNumber, await LISTS[title].load(ctx)]
    },
    render: (_page, _ctx, data) => raw(JSON.stringify(data)),
  })
  return { templates: [page, post, kept, defineTemplate({ ...kept, name: 'live', cache: false })] }
}

/** Runs random traffic against two isolates behind a model CDN, and gives each breach of the promise. */
async function simulate(seed, hasLists = false) {
  const lots = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 10_000 })
  let drawn = 0
  const chance = (odds) => (odds ? chance() < odds : lots[drawn++ % lots.length] / 10_000)
  const pick = (list) => list[Math.floor(chance() * list.length)]

  const somePost = (index, now) => ({
    name: `p${index}`,
    title: pick(['Kiwi', 'Kiwi', 'Plum']),
    status: index < OLD_POSTS || chance(0.8) ? 'published' : 'unpublished',
    // No two have the same.
    date: (Math.round(now / 1000 / POSTS) + pick([-1, 0, 1, 2])) * POSTS * 1000 + index * 1000,
    color: pick(['r', 'g', 'b']),
  })
  /** All posts, after each write to one of them. */
  const history = [
    Array.from({ length: hasLists ? POSTS : 0 }, (_, index) =>
      somePost(index, Date.UTC(index < OLD_POSTS ? 2026 : 2027, 0)),
    ),
  ]

  const isolates = [0, 1].map(() => startSite(siteDefinition(chance), { DOCUMENTS: undefined }))
  await isolates[0].import([
    { path: '/' },
    ...NAMES.map((name) => ({ path: `/${name}/`, title: `${name}@1` })),
    {
      path: '/_menu/',
      template: '_menu',
      fields: { content: [block('menu-link', 0, { page: '/a/' })] },
    },
    ...history[0].map(postPage),
    ...(hasLists ? ['kept', 'live'] : []).flatMap((template) =>
      Object.keys(LISTS).map((title) => ({ path: `/${template}-${title}/`, template, title })),
    ),
  ])

  const inFlight = new Set()
  const clock = simulatedClock(async () => {
    do {
      await Promise.all(inFlight)
      await new Promise((wake) => setTimeout(wake, 0))
    } while (inFlight.size > 0)
  })
  const cdn = modelCdn({ transit: () => clock.wait(chance() * TRANSIT) })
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
  const seen = { reads: 0, memoryHits: 0, cdnHits: 0, remembered: 0 }
  const versions = { a: 1, b: 1, c: 1, post: 0 }
  const writing = new Set()

  /** For each value of a list: the last version of the posts for which it was right at some moment since `from`. */
  function postVersionsIn(body, from) {
    if (!body.startsWith('[')) return []
    const [kind, pageNumber, values] = JSON.parse(body)
    const { expected } = LISTS[kind]
    return expected([], 0, 1).map((_, index) => {
      const isRight = (posts, now) =>
        `${expected(posts, now, pageNumber)[index]}` === `${values[index]}`
      const version = history.findLastIndex((posts) =>
        [from, ...posts.map(({ date }) => date)].some(
          (now) => now >= from && now <= Date.now() && isRight(posts, now),
        ),
      )
      if (version < 0) breaches.push(`a list is right for no version of the posts`)
      return ['post', version]
    })
  }
  const overtaken = (body, from) =>
    [
      ...Array.from(body.matchAll(/(\w)@(\d+)/g), (match) => match.slice(1)),
      ...postVersionsIn(body, from),
    ].flatMap(([name, version]) =>
      writes.filter((write) => write.name === name && write.version > Number(version)),
    )

  function changedPost() {
    const index = OLD_POSTS + Math.floor(chance() * (POSTS - OLD_POSTS))
    history.push(history.at(-1).with(index, somePost(index, Date.now())))
    return postPage(history.at(-1)[index])
  }

  async function write(isolate, name) {
    if (writing.has(name)) return
    writing.add(name)
    const version = ++versions[name]
    const { path, ...page } =
      name === 'post'
        ? changedPost()
        : { path: `/${name}/`, template: 'page', title: `${name}@${version}` }
    const response = await isolate.api('PUT', `/pages${path}`, page)
    expect(response.status).toBe(200)
    writes.push({ name, version, isolate, at: Date.now() })
    writing.delete(name)
    // Just now, the other isolate is least likely to have read the log.
    if (name === 'post') await readAt(isolates[1 - isolates.indexOf(isolate)], '/live-facets/')
  }

  async function readAt(isolate, path) {
    const began = Date.now()
    const answered = writes.slice()
    const response = await isolate.fetch(path)
    const body = await response.text()
    expect(response.status).toBe(200)
    seen.reads++
    if (response.headers.get('Cache-Status').includes('hit')) seen.memoryHits++
    for (const write of overtaken(body, began).filter((each) => answered.includes(each))) {
      if (path.startsWith('/live-')) breaches.push(`an uncached render showed an old ${write.name}`)
      else if (write.isolate === isolate)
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
    for (const { body, expiresAt } of cdn.entries.values()) {
      if (expiresAt <= Date.now()) continue
      // Its lifetime is in whole seconds, and began when it arrived.
      for (const write of overtaken(body, Date.now() - TRANSIT - 1000).filter(
        ({ seq }) => oldest === null || seq < oldest,
      )) {
        breaches.push(`the CDN holds an old ${write.name} after its purge`)
      }
    }
  }

  const { get } = Results.prototype
  vi.spyOn(Results.prototype, 'get').mockImplementation(function (key) {
    const result = get.call(this, key)
    seen.remembered += result !== undefined
    return result
  })

  const traffic = []
  for (let step = 0; step < STEPS; step++) {
    const isolate = pick(isolates)
    const path = hasLists ? pick(LIST_PATHS) : `/${pick(NAMES)}/`
    const visit = (url) =>
      cdn.fetch(url, (each) => readAt(isolate, each)).then(({ hit }) => hit && seen.cdnHits++)
    if (chance(hasLists ? 0.1 : 0.15))
      traffic.push(write(isolate, pick(hasLists ? ['post', 'post', 'b', 'c'] : NAMES)))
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

/** `VITE_SEEDS=5,6,7` runs others. */
const SEEDS = import.meta.env.VITE_SEEDS?.split(',').map(Number) ?? [1, 2, 3, 4]

it.each(SEEDS)('keeps the promise under random traffic and faults (seed %i)', async (seed) => {
  const result = await simulate(seed)
  expect(result).toMatchObject({ breaches: [], pending: 0, throttled: 0 })
  expect(Math.min(result.writes, result.memoryHits, result.cdnHits)).toBeGreaterThan(5)
})

it.each(import.meta.env.VITE_SEEDS ? SEEDS : [9])(
  'keeps it for totals, page numbers, facets and dates that pass, and is exact without a cache (seed %i)',
  async (seed) => {
    const result = await simulate(seed, true)
    expect(result).toMatchObject({ breaches: [], pending: 0, throttled: 0 })
    expect(Math.min(result.writes, result.memoryHits, result.remembered)).toBeGreaterThan(5)
  },
)

/** Which seed meets a breach changes with the number of queries that a request makes. */
async function expectBreach(breach, weaken, hasLists) {
  let found = ''
  for (const seed of SEEDS) {
    weaken()
    found = (await simulate(seed, hasLists)).breaches.join()
    if (found.match(breach)) break
    vi.restoreAllMocks()
    await clearStorage()
  }
  expect(found).toMatch(breach)
}

it.each([
  ['the purge does not wait', { purgeDelay: 0 }, 'the CDN holds an old'],
  [
    'slow renders are offered to the CDN',
    { offer: Number.POSITIVE_INFINITY },
    'the CDN holds an old',
  ],
  ['memory is trusted too long', { trust: 5000 }, 'another isolate served an old'],
])('finds a breach when %s', (_name, weakened, breach) =>
  expectBreach(breach, () => Object.assign(timing, weakened)),
)

/** Has a method called with other arguments. */
const calledWith =
  ({ prototype }, name, change) =>
  () => {
    const method = prototype[name]
    vi.spyOn(prototype, name).mockImplementation(function (...given) {
      return method.apply(this, change(...given))
    })
  }
const keptFor = (changes) =>
  calledWith(Results, 'keep', (key, read, lifetime, sizeOf) => [
    key,
    read,
    { ...lifetime, ...changes },
    sizeOf,
  ])

it.each([
  [
    'a result is trusted before the log is read',
    calledWith(Memory, 'getResult', (key) => [key, 0]),
    'an uncached render showed an old',
  ],
  ['a result outlives a write', keptFor({ tags: [] }), 'served an old post'],
  ['a result outlives a date', keptFor({ until: undefined }), /an old post|right for no version/],
])('finds a breach when %s', (_name, weaken, breach) => expectBreach(breach, weaken, true))
