import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineTemplate, field, SelectorError, selector } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { Site } from '../../src/core/schema/site.ts'
import { bind } from '../../src/core/selector/bind.ts'
import { selectCount } from '../../src/core/selector/count-sql.ts'
import { evaluate } from '../../src/core/selector/evaluate.ts'
import { selectIds } from '../../src/core/selector/plan-sql.ts'
import { Database } from '../../src/db/database.ts'
import { allPages } from '../../src/manage/reads/read-pages.ts'
import vectors from '../fixtures/selectors.json'
import { coldShop, pathsOf, shop, shopPages } from '../support/shop.ts'
import { startSite } from '../support/site.ts'

describe("ProcessWire's answers, through the HTTP API", () => {
  it.each([
    ['cases', 'expect'],
    ['disputed', 'documented'],
  ])('%s', async (group, key) => {
    const site = await shop()
    for (const vector of vectors[group]) {
      const found = await site.find(vector.selector)
      expect.soft(vector.ordered ? found : found.sort(), vector.selector).toEqual(vector[key])
    }
  })

  it('invalid and malformed selectors are refused, with the place', async () => {
    const site = coldShop()
    const spaced = 'template = product, color = blue'
    for (const text of [
      ...vectors.invalid,
      ...vectors.malformedButAccepted.map((each) => each.selector),
    ]) {
      const response = await site.select(text)
      if (text === spaced) expect(response.status).toBe(200)
      else
        expect
          .soft([response.status, (await response.json()).detail], text)
          .toEqual([400, expect.stringMatching(/at character \d+/)])
    }
  })
})

it.each([
  [
    'template=product, colour=red',
    'Unknown field "colour" (did you mean "color"?), at character 19',
  ],
  ['title="unclosed', 'Expected a " to close this, at character 7'],
  ['price>abc', 'Expected a number for "price", not "abc", at character 7'],
  ['related=[color=red', 'Expected a "]" to close this, at character 9'],
  ['title="a" b', 'Expected a comma, at character 11'],
  ['related=[limit=1]', '"limit" cannot stand inside brackets'],
  ['sort=related', 'Cannot sort by "related"'],
  ['limit=1001', 'The limit is at most 1000'],
  ['(((((id=1)))))', 'nests at most 4 deep'],
  [`title=${'x'.repeat(2000)}`, 'at most 2000 characters'],
  ['related=[parent.parent.parent.parent.id=1]', 'nests at most 4 deep'],
  ['sort=id,'.repeat(11), 'at most 10 sorts'],
  ['id=1,'.repeat(201), 'at most 200 fields'],
])('explains %s', async (text, message) => {
  await expect(coldShop().find(text)).rejects.toThrow(message)
})

it.each([
  ['children.count>5, include=all', ['/', '/products/', '/categories/', '/blog/']],
  ['title%^=oak, title%$=AIR', ['/products/oak-chair/']],
  [
    'a=(color=red), a=(color=blue), b=(price<50), b=(template=person), sort=-id',
    ['/people/bruno/', '/products/blue-lamp/', '/products/red-lamp/'],
  ],
  ['parent=[template=product, price>400]', ['/products/oak-table/leg-set/']],
  ['has_parent=[title=Furniture]', ['/categories/furniture/seating/']],
  ['path^=/about/c', ['/about/contact/']],
  ['title=Desk Lamp\\, Extra Large', ['/products/desk-lamp-xl/']],
])('finds %s', async (text, expected) => {
  expect((await (await shop()).find(text)).toSorted()).toEqual(expected.toSorted())
})

it('compares options and checkboxes, and counts a default as the value', async () => {
  const site = coldShop({
    color: field.options({ options: { red: 'Red', 'dark red': 'Dark' }, input: 'checkboxes' }),
    stock: field.checkbox({ default: true }),
  })
  await site.import([
    { path: '/', template: 'product', fields: { color: ['dark red'] } },
    { path: '/a/', template: 'product', fields: { color: ['dark red', 'red'], stock: false } },
  ])
  expect([
    await site.find('color=red'),
    await site.find('color!=red'),
    await site.find('stock=1'),
  ]).toEqual([['/a/'], ['/'], ['/']])
})

it('lets template= settle the type of a field that has several', async () => {
  const site = startSite({
    templates: [
      defineTemplate({ name: 'shoe', fields: { size: field.number() } }),
      defineTemplate({ name: 'shirt', fields: { size: field.text() } }),
    ],
  })
  await site.import([
    { path: '/', template: 'shoe', fields: { size: 9 } },
    { path: '/boot/', template: 'shoe', fields: { size: 10 } },
    { path: '/polo/', template: 'shirt', fields: { size: 'XL' } },
  ])
  const find = async (text) => {
    const body = await (await site.api('GET', `/pages?selector=${encodeURIComponent(text)}`)).json()
    return body.pages?.map(({ path }) => path) ?? body.detail
  }
  expect([await find('template=shoe, size>9'), await find('size=XL, template=shirt')]).toEqual([
    ['/boot/'],
    ['/polo/'],
  ])
  for (const text of [
    'size=9',
    'template=shoe|shirt, size=9',
    'template!=shoe, size=9',
    'template=shoe, parent.size=9',
  ])
    expect(await find(text)).toMatch(/different types in different templates/)
})

it('gives 100 pages by default and 1,000 at most, with the total', async () => {
  const site = await shop()
  await site.import(
    Array.from({ length: 1000 }, (_, n) => ({ path: `/blog/p${n}/`, template: 'post' })),
  )
  const sizes = async (pending) => {
    const { total, pages } = await (await pending).json()
    return [total, pages.length]
  }
  expect(await sizes(site.select('template=post'))).toEqual([1005, 100])
  expect(await sizes(site.select('template=post, limit=0'))).toEqual([1005, 1000])
  expect(await sizes(site.select('template=post, start=1000, limit=10'))).toEqual([1005, 5])
  expect(await sizes(site.select('template=post, start=2000, limit=10'))).toEqual([1005, 0])
  expect(await sizes(site.api('GET', '/pages'))).toEqual([1034, 100])
})

describe("within D1's limits", () => {
  it('takes 500 OR values, written out or interpolated', async () => {
    const site = await shop()
    const numbers = Array.from({ length: 500 }, (_, n) => n + 1)
    expect(await site.find(`id=${numbers.join('|')}`)).toEqual(['/'])
    const names = [...numbers.map((n) => `no-such-name-${n}`), 'Oak-Table']
    expect(
      await site.inside('/', async (_page, ctx) =>
        pathsOf(await ctx.find(selector`name=${names}`)),
      ),
    ).toEqual(['/products/oak-table/'])
  })

  it('takes a %= of 200 characters', async () => {
    const site = await shop()
    const needle = 'grün_%'.repeat(40).slice(0, 200)
    await site.put('/long/', { template: 'post', fields: { body: `x${needle}x` } })
    expect([
      await site.find(`body%=${needle.toUpperCase()}`),
      await site.find(`body%=${needle}y`),
    ]).toEqual([['/long/'], []])
  })

  it.each([
    'body~=a,'.repeat(200),
    'body$=a|b,'.repeat(200),
    '(owner=a|1),'.repeat(160),
    'date=2026-01-01|"",'.repeat(100),
    'related!=|a|1|/,'.repeat(120),
    'sort=owner.parent.related.owner.title,'.repeat(10),
    'related=[related=[has_parent=[related=[!title|body~=a|b, owner!=a|1|/|""]]]]',
    `((((has_parent.related.owner.has_parent.title$=a|b), (id=1)), id=2), id=3), ${'id=1,'.repeat(150)}`,
  ])('runs the largest selectors (%#)', async (text) => {
    await expect((await shop()).find(text)).resolves.toBeInstanceOf(Array)
  })
})

describe('random selectors', () => {
  const one = (...values) => fc.constantFrom(...values)
  const clause = (fields, operators, values) =>
    fc
      .tuple(fields, one(...operators), fc.array(one(...values), { minLength: 1, maxLength: 2 }))
      .map(([name, operator, list]) => name + operator + list.join('|'))
  const via = (...names) =>
    fc
      .tuple(
        one('', '', '', 'related.', 'parent.', 'owner.', 'has_parent.', 'related.categories.'),
        one(...names),
      )
      .map((parts) => parts.join(''))
  const relations = ['=', '!=', '<', '>', '<=', '>=']
  const simple = fc.oneof(
    clause(
      via('title', 'color', 'body', 'name', 'title|body'),
      [...relations, '*=', '~=', '%=', '^=', '$=', '%^=', '%$='],
      [
        '""',
        'red',
        'OAK',
        'lamp',
        'base',
        'steel b',
        'cafe',
        'É',
        'ss',
        '音楽',
        '😀',
        '\uff5e',
        '"%"',
        '.',
      ],
    ),
    clause(via('price', 'stock', 'id', 'children.count', 'related.count'), relations, [
      '""',
      '0',
      '1',
      '3',
      '49.99',
      '-1',
      '1020',
      '0.1',
    ]),
    clause(via('date', 'created', 'published'), relations, [
      '2026-01-01',
      '2026-03-21',
      '"2026-01-01 15:00"',
    ]),
    clause(via('date'), ['=', '!='], ['""', '2026-03-21']),
    clause(
      via('categories', 'featured', 'parent', 'has_parent'),
      ['=', '!=', '%='],
      ['""', '1033', 'lighting', '/products/', '/', '1016', 'oak'],
    ),
    clause(via('template'), ['=', '!='], ['product', 'post', 'person']),
    clause(via('status'), relations, ['hidden', 'published', '2048']),
  )
  const condition = fc.oneof(
    { arbitrary: simple, weight: 5 },
    simple.map((text) => `!${text}`),
    fc.tuple(simple, simple).map(([a, b]) => `(${a}), (${b})`),
    fc
      .tuple(one('related=', 'related!=', 'parent=', 'has_parent=', 'id='), simple)
      .map(([lead, inner]) => `${lead}[${inner}]`),
  )
  const sort = fc
    .tuple(
      one('', '-'),
      one(
        'title',
        'price',
        'date',
        'color',
        'created',
        'sort',
        'owner.title',
        'related.price',
        'parent.name',
        'related.count',
      ),
    )
    .map((parts) => `sort=${parts.join('')}`)
  const whole = fc
    .tuple(
      one('', 'template=product', 'template=post|product'),
      fc.array(condition, { maxLength: 2 }),
      fc.array(sort, { minLength: 1, maxLength: 2 }),
      one('', 'include=all'),
      one('', 'limit=3', 'start=2, limit=4'),
    )
    .map((parts) => parts.flat().join(','))

  it('mean the same in SQL and in memory', async () => {
    const { templates, import: add } = await shop()
    const odd = ['Straße', 'ÉTÉ!', '音楽の本', '😀', '\uff5e', '\ue000', ' red ', '100%_', '']
    await add(
      odd.map((title, n) => ({
        path: `/products/x${n}/`,
        template: 'product',
        title,
        fields: { color: title, price: n / 10 - 0.2 },
      })),
    )
    const site = new Site({ templates })
    const db = new Database(env.DB, { current: true }, site)
    const records = (await Array.fromAsync(allPages(db))).flat()
    const around = { site, byId: (id) => records.find((record) => record.id === id) }
    let telling = 0
    for (const text of fc.sample(whole, 1500)) {
      const query = bind(site, text)
      const [rows, [{ total }]] = await Promise.all([
        db.read(selectIds(query, site, 1000)),
        db.read(selectCount(query, site)),
      ])
      const unlimited = evaluate(records, { ...query, start: 0, limit: undefined }, around)
      expect([rows.map(({ id }) => id), total], text).toEqual([
        evaluate(records, query, around).map(({ id }) => id),
        unlimited.length,
      ])
      if (total > 0 && total < 30) telling++
    }
    expect(telling).toBeGreaterThan(500)
  })

  it('fail only with a SelectorError', () => {
    const site = new Site({ templates: coldShop().templates })
    const piece = one(
      ...'title related parent count children sort limit include status date constructor __proto__ 1 1e999 = != %^= ~= < ! | . , ( ) [ ] " \' \\ - /'.split(
        ' ',
      ),
      ' ',
      '\0',
      '\ud800',
    )
    const mutated = fc
      .tuple(whole, fc.nat(80), piece)
      .map(([text, at, inserted]) => text.slice(0, at) + inserted + text.slice(at + 1))
    let accepted = 0
    fc.assert(
      fc.property(
        fc.oneof(
          fc.array(piece).map((pieces) => pieces.join('')),
          fc.string({ unit: 'binary' }),
          mutated,
        ),
        (text) => {
          try {
            selectIds(bind(site, text), site, 1)
            accepted++
          } catch (error) {
            expect(error, text).toBeInstanceOf(SelectorError)
            expect(error.position).toBeLessThanOrEqual(text.length)
          }
        },
      ),
      { numRuns: 10_000 },
    )
    expect(accepted).toBeGreaterThan(500)
  })
})

describe('the selector tag', () => {
  it('keeps any text one value, bare or in quotes', () => {
    const site = new Site({ templates: coldShop().templates })
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'a, |"\'\\()[]=<!\n') }), (text) => {
        const expected = text
          ? { kind: 'compare', test: 'contains', values: [text] }
          : { kind: 'any', of: [] }
        for (const built of [selector`title%=${text}`, selector`(title%="${text}")`]) {
          expect(bind(site, built, true).where).toMatchObject(expected)
        }
      }),
      { numRuns: 1000 },
    )
  })

  it("lets a visitor's nonsense, and an empty list, match nothing", async () => {
    const found = await (await shop()).inside('/', (_page, ctx) =>
      Promise.all(
        [
          selector`price>${'1, include=all'}`,
          selector`categories=${[]}`,
          selector`title=${'x'.repeat(5000)}`,
        ].map((each) => ctx.count(each)),
      ),
    )
    expect(found).toEqual([0, 0, 0])
  })
})

describe('in a render', () => {
  it('no selector gives an unpublished page', async () => {
    const site = await shop()
    const statuses = await site.inside('/products/', async (page, ctx) => {
      const lists = await Promise.all([
        ctx.find('include=all'),
        ctx.find('status=unpublished'),
        ctx.find('id=1030, status>0'),
        page.children('include=all'),
      ])
      return lists.flatMap((list) => list.map(({ status }) => status))
    })
    expect(new Set(statuses)).toEqual(new Set(['published', 'hidden']))
    expect(
      await site.inside('/drafts/idea/', (page) => [page.parent, pathsOf(page.parents)]),
    ).toEqual([null, ['/']])
  })

  it('queries that start together share a round trip, references included', async () => {
    await shop()
    const site = coldShop()
    const calls = await site.calls(async () => {
      const lines = await site.inside('/products/', async (page, ctx) => {
        const [posts, children, count] = await Promise.all([
          ctx.find('template=post, sort=-date, limit=2'),
          page.children('limit=2'),
          ctx.count('template=product'),
        ])
        return [posts.implode(' / ', '{title}: {related.owner}'), pathsOf(children), count]
      })
      expect(lines).toEqual([
        'Spring Sale: Bruno West / Timber Care: Oil, Wax, Polish: Alma North, Alma North, Bruno West',
        ['/products/oak-table/', '/products/oak-chair/'],
        14,
      ])
    })
    expect(calls).toHaveLength(2)
  })

  it('paginate follows the page number, and answers 404 past the end', async () => {
    const site = await shop()
    const second = await site.inside('/products/page2', (_page, ctx) =>
      ctx.paginate('template=product, sort=name, limit=12'),
    )
    expect({ ...second, pages: pathsOf(second.pages) }).toEqual({
      total: 14,
      pageCount: 2,
      pages: ['/products/red-lamp/', '/products/wool-rug/'],
    })
    expect(await site.status('/products/page3')).toBe(404)
  })

  it.each([
    [
      'template=product, color=pink',
      { path: '/x/', template: 'product', fields: { color: 'pink' } },
      true,
    ],
    ['template=product, color=pink', { path: '/x/', template: 'post' }, false],
    ['parent=/blog/', { path: '/blog/x/', template: 'person' }, true],
    ['parent=/blog/', { path: '/x/', template: 'post' }, false],
    ['color=pink', { path: '/x/', template: 'person', fields: { color: 'pink' } }, true],
    [
      'template=product, owner.color=pink',
      { path: '/people/alma/', template: 'person', fields: { color: 'pink' } },
      true,
    ],
    ['template=post, children.count>0', { path: '/blog/undated/x/', template: 'person' }, true],
    ['template=product, owner=""', '/people/alma/', true],
    ['template=product', { path: '/products/wool-rug/', template: 'post' }, true],
  ])('a listing of %s after a write of %j is refreshed: %s', async (text, write, isRefreshed) => {
    const site = await shop({}, { cache: true })
    const before = await site.inside('/about/', (_page, ctx) => ctx.count(text))
    await (write.path ? site.import([write]) : site.remove(write))
    const response = await site.fetch('/about/')
    expect([
      response.headers.get('Cache-Status').includes('miss'),
      (await response.text()) !== String(before),
    ]).toEqual([isRefreshed, isRefreshed])
  })
})

it('follows a change of the fields in the code, without being told', async () => {
  await shop()
  const site = coldShop({ stock: field.number({ default: 777 }) })
  await site.text('/')
  await expect
    .poll(() => site.find('stock=777'))
    .toEqual(
      shopPages.filter(({ path }) => /blue-lamp|custom-shelf/.test(path)).map(({ path }) => path),
    )
})
