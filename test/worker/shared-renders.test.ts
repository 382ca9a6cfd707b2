import { defineTemplate } from 'flexedge'
import { defineModule } from 'flexedge/module'
import { expect, it } from 'vitest'
import { startSite } from '../support/site.ts'

/** For each query in turn: the page's text, with a star if it came from memory. */
async function answers(definition, queries) {
  const site = startSite({
    templates: [defineTemplate({ name: 'page', query: ['a', 'b'], ...definition })],
  })
  await site.put('/')
  const texts = []
  for (const query of queries) {
    const response = await site.fetch(`/?${query}`)
    texts.push(
      (await response.text()) + (/hit/.test(response.headers.get('Cache-Status')) ? '*' : ''),
    )
  }
  return texts
}

const sent = (query) => new Response(query).text()
const loading = (load) => ({ load: (_page, ctx) => load(ctx), render: (_page, _ctx, text) => text })

it.each([
  [
    'has',
    { render: (_page, { query }) => `${query.has('a')}` },
    ['true', 'true*', 'true*', 'false'],
  ],
  [
    'has, with a value',
    { render: (_page, { query }) => `${query.has('a', '2')}` },
    ['false', 'true', 'true', 'false'],
  ],
  ['get', { render: (_page, { query }) => `${query.get('a')}` }, ['1', '1*', '2', 'null']],
  [
    'has, and then all',
    { render: (_page, { query }) => `${query.has('a') && query.getAll('a')}` },
    ['1', '1,2', '2', 'false'],
  ],
  [
    'has, and then a copy',
    { render: (_page, { query }) => `${query.has('a') && new URLSearchParams(query).size}` },
    ['1', '2', '1', 'false'],
  ],
  [
    'has, and the URL of a page number',
    { render: (_page, ctx) => `${ctx.query.has('a') && ctx.pageUrl(1).length}` },
    ['5', '9', '5', 'false'],
  ],
  ['nothing', { render: () => 'x' }, ['x', 'x', 'x', 'x']],
])(
  'shares a render between the queries that %s cannot tell apart',
  async (_name, definition, expected) => {
    expect(await answers(definition, ['a=1', 'a=1&a=2', 'a=2', 'b=1'])).toEqual(expected)
  },
)

it('keeps values apart that a load has sent away as a body', async () => {
  const same = loading(({ query }) => query.has('a') && sent(query))
  expect(await answers(same, ['a=1', 'a=2'])).toEqual(['a=1', 'a=2'])
  const another = loading(
    (ctx) => ctx.query.get('a') && sent(ctx.query).then((text) => text.length),
  )
  expect(await answers(another, ['a=1', 'a=1&a=2'])).toEqual(['3', '7'])
})

it('runs no load for a POST that no module accepts, and offers one only to those that do', async () => {
  const heard = []
  const taker = (name, acceptsPost) =>
    defineModule({ name, acceptsPost, action: () => void heard.push(name) })
  const site = startSite({
    templates: [defineTemplate({ name: 'page', load: () => heard.push('load'), render: () => '' })],
    modules: [
      taker('votes', ({ form }) => form.has('vote')),
      taker('likes', ({ request }) => request.url.endsWith('?like')),
    ],
  })
  await site.put('/')
  const post = async (path, body) => [
    (await site.fetch(path, { method: 'POST', body: new URLSearchParams(body) })).status,
    ...heard.splice(0),
  ]
  expect(await post('/', 'other=1')).toEqual([405])
  expect(await post('/', 'vote=1')).toEqual([405, 'load', 'votes'])
  expect(await post('/?like', '')).toEqual([405, 'load', 'likes'])
})
