import { env } from 'cloudflare:workers'
import { defineTemplate, field, html } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { Memory } from '../../src/serve/cache/memory.ts'
import { startSite } from '../support/site.ts'

const [PAST, FUTURE] = ['2020-01-01T00:00:00Z', '2090-01-01T00:00:00Z']

/** `noteFields` changes a template, as a deploy would. */
function blog(noteFields = {}) {
  let run
  const render = () => ''
  const fields = { date: field.datetime(), featured: field.checkbox() }
  const site = startSite(
    {
      roles: ['member'],
      templates: [
        defineTemplate({ name: 'page', cache: false, load: (_page, ctx) => run(ctx), render }),
        defineTemplate({ name: 'post', fields, render }),
        defineTemplate({ name: 'note', fields: noteFields, render }),
      ],
    },
    { DOCUMENTS: undefined },
  )
  async function inside(code) {
    let result
    run = async (ctx) => {
      result = await code(ctx)
    }
    expect(await site.status('/')).toBe(200)
    return result
  }
  return { ...site, inside, count: (selector) => inside((ctx) => ctx.count(selector)) }
}

const post = (name, date, more) => ({
  path: `/${name}/`,
  template: 'post',
  fields: { date },
  ...more,
})

describe('a count with a limit on a date', () => {
  const OUT = 'parent=/, date<=now'

  it('leaves out pages without the date, without the field, and with a date that is secret', async () => {
    const site = blog()
    await site.import([
      { path: '/' },
      post('out', PAST),
      post('later', FUTURE),
      post('undated', null),
      post('secret', PAST, { access: ['member'] }),
      { path: '/note/', template: 'note' },
    ])
    const counts = []
    for (const selector of [
      OUT,
      'parent=/, date>now',
      `${OUT}, date>2021-01-01`,
      `${OUT}, created<2090-01-01`,
    ])
      counts.push(await site.count(selector))
    expect(counts).toEqual([1, 1, 0, 1])
  })

  it('is right where more than 300 pages fail it', async () => {
    const site = blog()
    const later = Array.from({ length: 302 }, (_, index) => post(`p${index}`, FUTURE))
    await site.import([{ path: '/' }, post('out', PAST), ...later])
    expect(await site.count(OUT)).toBe(1)
  })

  it('takes no page for a match that has yet to be indexed', async () => {
    await blog().import([{ path: '/' }, post('out', PAST), { path: '/note/', template: 'note' }])
    await env.DB.exec("UPDATE lanes SET leased_until = 9e15 WHERE name = 'index'")
    const site = blog({ date: field.datetime() })
    // Before the pages are queued, and after.
    expect(await site.count(OUT)).toBe(1)
    await site.cron()
    expect(await blog({ date: field.datetime() }).count(OUT)).toBe(1)
  })
})

it('lists no page that has ceased to match since the request began', async () => {
  const [site, other] = [blog(), blog()]
  await site.import([{ path: '/' }, post('a', PAST), post('b', PAST)])
  const first = async (ctx) =>
    (await ctx.find('template=post, date<=now, sort=name, limit=1')).implode('', '{name}')
  expect(await site.inside(first)).toBe('a')
  const found = await site.inside(async (ctx) => {
    await other.api('PATCH', '/pages/a/', { fields: { date: FUTURE } })
    return first(ctx)
  })
  expect(found).toBe('b')
})

it('keeps no count that a write has overtaken on its way', async () => {
  const site = blog()
  await site.import([{ path: '/' }, post('a', PAST)])
  await site.inside((ctx) => {
    site.d1.after = async ({ sql }) => {
      if (!sql.includes('AS total')) return
      site.d1.after = undefined
      await site.api('PUT', '/pages/b/', { template: 'post', title: 'B' })
    }
    return ctx.count('template=post')
  })
  expect(await site.count('template=post')).toBe(2)
})

it('counts a page without a checkbox as unchecked, in a facet as in a selector', async () => {
  const site = blog()
  await site.import([{ path: '/' }, post('a', PAST), { path: '/note/', template: 'note' }])
  const { featured } = await site.inside((ctx) => ctx.facets('parent=/', ['featured']))
  expect(featured).toEqual([{ value: '0', label: 'No', count: 2 }])
  expect(await site.count('parent=/, featured=0')).toBe(2)
})

it('asks the index for a bounded number of corrections, however long the words are', async () => {
  const site = blog()
  await site.import([{ path: '/' }, post('a', PAST, { access: ['member'] })])
  const asked = async (text) => {
    const calls = await site.calls(() => site.inside((ctx) => ctx.search(text)))
    return JSON.stringify(calls.map(({ statements }) => statements)).length
  }
  const word = 'абвгдежзиклмнопрстуфхцчшщъыьэюяабвгдежзи'
  expect(await asked(`${word} ${word} ${word}`)).toBeLessThan(50_000)
  expect(await asked('abcdefgh')).toBeLessThan(70_000)
})

it('tries few keys for a URL, however many ways a template has of reading the query', async () => {
  const names = [...'abcdefg']
  const page = defineTemplate({
    name: 'page',
    query: names,
    render: (_page, { query }) => html`${names.map((name) => query.has(name) && query.get(name))}`,
  })
  const site = startSite({ templates: [page] })
  await site.import([{ path: '/' }])
  for (let set = 1; set <= 70; set++) {
    const given = names.filter((_, index) => set & (1 << index))
    const url = `/?${given.map((name) => `${name}=${name}`).join('&')}`
    expect(await site.text(url)).toBe(given.join(''))
    expect(await site.cacheStatus(url)).toBe('hit')
  }
  const get = vi.spyOn(Memory.prototype, 'get')
  await site.text('/?g=new')
  expect(get.mock.calls.length).toBeLessThan(60)
})

it('reads a short listing of branches once for each change', async () => {
  const site = blog()
  await site.import([{ path: '/' }, post('a', PAST), post('b', PAST)])
  const titles = (limit) =>
    site.inside(async (ctx) => {
      const { first } = await ctx.listBranches([{ page: ctx.page, descendants: true }], { limit })
      return first.slice(1).map(({ title }) => title)
    })
  const before = await titles(1000)
  await titles(5000)
  // Behind the change log's back, to see which of them asks D1.
  await env.DB.prepare("UPDATE pages SET title = 'Unlogged'").run()
  expect([await titles(1000), await titles(5000)]).toEqual([before, ['Unlogged', 'Unlogged']])
  await site.patch('/b/', { title: 'B' })
  expect(await titles(1000)).toEqual(['Unlogged', 'B'])
  await site.patch('/a/', { access: ['member'] })
  expect(await titles(1000)).toEqual(['B'])
})
