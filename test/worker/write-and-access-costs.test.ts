/** Rows that D1 bills for a request of the example site. Each is counted at two sizes. */

import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { pdf } from '../support/files.ts'
import { png, upload } from '../support/images.ts'
import { addChildren, block, exampleSite } from '../support/site.ts'
import { signUp } from '../support/users.ts'

/** A request's status, and the rows that it and its background work have read. */
async function cost(site, request) {
  let response
  const calls = await site.calls(async () => {
    response = await request()
    await response.clone().arrayBuffer()
    await settle()
  })
  const rows = calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)
  return { status: response.status, rows, queries: calls.length, response }
}

/** Runs a statement that has the table `n`, whose column `i` counts from one number to another. */
const forEach = (from, to, statement) =>
  env.DB.prepare(
    `WITH RECURSIVE n (i) AS (SELECT ${from} UNION ALL SELECT i + 1 FROM n WHERE i < ${to}) ${statement}`,
  ).run()

it('adds, changes, deletes and lists redirects for the same rows among 100 and 10,000', async () => {
  const site = await exampleSite()
  async function measure(from, to) {
    await forEach(
      from,
      to,
      `INSERT INTO redirect_rules (path, query, source, address, page_id, status)
      SELECT '/old/' || i, '', '/old/' || i, iif(i % 2, '/course/', '/new/' || i), iif(i % 2, 1000, NULL), 301 FROM n`,
    )
    const post = (from, to) => cost(site, () => site.api('POST', '/redirects', { from, to }))
    const added = await post(`/one-${to}`, '/course/')
    const { id } = await added.response.json()
    return [
      added,
      await cost(site, () => site.api('DELETE', `/redirects/${id}`)),
      await post(`/old/${to}`, '/club/'),
      await post(`/chain-${to}`, '/old/2'),
      await post(`/prefix-${to}/*`, '/shop/*'),
      await post('/new/2', '/old/2'),
      await cost(site, () => site.api('GET', '/redirects?limit=50')),
    ]
  }
  const [few, many] = [await measure(1, 100), await measure(101, 10_000)]
  expect(many.map(({ status }) => status)).toEqual([201, 204, 201, 201, 201, 422, 200])
  for (const [index, { rows }] of many.entries()) {
    expect(rows).toBeLessThanOrEqual(200)
    expect(rows).toBeLessThanOrEqual(few[index].rows + 20)
  }
})

it('answers for a paid page with the same rows among 10 and 200 products', async () => {
  const site = await exampleSite()
  const [buyer, other] = [
    await signUp(site, 'member'),
    await signUp(site, 'member', { email: 'o@site.test' }),
  ]
  const sell = async (from, to, owner, product) => {
    await forEach(
      from,
      to,
      `INSERT INTO member_purchases (id, reference, version, seller, is_test, owner, email, name, language, created, day, state, renews, items, currency, paid, refunded, renewals, mail)
      SELECT i, i, 1, 'stripe', 0, ${owner}, '', '', 'en', 0, '1970-01-01', 'paid', 0, '', 'EUR', 0, 0, 0, '' FROM n`,
    )
    await forEach(
      from,
      to,
      `INSERT INTO member_lines SELECT i, 0, ${product}, '', 1, 0, ${Number.MAX_SAFE_INTEGER} FROM n`,
    )
  }
  await sell(1_000, 1_000, "'member@site.test'", "'prod_stool'")
  await sell(1_001, 1_001, "'o@site.test'", "'prod_1'")
  async function measure(from, to) {
    await site.import(
      Array.from({ length: to - from + 1 }, (_, index) => ({
        path: `/course/p${from + index}/`,
        template: 'course',
        status: 'hidden',
        fields: { productIds: `prod_test_${from + index} prod_${from + index}` },
      })),
    )
    await sell(from, to, "i || '@site.test'", "'prod_stool'")
    // Any page reads the regions again after a write, also after one of the background work.
    for (const _ of [1, 2]) await cost(site, () => site.fetch('/course/the-legs/'))
    const get = (path, { cookie }) =>
      cost(site, () => site.fetch(path, { headers: cookie ? { Cookie: cookie } : {} }))
    return [
      await get('/course/the-seat/', {}),
      await get('/course/the-seat/', other),
      await get('/course/the-seat/', buyer),
      await get('/members/buy/1000', {}),
      await get('/members/buy/1000', buyer),
    ]
  }
  const [few, many] = [await measure(1, 10), await measure(11, 200)]
  expect(many.map(({ status }) => status)).toEqual([403, 403, 200, 302, 302])
  expect(await many[0].response.text()).toContain('>Build a stool</a></li></ul>')
  for (const [index, { rows }] of many.entries()) {
    expect(rows).toBeLessThanOrEqual(100)
    expect(rows).toBeLessThanOrEqual(few[index].rows + 5)
  }
})

it("shows a member's account for the same rows among 10 and 200 products that it does not list", async () => {
  const site = await exampleSite()
  const { cookie } = await signUp(site, 'member')
  await env.DB.exec("INSERT INTO member_free_access VALUES ('member@site.test', 1000, 'en', 0)")
  // On a busy machine, a request would else be the one that looks at the change log.
  skippingClock()
  async function measure(from, to, status) {
    const ids = Array.from({ length: to - from + 1 }, (_, index) => 5_000 + from + index)
    await site.import(
      ids.map((id) => ({
        id,
        path: `/p${id}/`,
        template: 'course',
        status: status ?? (id % 2 ? 'hidden' : 'unpublished'),
        access: status ? [] : [`members:${id}`],
        fields: { productIds: `prod_A${id}` },
      })),
    )
    const get = () => cost(site, () => site.fetch('/account/', { headers: { Cookie: cookie } }))
    // As above.
    for (const _ of [1, 2]) await get()
    return get()
  }
  const [few, many] = [await measure(1, 10), await measure(11, 200)]
  expect(await many.response.text()).toContain('href="/course/the-seat/"')
  const listed = await measure(201, 220, 'published')
  expect((listed.rows - many.rows) / 20).toBeLessThanOrEqual(8)
  expect(many.rows).toBeLessThanOrEqual(few.rows + 5)
  expect(
    (await listed.response.text()).match(/data-standing="lacking"/g).length,
  ).toBeGreaterThanOrEqual(20)
})

/** An image and a file on a restricted page, and a way to put them on further pages below it. */
async function sharedMedia() {
  const site = await exampleSite()
  const image = await upload(site, await png(4, 4))
  const file = await upload(site, pdf('Lesson'), '?name=lesson.pdf')
  const content = [
    block('image', 0, { image: { id: image.id } }),
    block('download', 0, { file: { id: file.id, name: 'lesson.pdf' } }),
  ]
  await site.import([{ path: '/lessons/', access: ['member'], fields: { content } }])
  async function useOn(parent, count, page = {}) {
    await site.import([{ path: parent, ...page }])
    await addChildren(parent, count)
    await env.DB.prepare(
      `INSERT INTO media_uses SELECT media_id, pages.id, field, owners, is_hidden FROM media_uses, pages
      WHERE page_id = (SELECT id FROM pages WHERE key = '/lessons/') AND parent_id = (SELECT id FROM pages WHERE key = ?)`,
    )
      .bind(parent)
      .run()
  }
  const get = ({ id }, cookie) =>
    cost(site, () => site.fetch(`/media/${id}`, { headers: cookie ? { Cookie: cookie } : {} }))
  return { site, image, file, content, useOn, get }
}

it('refuses or sends an image or a file for two rows a restricted page that has it', async () => {
  const { site, image, file, useOn, get } = await sharedMedia()
  const { cookie } = await signUp(site, 'member')
  for (const [parent, count, bound] of [
    ['/lessons/few/', 50, 300],
    ['/lessons/many/', 450, 1_250],
  ]) {
    await useOn(parent, count)
    for (const media of [image, file]) {
      const [refused, sent] = [await get(media), await get(media, cookie)]
      expect([refused.status, sent.status]).toEqual([403, 200])
      expect(sent.response.headers.get('Cache-Control')).toContain('no-store')
      expect(Math.max(refused.rows, sent.rows)).toBeLessThanOrEqual(bound)
    }
  }
})

it('sends a public file for a few rows, however many pages have it', async () => {
  const { file, useOn, get } = await sharedMedia()
  await useOn('/open/', 500)
  const { status, rows } = await get(file)
  expect(status).toBe(200)
  expect(rows).toBeLessThanOrEqual(100)
})

it('gives everyone a file whose only public use follows a thousand others, until that ends', async () => {
  const { site, file, content, useOn, get } = await sharedMedia()
  await useOn('/lessons/many/', 1_100)
  const fields = { content }
  await site.import([
    { path: '/unpublished/', status: 'unpublished', fields },
    {
      path: '/hidden-block/',
      fields: { content: content.map((each) => ({ ...each, hidden: true })) },
    },
    { path: '/own-rule/', access: ['member'], fields },
  ])
  const answer = async () => {
    const { status, response } = await get(file)
    return `${status} ${response.headers.get('Cache-Control')}`
  }
  expect(await answer()).toMatch(/^403/)
  await site.import([{ path: '/open/', fields }])
  expect(await answer()).toMatch(/^200 public/)
  site.d1.after = async ({ statements: [{ sql }] }) => {
    if (!(sql.includes('AS isShown') && sql.includes('LIMIT 4000'))) return
    site.d1.after = undefined
    await site.patch('/open/', { access: ['member'] })
  }
  // The page was open as this request read it, but no cache may go by that.
  expect(await answer()).toMatch(/^200 .*no-store/)
  expect(await answer()).toMatch(/^403/)
})

it('keeps a file closed whose branch is renamed between two reads', async () => {
  const { site, file, content, get } = await sharedMedia()
  await site.put('/lessons/', { access: ['member'], fields: { content: [] } })
  await site.put('/lessons/a/', { fields: { content } })
  site.d1.before = async ({ sql }) => {
    if (!sql.includes('concealed FROM pages')) return
    site.d1.before = undefined
    await site.call('POST', '/move', { from: '/lessons/', to: '/renamed/' })
  }
  expect([(await get(file)).status, site.d1.before]).toEqual([403, undefined])
})

it.each(['move', 'trash'])('takes the same few queries to %s 5 and 100 pages', async (action) => {
  const site = await exampleSite()
  async function measure(count) {
    const [from, to] = [`/from-${count}/`, `/to-${count}/`]
    await site.import([{ path: from, access: ['member'] }, { path: to }])
    await addChildren(from, count)
    await addChildren(`${from}p1/`, 2)
    const { id: parent } = await site.read(to)
    const { pages: all } = await site.call('GET', `/outline?selector=parent=${from},limit=100`)
    const pages = all.map(({ id }) => (action === 'move' ? { id, parent } : { id }))
    const { response, rows, queries } = await cost(site, () =>
      site.api('POST', '/bulk', { action, pages }),
    )
    expect((await response.json()).changed).toHaveLength(count)
    return { rows, queries }
  }
  const [few, many] = [await measure(5), await measure(100)]
  expect(many.queries).toBeLessThanOrEqual(Math.min(few.queries + 2, 25))
  expect(many.rows / 100).toBeLessThanOrEqual(few.rows / 5)
})
