import fc from 'fast-check'
import { createWorker, defineTemplate, field, html } from 'flexedge'
import { expect, it, vi } from 'vitest'
import { fromWallClock, toWallClock } from '../../src/core/utils/zones.ts'
import { settle } from '../support/background.ts'
import { startSite } from '../support/site.ts'

const fields = {
  at: field.datetime(),
  day: field.date(),
  categories: field.pages(),
  all: field.pages(),
}
const HOUR = 3_600_000

/** `?db=` is answered by the database, and `?memory=` by a list. */
const page = defineTemplate({
  name: 'page',
  fields,
  query: ['db', 'memory', 'count', 'today'],
  async load({ fields }, ctx) {
    const [how, selector] = [...ctx.query][0] ?? []
    if (how === 'count') return ctx.count(selector)
    if (how === 'today') return ctx.today
    return how && (how === 'db' ? await ctx.find(selector) : fields.all.find(selector)).implode(' ')
  },
  render: ({ fields: { day, at } }, ctx, found) =>
    found ?? html`${day} ${ctx.formatDate(day)} ${ctx.formatDate(at)}`,
})

async function start(now, pages, timeZone = 'America/New_York') {
  let time = Date.parse(now)
  vi.spyOn(Date, 'now').mockImplementation(() => time)
  const site = startSite({ templates: [page], timeZone })
  await site.import([
    { path: '/', fields: { all: Object.keys(pages).map((name) => `/${name}/`) } },
    ...Object.entries(pages).map(([name, { status, access, ...fields }]) => ({
      path: `/${name}/`,
      title: name,
      status,
      access,
      fields,
    })),
  ])
  const ask = async (how, selector) => {
    const response = await site.fetch(`/?${new URLSearchParams({ [how]: selector })}`)
    return [await response.text(), Number(/\d+/.exec(response.headers.get('CDN-Cache-Control')))]
  }
  async function both(selector) {
    const found = await ask('db', selector)
    expect(await ask('memory', selector), selector).toEqual(found)
    return found
  }
  return {
    ...site,
    ask,
    both,
    find: async (selector) => (await both(selector))[0],
    advance: (ms) => {
      time += ms
    },
  }
}

it("counts days in the site's zone, also those of 23 and 25 hours", async () => {
  const site = await start('2026-06-01T12:00Z', {
    evening: { at: '2026-03-21T00:30Z' },
    local: { at: '2026-03-20T20:30' },
    bare: { at: '2026-03-20' },
    afterShort: { at: '2026-03-09T04:30Z' },
    endOfLong: { at: '2026-11-02T04:30Z' },
  })
  expect((await site.read('/local/')).fields.at).toBe('2026-03-20T20:30')
  const cases = {
    'at=2026-03-20': 'evening local bare',
    'at=2026-03-21': '',
    'at=2026-03-08|2026-11-01': 'endOfLong',
    'at>=2026-03-21': 'endOfLong',
    'at="2026-03-20 20:30"': 'evening local',
    'at=2026-03-21T00:30Z': 'evening local',
    [`at=${Date.parse('2026-03-21T00:30Z') / 1000}`]: 'evening local',
  }
  for (const [selector, expected] of Object.entries(cases))
    expect(await site.find(selector), selector).toBe(expected)
})

it('reads a stored time in a zone that the site gets later, for selectors too', async () => {
  await start('2026-06-01T12:00Z', { a: { at: '2026-03-20T20:30' } }, 'UTC')
  const site = startSite({ templates: [page], timeZone: 'America/New_York' })
  await site.cron()
  await settle()
  for (const how of ['db', 'memory'])
    expect(await site.text(`/?${how}=at=2026-03-21T00:30Z`)).toBe('a')
})

it('takes the present as ProcessWire does', async () => {
  // 20 March, 20:30 in New York.
  const site = await start('2026-03-21T00:30Z', {
    a: { at: '2026-03-06T20:00', day: '2026-02-20' },
    b: { at: '2026-03-13T21:00', day: '2026-03-19' },
    c: { at: '2026-03-20T09:00', day: '2026-03-20' },
    d: { at: '2026-03-20T22:00', day: '2026-03-21' },
  })
  const cases = {
    'at=today': 'c d',
    'at>now': 'd',
    'at>NOW, at<tomorrow': 'd',
    'at>-1 week': 'b c d',
    'at>"1 week ago"': 'b c d',
    'at>-2 weeks': 'b c d',
    'at>-2 weeks -31 minutes': 'a b c d',
    'at>+1 hour': 'd',
    'at>+2hours': '',
    'at=today -1 week': 'b',
    'at<yesterday': 'a b',
    'day=today': 'c',
    'day=now': 'c',
    'day>=now': 'c d',
    'day=tomorrow|yesterday': 'b d',
    'day=last month': 'a',
    'day=2026-03-21T00:30Z': 'c',
  }
  for (const [selector, expected] of Object.entries(cases))
    expect(await site.find(selector), selector).toBe(expected)
  for (const value of [
    'soon',
    '2026',
    '20260320',
    '-1 fortnights!',
    '1 constructor',
    'today today-',
  ])
    expect(
      (await site.api('GET', `/pages?selector=${encodeURIComponent(`at>${value}`)}`)).status,
      value,
    ).toBe(400)
})

it('keeps a page until the passing of time can change its answer', async () => {
  const site = await start('2026-06-10T12:00-04:00', {
    soon: { at: '2026-06-10T14:00', day: '2026-06-10' },
    lastWeek: { at: '2026-06-03T13:00' },
  })
  expect(await site.both('at>now')).toEqual(['soon', 2 * 3600])
  expect(await site.both('at>-1 week')).toEqual(['soon lastWeek', 3600])
  expect(await site.both('at>=today')).toEqual(['soon', 12 * 3600])
  expect(await site.both('day>=+3 hours')).toEqual(['soon', 9 * 3600])
  expect(await site.both('at>2026-06-10')).toEqual(['soon', 24 * 3600])
  expect([await site.ask('count', 'at>now'), await site.ask('today', '')]).toEqual([
    ['1', 2 * 3600],
    ['2026-06-10', 12 * 3600],
  ])
  site.advance(2 * HOUR - 1000)
  expect(await site.both('at>now')).toEqual(['soon', 1])
  site.advance(2000)
  expect(await site.both('at>now')).toEqual(['', 10 * 3600 - 1])
})

it('tells nothing by its lifetime of dates that visitors may not know', async () => {
  const site = await start('2026-06-10T12:00-04:00', {
    draft: { at: '2026-06-10T13:00', status: 'unpublished' },
    secret: { at: '2026-06-10T14:00', access: ['editor'] },
  })
  expect(await site.both('at>now')).toEqual(['', 12 * 3600])
})

it('keeps it briefly while the clocks change between the present and its limit', async () => {
  const site = await start('2026-03-08T01:50-05:00', { a: { at: '2026-03-01T02:30' } })
  expect(await site.both('at>-1 week')).toEqual(['a', 600])
})

it('has days that are the same in every zone', async () => {
  const site = await start(
    '2026-06-10T12:00Z',
    { a: { day: '2026-03-01', at: '2026-03-01T02:00Z' } },
    'Pacific/Honolulu',
  )
  expect(await site.text('/a/')).toBe('2026-03-01 March 1, 2026 February 28, 2026')
  for (const day of ['2026-02-30', '2026-03-01T00:00Z', '1.3.2026'])
    expect((await site.api('PATCH', '/pages/a/', { fields: { day } })).status, day).toBe(422)
  expect(() => createWorker({ templates: [], timeZone: 'New York' })).toThrow(
    /no time zone "New York"/,
  )
})

it('turns wall-clock times back into their timestamps', () => {
  const zones = fc.constantFrom(
    'America/New_York',
    'Asia/Kathmandu',
    'Australia/Lord_Howe',
    'America/Santiago',
    'Pacific/Kiritimati',
    'Europe/London',
  )
  fc.assert(
    fc.property(zones, fc.integer({ min: 0, max: 2_000_000 }), (zone, quarters) => {
      const time = quarters * 900_000
      const wall = toWallClock(time, zone)
      expect(new Date(wall).toISOString().slice(0, 19).replace('T', ' ')).toBe(
        new Date(time).toLocaleString('sv', { timeZone: zone }),
      )
      expect(toWallClock(fromWallClock(wall, zone), zone)).toBe(wall)
    }),
  )
  // Skipped, and shown twice.
  expect(
    ['2026-03-08T02:30Z', '2026-11-01T01:30Z'].map((wall) =>
      new Date(fromWallClock(Date.parse(wall), 'America/New_York')).toISOString(),
    ),
  ).toEqual(['2026-03-08T07:30:00.000Z', '2026-11-01T05:30:00.000Z'])
})

it('finds the same by categories.name!=x as by categories!=x', async () => {
  const site = await start('2026-06-10T12:00Z', {
    x: {},
    y: {},
    both: { categories: ['/x/', '/y/'] },
    other: { categories: ['/y/'] },
  })
  for (const name of ['categories', 'categories.name'])
    expect(await site.find(`parent=/, ${name}!=x`)).toBe('x y other')
})
