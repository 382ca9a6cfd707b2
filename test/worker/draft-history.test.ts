import { env } from 'cloudflare:workers'
import { describe, expect, it } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { rowsRead, saveDraft } from '../support/drafts.ts'
import { addChildren, block, coldExample } from '../support/site.ts'

const MINUTE = 60_000

async function start() {
  const clock = skippingClock()
  clock.advance(10 * MINUTE - (Date.now() % (10 * MINUTE)))
  const site = coldExample()
  await site.import([{ path: '/' }, { path: '/a/' }, { path: '/b/' }])
  const { id } = await site.read('/a/')
  const states = async () => (await site.call('GET', `/drafts/${id}/history`)).states
  return {
    site,
    clock,
    id,
    states,
    type: (summary) => saveDraft(site, '/a/', { fields: { summary } }),
    /** The oldest first. */
    kept: async () =>
      (
        await env.DB.prepare(
          "SELECT content ->> '$.fields.summary' AS text FROM draft_history ORDER BY id",
        ).all()
      ).results.map(({ text }) => text),
  }
}

describe('the history of a draft', () => {
  it('has each state that was replaced or discarded, and none of a refused save', async () => {
    const { site, id, type, kept, states } = await start()
    for (const text of ['a', 'ab', 'ab', 'abc']) await type(text)
    const content = { template: 'page', title: 'Late', fields: {} }
    expect(
      (
        await site.api('PUT', `/drafts/${id}`, {
          version: 'x',
          replaces: [null],
          baseRev: 1,
          content,
        })
      ).status,
    ).toBe(409)
    await site.call('DELETE', `/drafts/${id}`)
    expect(await kept()).toEqual(['a', 'ab', 'abc'])
    const [last] = await states()
    expect(last).toMatchObject({ author: 'API', precedesLoss: true })
    expect((await site.call('GET', `/drafts/${id}/history/${last.state}`)).fields.summary).toBe(
      'abc',
    )
    expect((await site.api('GET', `/drafts/${id + 1}/history/${last.state}`)).status).toBe(404)
  })

  it('thins out small steps, but not the last before a pause or before a loss', async () => {
    const { site, clock, type, kept } = await start()
    await type('before the pause')
    clock.advance(11 * MINUTE)
    await type('a small step')
    await type('a small step one two three four five')
    await saveDraft(site, '/a/', { fields: { summary: 'block', content: [block('ruler')] } })
    await saveDraft(site, '/a/', { fields: { summary: 'step', content: [] } })
    for (let count = 0; count < 55; count++) await type(`step ${count}`)
    const texts = await kept()
    expect(texts.slice(0, 4)).toEqual([
      'before the pause',
      'a small step one two three four five',
      'block',
      'step 4',
    ])
    expect(texts).toHaveLength(53)
  })

  it('marks the state before a block changes its type, though no word goes', async () => {
    const { site, states } = await start()
    for (const type of ['ruler', 'div'])
      await saveDraft(site, '/a/', { fields: { content: [block(type)] } })
    expect(await states()).toMatchObject([{ precedesLoss: true }])
  })

  it('writes few rows for a save', async () => {
    const { site, type } = await start()
    for (let count = 0; count < 53; count++) await type(`step ${count}`)
    const calls = await site.calls(() => type('last'))
    expect(calls.reduce((sum, { rowsWritten }) => sum + rowsWritten, 0)).toBe(5)
  })

  it('is bounded in number and in bytes, where the small steps go first', async () => {
    const { id, type, kept } = await start()
    await env.DB.prepare(
      `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 400)
       INSERT INTO draft_history SELECT i, ${id}, 0, ${Date.now()}, '', 1, json_object('fields', json_object('summary', i)) FROM n`,
    ).run()
    for (const text of ['a', 'b']) await type(text)
    expect([(await kept()).length, (await kept())[0]]).toEqual([300, 101])
    await env.DB.prepare('DELETE FROM draft_history WHERE id < 400').run()
    for (let count = 0; count < 13; count++) await type(`${'x'.repeat(1_000_000)} ${count}`)
    expect([(await kept()).length, (await kept())[0]]).toEqual([11, 400])
  })

  it('lasts seven days from its end, through the trash, and no longer than its page', async () => {
    const { site, clock, id, type, kept } = await start()
    for (const text of ['old', 'kept for long']) await type(text)
    clock.advance(6 * 24 * 60 * MINUTE)
    await type('new')
    clock.advance(2 * 24 * 60 * MINUTE)
    await site.cron()
    await site.call('DELETE', '/pages/a/?trash=true')
    expect(await kept()).toEqual(['kept for long'])
    await site.call('DELETE', `/trash/${id}`)
    for (const title of ['1', '2']) await saveDraft(site, '/b/', { title })
    await site.remove('/b/')
    expect(await kept()).toEqual([])
  })
})

it('tells who else has a page open, until they leave or fall silent', async () => {
  const { site, clock, id, type } = await start()
  const others = async (tab, page = id) =>
    (await site.call('PUT', `/drafts/${page}/presence?tab=${tab}`)).others
  expect([
    await others('a'),
    await others('a'),
    await others('c', id + 1),
    await others('b'),
  ]).toEqual([[], [], [], ['API']])
  await site.call('DELETE', `/drafts/${id}/presence?tab=a`)
  expect(await others('b')).toEqual([])
  clock.advance(MINUTE)
  const version = await type('x')
  expect(await site.call('PUT', `/drafts/${id}/presence?tab=a`)).toEqual({
    others: [],
    rev: 1,
    version,
  })
  await site.cron()
  expect(await env.DB.prepare('SELECT count(*) AS count FROM presence').first('count')).toBe(1)
})

it('lists unpublished pages beside the drafts, without reading the others', async () => {
  const { site, type } = await start()
  await addChildren('/', 2_000)
  for (const path of ['/a/', '/b/']) await site.patch(path, { status: 'unpublished' })
  await type('x')
  let lists
  expect(
    await rowsRead(site, async () => {
      lists = await site.call('GET', '/drafts')
    }),
  ).toBeLessThan(50)
  expect([lists.pages, lists.unpublished].map((pages) => pages.map(({ path }) => path))).toEqual([
    ['/a/'],
    ['/b/'],
  ])
})
