import { env } from 'cloudflare:workers'
import { defineBlock, defineTemplate, field, html } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { addChildren, block, startSite } from '../support/site.ts'

const MB = 1_000_000
const run = (sql, ...values) =>
  env.DB.prepare(sql)
    .bind(...values)
    .run()

const peek = defineBlock({
  name: 'peek',
  render: (_block, ctx) => ctx.page.fields.related.first().fields.body,
})
const fields = {
  lead: field.text(),
  body: field.richText(),
  related: field.pages(),
  content: field.blocks({ blocks: [peek] }),
}

/** Articles of `bytes` that each reference `links` others, all read by the template `view` at /view/. */
async function magazine(view, { count = 1_000, bytes = 20_000, links = 30 } = {}) {
  const templates = [
    defineTemplate({ name: 'page', fields, render: (page) => page.fields.body }),
    defineTemplate({ name: 'view', fields, query: ['n'], ...view }),
  ]
  const site = startSite({ templates }, { DOCUMENTS: undefined })
  await site.import([{ path: '/' }, { path: '/all/' }])
  await addChildren('/all/', count)
  await run(
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
     UPDATE pages SET fields = json_object('lead', 'Lead ' || id, 'body', id || ':' || hex(zeroblob(?2)),
       'related', json((SELECT json_group_array(3 + (id * 131 + i * i * 7 + i * id * 3) % CAST(?3 AS INTEGER)) FROM n WHERE i <= ?1)))
     WHERE id > 2`,
    links,
    bytes / 2,
    count,
  )
  await run(
    "INSERT INTO refs SELECT pages.id, 'related', '$.related[' || each.key || ']', value FROM pages, json_each(fields, '$.related') AS each",
  )
  await run(
    'INSERT OR IGNORE INTO indexed SELECT id, (SELECT shape FROM indexed WHERE page_id = 1) FROM pages',
  ).catch(() => {})
  await site.put('/view/', {
    template: 'view',
    fields: {
      related: Array.from({ length: links }, (_, index) => 3 + index),
      content: [block('peek')],
    },
  })
  await site.text('/')
  await settle()
  let visits = 0
  const visit = async (path = `/view/?n=${++visits}`) => {
    let body
    const calls = await site.calls(async () => {
      body = await site.text(path)
    })
    return {
      body,
      trips: calls.length,
      bytes: calls.reduce((sum, { bytesRead }) => sum + bytesRead, 0),
    }
  }
  return { site, visit }
}

const idIn = (body) => Number(String(body).split(':')[0])
const firstBody = (page) => page.fields.related.first().fields.body

describe('with no word from the site', () => {
  it('an article with 30 related pages loads under 1 MB, in one round trip', async () => {
    const { visit } = await magazine(
      { render: (page) => page.fields.related.implode(',', 'lead') },
      { count: 2_000 },
    )
    const [article, teasers] = [await visit('/all/p7/'), await visit()]
    expect([
      article.body.length,
      teasers.body.split(',').length,
      article.trips,
      teasers.trips,
    ]).toEqual([20_002, 30, 1, 1])
    expect(Math.max(article.bytes, teasers.bytes)).toBeLessThan(MB)
  })

  it.each([
    ['of 50 KB', { bytes: 50_000, links: 0 }],
    ['with 30 related pages each', { count: 4_000, bytes: 2_000 }],
  ])('a list of the titles of 1,000 articles %s loads under 1 MB', async (_name, size) => {
    const { site, visit } = await magazine(
      {
        load: (_page, ctx) => ctx.find('parent=/all/'),
        render: (_page, _ctx, list) => list.implode(','),
      },
      size,
    )
    await site.patch('/view/', { fields: { related: [] } })
    const { body, bytes, trips } = await visit()
    expect([body.split(',').length, trips]).toEqual([1_000, 2])
    expect(bytes).toBeLessThan(MB)
  })
})

describe("a template that reads other pages' long fields", () => {
  const caught = (read) => {
    try {
      return read()
    } catch {
      return '0:'
    }
  }

  it.each([
    ['in render', { render: firstBody }, 3],
    ['in load', { load: firstBody, render: (_page, _ctx, body) => body }, 3],
    ['in an item', { render: (page) => page.fields.content.render() }, 3],
    ['inside a catch', { render: (page) => caught(() => firstBody(page)) }, 3],
    ['through a placeholder', { render: (page) => page.fields.related.implode('', 'body') }, 3],
    [
      'through a selector on a list',
      { render: (page) => `${page.fields.related.find('body^=5:').first().id}:` },
      5,
    ],
    [
      'two deep',
      { render: (page) => firstBody(page.fields.related.first()) },
      3 + ((3 * 131 + 7 + 9) % 200),
    ],
    [
      'of found pages',
      {
        load: (_page, ctx) => ctx.find('parent=/all/, sort=-id, limit=40'),
        render: (_page, _ctx, list) => list.first().fields.body,
      },
      202,
    ],
    [
      'after its first byte',
      { render: (page) => html`${scheduler.wait(20).then(() => firstBody(page))}` },
      3,
    ],
    [
      'of pages that it finds after its first byte',
      {
        render: (_page, ctx) =>
          html`${ctx.find('parent=/all/').then((list) => list.first().fields.body)}`,
      },
      3,
    ],
  ])('%s gets them', async (name, view, id) => {
    const { visit } = await magazine(view, {
      count: 200,
      links: name.includes('finds after') ? 0 : 30,
    })
    expect([idIn((await visit()).body), idIn((await visit()).body)]).toEqual([id, id])
  })

  it('gets references that were too many to follow', async () => {
    const view = {
      load: (_page, ctx) => ctx.find('parent=/all/'),
      render: (_page, _ctx, list) => list.first().fields.related.first().fields.related.length,
    }
    expect(Number((await (await magazine(view, { count: 4_000, bytes: 2 })).visit()).body)).toBe(30)
  })

  it('runs twice only the first time, and then loads just those', async () => {
    let loads = 0
    const { visit } = await magazine({ load: () => loads++, render: firstBody })
    const [first, second] = [await visit(), await visit()]
    expect([loads, first.trips, second.trips]).toEqual([3, 2, 2])
    expect(second.bytes).toBeLessThan(1.5 * MB)
  })

  it.each([
    ['it is never cached', { cache: false }, {}],
    ['it is personalised', { personalised: true }, {}],
    ['those pages are small together', {}, { count: 10, links: 10 }],
  ])('runs once where %s', async (_name, keys, size) => {
    let loads = 0
    const { visit } = await magazine(
      { ...keys, load: () => loads++, render: firstBody },
      { count: 100, ...size },
    )
    expect([idIn((await visit()).body), loads]).toEqual([3, 1])
  })

  it('is named in the log, with the field, when it loads over 4 MB', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const view = {
      load: (_page, ctx) => ctx.find('parent=/all/'),
      render: (_page, _ctx, list) => list.implode('', 'body').length,
    }
    await (await magazine(view, { count: 300, links: 0 })).visit()
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/^\/view\/ loads over 4 MB .* "body" \(\d+ KB\)/)],
    ])
  })
})

it('gives the same as a read that leaves nothing out, at any size near the limits', async () => {
  const render = (_page, _ctx, list) =>
    list.implode(',', '{id} {related.count} {related.lead} {related.parent.title}')
  const load = (_page, ctx) => ctx.find(`parent=/all/, limit=${ctx.query.get('n')}`)
  const { site } = await magazine({ load, render }, { count: 2_500, bytes: 200, links: 3 })
  await run('DELETE FROM pages WHERE id > 2 AND id % 17 = 0 AND template = ?', 'page')
  const start = (keys) =>
    startSite(
      {
        templates: [
          defineTemplate({ name: 'page', fields }),
          defineTemplate({ name: 'view', fields, query: ['n'], load, render, ...keys }),
        ],
      },
      { DOCUMENTS: undefined },
    )
  await site.patch('/view/', { fields: { related: [], content: [] } })
  for (const count of [50, 110, 130, 300, 340, 400, 1_000]) {
    const whole = await start({ cache: false }).text(`/view/?n=${count}`)
    expect(whole.match(/Lead/g).length).toBeGreaterThan(2 * count)
    expect((await start({}).text(`/view/?n=${count}`)) === whole, `${count} pages`).toBe(true)
  }
})
