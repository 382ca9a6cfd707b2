import { env } from 'cloudflare:workers'
import { expect, it } from 'vitest'
import { shop } from '../support/shop.ts'
import { addChildren } from '../support/site.ts'

it('answers lookups among 50,000 pages from indexes, reading few rows', async () => {
  const site = await shop()
  await site.put('/bulk/', { template: 'section' })
  await addChildren('/bulk/', 50_000, 'product')
  const bulk = "FROM pages WHERE key > '/bulk/' AND key < '/bulk0'"
  await env.DB.batch(
    [
      `INSERT INTO terms SELECT id, 'price', template, 1, 1000 + id * 7919 % 50021, NULL ${bulk}`,
      `INSERT INTO terms SELECT id, 'title', template, 1, lower(title), NULL ${bulk}`,
      `INSERT INTO terms SELECT id, 'name', template, 1, 'p' || sort, NULL ${bulk}`,
      `INSERT INTO refs SELECT id, 'categories', '$.categories[0]', 1038 ${bulk}`,
    ].map((sql) => env.DB.prepare(sql)),
  )

  for (const [selector, index, length, mostRows] of [
    ['path=/bulk/p25000/', 'sqlite_autoindex_pages_1', 1, 50],
    ['parent=/bulk/, limit=10', 'pages_by_parent', 10, 200],
    ['parent=/bulk/, sort=-sort, limit=10', 'pages_by_parent', 10, 200],
    ['template=product, parent=/products/', 'pages_by_parent', 11, 500],
    ['has_parent=/categories/', 'sqlite_autoindex_pages_1', 6, 200],
    ['template=product, limit=10', 'pages_by_template', 10, 500],
    ['template=category, sort=title', 'pages_by_template', 6, 200],
    ['template=product, categories=1035, sort=price, limit=10', 'refs_by_target', 3, 300],
    ['categories=lighting|/categories/outdoor/', 'refs_by_target', 8, 600],
    ['template=product, sort=-price, limit=10', 'terms_by_value', 10, 200],
    ['template=product, sort=title, sort=price, limit=10', 'terms_by_value', 10, 500],
    ['price>25000, sort=price, limit=10', 'terms_by_value', 10, 200],
    ['price=49.99', 'terms_by_value', 2, 300],
    ['name=p777', 'terms_by_value', 1, 100],
  ]) {
    let found
    const [, call] = await site.calls(async () => {
      found = await site.inside('/', (_page, ctx) => ctx.find(selector))
    })
    const [{ sql, values }] = call.statements
    const { results } = await env.DB.prepare(`EXPLAIN QUERY PLAN ${sql}`)
      .bind(...values)
      .all()
    const plan = results.map(({ detail }) => detail).join('\n')
    expect.soft(plan, selector).toContain(index)
    expect.soft(plan, selector).not.toMatch(/SCAN (p\d|pages|refs|terms|[rst]\d?)\b/)
    expect.soft(found.length, selector).toBe(length)
    expect.soft(call.rowsRead, selector).toBeLessThan(mostRows)
  }

  const [page] = await site.calls(() => site.inside('/bulk/p49999/', () => {}))
  expect(page.rowsRead).toBeLessThan(50)
  const saving = await site.calls(() =>
    site.put('/bulk/new/', { template: 'product', fields: { categories: [1038] } }),
  )
  const moving = await site.calls(() =>
    site.api('POST', '/move', { from: '/bulk/new/', to: '/new/' }),
  )
  const deleting = await site.calls(() => site.remove('/new/'))
  for (const { rowsRead, sql } of [...saving, ...moving, ...deleting])
    expect(rowsRead, sql).toBeLessThan(300)
})
