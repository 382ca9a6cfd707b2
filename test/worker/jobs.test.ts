import { env } from 'cloudflare:workers'
import { defineBlock, defineField, defineTemplate, field } from 'flexedge'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { club, paragraph, startClub } from '../support/club.ts'
import { block, copiesInKv, failing, startSite } from '../support/site.ts'

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const indexedText = async () =>
  (await env.DB.prepare('SELECT group_concat(body) AS text FROM texts').first('text')) ?? ''

const toIndex = ({ lanes }) => lanes.find(({ name }) => name === 'index').pending

describe('after a deploy', () => {
  const pages = [
    { path: '/paid/', fields: { content: [block('gate'), paragraph('swordfish', 1)] } },
  ]
  const oldCode = { blocks: [defineBlock({ name: 'gate' })] }

  it('the jobs that an old isolate did with old code are done again', async () => {
    const old = await club(pages, oldCode)
    const fresh = startClub()
    let isFirst = true
    fresh.d1.after = async ({ sql }) => {
      if (!isFirst || !/INTO outbox/.test(sql)) return
      isFirst = false
      await old.cron()
    }
    await fresh.text('/')
    await settle()
    expect([isFirst, await fresh.search('swordfish')]).toEqual([false, '0'])
    await fresh.cron()
    expect((await indexedText()) + (await copiesInKv())).not.toContain('swordfish')
  })

  it('so is a copy that an old isolate makes late, or has in hand as the jobs are queued', async () => {
    const old = await club(pages, oldCode)
    const fresh = startClub()
    await fresh.cron()
    await env.DB.prepare(
      "INSERT INTO outbox SELECT 'copy', 'keep /paid/', max(seq) FROM changes",
    ).run()
    old.d1.before = async ({ sql }) => {
      if (/DELETE FROM outbox WHERE lane = \?/.test(sql)) await fresh.cron()
    }
    await old.call('POST', '/purge', { everything: true })
    await fresh.cron()
    expect(await copiesInKv()).not.toContain('swordfish')
  })

  it('a url field that has become a page field blocks neither the index nor a save', async () => {
    const withLink = (link) =>
      startSite({ templates: [defineTemplate({ name: 'page', fields: { link } })] })
    await withLink(field.url()).import([
      { path: '/', fields: { link: '/downloads/terms.pdf' } },
      { path: '/a/', fields: { link: '/' } },
    ])
    const site = withLink(field.page({ templates: ['page'] }))
    await site.cron()
    const report = await site.report()
    expect([toIndex(report), report.lastError]).toEqual([0, null])
    expect([
      await site.patch('/', { title: 'Saved' }),
      await site.patch('/a/', { title: 'Saved' }),
    ]).toMatchObject([{ fields: { link: '/downloads/terms.pdf' } }, { fields: { link: 1 } }])
  })
})

describe('a page that cannot be indexed', () => {
  const siteWith = (read) => {
    const note = defineField({ type: 'note', schema: v.string(), read })
    return startSite(
      {
        templates: [defineTemplate({ name: 'page', fields: { note: note({ searchable: true }) } })],
      },
      { DOCUMENTS: undefined },
    )
  }
  const pages = [
    { path: '/' },
    ...many(60, (index) => ({
      path: `/p${index}/`,
      fields: { note: index === 37 ? 'poison' : 'fine' },
    })),
  ]

  it.each([
    [
      "the site's code throws",
      (note) => (note === 'poison' ? JSON.parse('!') : `new${note}`),
      undefined,
    ],
    [
      'D1 refuses its rows',
      (note) => `new${note}`,
      ({ statements }) =>
        /newpoison/.test(JSON.stringify(statements)) ? failing('SQLITE_TOOBIG')() : undefined,
    ],
  ])('because %s is set aside and shown, while the others go on', async (_name, read, fault) => {
    const clock = skippingClock()
    await siteWith(String).import(pages)
    const site = siteWith(read)
    site.d1.before = fault
    await site.call('POST', '/reindex')
    await site.cron()
    const report = await site.report()
    const { failed, lastError } = report
    expect([toIndex(report), failed, lastError.lane]).toEqual([
      0,
      [expect.objectContaining({ lane: 'index', page: '/p37/', message: lastError.message })],
      'index',
    ])
    expect((await indexedText()).match(/newfine/g)).toHaveLength(59)

    const fixed = siteWith((note) => `new${note}`)
    await fixed.cron()
    expect((await fixed.report()).failed).toHaveLength(1)
    clock.advance(120_000)
    await fixed.cron()
    expect([(await fixed.report()).failed, await indexedText()]).toEqual([
      [],
      expect.stringContaining('newpoison'),
    ])
  })

  it('is still saved, and its old text is no longer found', async () => {
    const site = siteWith((note) => (note === 'poison' ? JSON.parse('!') : note))
    await site.put('/', { fields: { note: 'fine' } })
    await site.patch('/', { fields: { note: 'poison' } })
    expect([await indexedText(), (await site.report()).failed]).toMatchObject(['', [{ page: '/' }]])
  })
})

describe('KV', () => {
  /** Real KV, whose writes fail as they do past the free plan's quota. */
  function rationed() {
    const kv = {
      refuses: () => false,
      puts: 0,
      get: (...args) => env.DOCUMENTS.get(...args),
      delete: (name) => env.DOCUMENTS.delete(name),
      async put(name, value) {
        kv.puts++
        const message = kv.refuses(name)
        if (message) throw new Error(message)
        await env.DOCUMENTS.put(name, value)
      },
    }
    return kv
  }
  const QUOTA = () => 'KV put() limit exceeded for the day.'

  it('without writes left costs cron a few rows a minute, and catches up afterwards', async () => {
    const clock = skippingClock()
    const kv = Object.assign(rationed(), { refuses: QUOTA })
    const site = await club(
      many(400, (index) => ({ path: `/p${index}/` })),
      {},
      { DOCUMENTS: kv },
    )
    kv.puts = 0
    const calls = await site.calls(async () => {
      for (let minute = 0; minute < 10; minute++)
        await site.cron().then(() => clock.advance(60_000))
    })
    expect(kv.puts).toBeLessThanOrEqual(30)
    expect(calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0) / 10).toBeLessThan(200)
    kv.refuses = () => false
    await site.cron()
    expect([(await site.report()).pending, (await env.DOCUMENTS.list()).keys.length]).toEqual([
      0, 405,
    ])
  })

  it('without writes left still loses the text of a branch that is restricted', async () => {
    skippingClock()
    const kv = rationed()
    const site = await club(
      [
        { path: '/z/' },
        ...many(20, (index) => ({ path: `/z/p${index}/`, fields: { note: 'swordfish' } })),
      ],
      {},
      { DOCUMENTS: kv },
    )
    kv.refuses = QUOTA
    await site.import(many(10, (index) => ({ path: `/backlog${index}/` })))
    await site.patch('/z/', { access: ['member'] })
    await site.cron()
    expect(await copiesInKv()).not.toContain('swordfish')
    kv.refuses = () => false
    await site.cron()
    expect(await env.DOCUMENTS.get('page:/z/p0/')).toContain('/z/p0/')
  })

  it('that refuses one page gets the others, and that one is set aside', async () => {
    const kv = Object.assign(rationed(), {
      refuses: (name) => name === 'page:/a/' && 'KV PUT failed: 400',
    })
    const site = await club([{ path: '/a/' }, { path: '/b/' }], {}, { DOCUMENTS: kv })
    expect(await site.report()).toMatchObject({
      pending: 0,
      failed: [{ lane: 'copy', page: '/a/' }],
    })
    expect(await env.DOCUMENTS.get('page:/b/')).not.toBeNull()
  })
})
