import { sign } from '@octokit/webhooks-methods'
import { defineTemplate, field } from 'flexedge'
import { contentRenderer, ruler, text } from 'flexedge/uikit'
import { Webhook } from 'standardwebhooks'
import { expect, it } from 'vitest'
import { limits } from '../../src/core/config/limits.ts'
import { PART_BYTES } from '../../src/manage/media/stream-file.ts'
import { png } from '../support/images.ts'
import { block, dump, startSite, TOKEN } from '../support/site.ts'

const WEBHOOK_SECRET = `whsec_${btoa('x'.repeat(24))}`
const page = defineTemplate({
  name: 'page',
  fields: {
    body: field.textarea({ searchable: true }),
    content: field.blocks({ renderer: contentRenderer, blocks: [ruler, text] }),
  },
  segments: true,
  paginated: true,
  render: () => 'ok',
})

async function siteWithRoot() {
  const site = startSite({ templates: [page] }, { WEBHOOK_SECRET, GITHUB_WEBHOOK_SECRET: 'x' })
  await site.put('/', {})
  return site
}

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const put = (site, more, path = '/a/') =>
  site.api('PUT', `/pages${path}`, { template: 'page', title: '', ...more })
const find = (site, selector) => site.api('GET', `/pages?${new URLSearchParams({ selector })}`)
const withBlocks = (site, content) => put(site, { fields: { content } })
const chain = (depth, name) =>
  many(depth, (index) => ({
    path: `${`/${name}`.repeat(index + 1)}/`,
    template: 'page',
    title: '',
  }))

it.each([
  [
    'blocks',
    (site, count) =>
      withBlocks(
        site,
        many(count, () => block('ruler')),
      ),
  ],
  ['blockDepth', (site, depth) => withBlocks(site, [block('ruler', depth)])],
  [
    'markupNesting',
    (site, depth) => withBlocks(site, [block('text', 0, { html: '<div>'.repeat(depth) })]),
  ],
  ['titleLength', (site, length) => put(site, { title: 'é'.repeat(length) })],
  ['nameLength', (site, length) => put(site, {}, `/${'a'.repeat(length)}/`)],
  ['pathDepth', (site, depth) => site.api('POST', '/import', { pages: chain(depth, 'a') })],
  [
    'importPages',
    (site, count) =>
      site.api('POST', '/import', { pages: many(count, (index) => chain(1, `p${index}`)[0]) }),
  ],
  ['selectorLength', (site, length) => find(site, 'title='.padEnd(length, 'a'))],
  [
    'selectorNesting',
    (site, depth) => find(site, `${'parent=['.repeat(depth)}id=1${']'.repeat(depth)}`),
  ],
  ['selectorFields', (site, count) => find(site, `${many(count, () => 'id').join('|')}=1`)],
  ['selectorSorts', (site, count) => find(site, many(count, () => 'sort=id').join())],
  ['selectorResults', (site, count) => find(site, `limit=${count}`)],
  ['previewDays', (site, days) => site.api('POST', '/drafts/1/links', { hours: days * 24 }), 24],
])(
  'takes %s at its limit, and past it names the limit and writes nothing',
  async (name, send, unit = 1) => {
    const site = await siteWithRoot()
    const before = await dump()
    for (const size of [limits[name] + 1, limits[name] * 4]) {
      const response = await send(site, size)
      expect([Math.floor(response.status / 100), await response.text()]).toEqual([
        4,
        expect.stringContaining(String(limits[name] * unit)),
      ])
    }
    expect(await dump()).toEqual(before)
    const response = await send(site, limits[name])
    expect(response.ok, await response.text()).toBe(true)
  },
)

it.each([
  ['segments', (count) => '/s'.repeat(count).concat('/')],
  ['nameLength', (length) => `/${'s'.repeat(length)}/`],
  ['pageNumber', (number) => `/page${number}`],
])('serves a URL at the limit of %s, and 404 past it', async (name, pathFor) => {
  const site = await siteWithRoot()
  const statuses = [limits[name], limits[name] + 1, limits[name] * 20].map((size) =>
    site.status(pathFor(size)),
  )
  expect(await Promise.all(statuses)).toEqual([200, 404, 404])
})

const padded = (json) => (size) => JSON.stringify(json).padEnd(size)
const bearer = () => ({ Authorization: `Bearer ${TOKEN}` })
const standard = (body) => ({
  'webhook-id': 'a',
  'webhook-timestamp': String(Math.floor(Date.now() / 1000)),
  'webhook-signature': new Webhook(WEBHOOK_SECRET).sign('a', new Date(), body),
})
const github = async (body) => ({
  'X-GitHub-Event': 'push',
  'X-Hub-Signature-256': await sign('x', body),
})
const draft = {
  version: 'a',
  replaces: [null],
  baseRev: 1,
  content: { template: 'page', title: '', fields: {} },
}

async function image(size) {
  const bytes = new Uint8Array(size)
  bytes.set(await png(4, 4))
  return bytes
}

it.each([
  ['PUT /api/pages/a/', 'documentBytes', padded({ template: 'page', title: '' }), bearer],
  ['PUT /api/drafts/1', 'documentBytes', padded(draft), bearer],
  ['POST /api/import', 'importBytes', padded({ pages: [] }), bearer],
  ['POST /api/media', 'uploadBytes', image, bearer],
  ['POST /api/purge', 'webhookBytes', padded({ everything: true }), bearer],
  ['POST /webhooks/purge', 'webhookBytes', padded({ everything: true }), standard],
  ['POST /webhooks/github', 'githubBytes', padded({ ref: 'refs/heads/main' }), github],
])(
  '%s takes a body of %s, and stops reading an endless chunked one',
  async (route, name, bodyOf, headersFor) => {
    const limit = { ...limits, githubBytes: 25 * 1024 * 1024 }[name]
    const [method, path] = route.split(' ')
    const site = await siteWithRoot()
    const before = await dump()
    let sent = 0
    const pull = (controller) => {
      sent += 65_536
      controller.enqueue(new Uint8Array(65_536))
    }
    for (const body of [await bodyOf(limit + 1), new ReadableStream({ pull })]) {
      const response = await site.fetch(path, { method, body, headers: await headersFor('{}') })
      expect([response.status, (await response.json()).detail]).toEqual([
        413,
        expect.stringContaining(`${limit >> 20} MB`),
      ])
    }
    // An upload is read in parts.
    const slack = 200_000 + (name === 'uploadBytes' ? PART_BYTES : 0)
    expect([sent < limit + slack, await dump()]).toEqual([true, before])

    const body = await bodyOf(limit)
    expect(
      (
        await site.fetch(path, {
          method,
          body: new Blob([body]).stream(),
          headers: await headersFor(body),
        })
      ).ok,
    ).toBe(true)
  },
)

it.each(['"', 'ﷺ', '音'])(
  'keeps the largest page of %s, as a draft, a schedule, a revision and in the trash, within D1’s rows',
  async (letter) => {
    const site = await siteWithRoot()
    const size = new TextEncoder().encode(JSON.stringify(letter)).length - 2
    const content = {
      template: 'page',
      title: '',
      fields: { body: letter.repeat((limits.documentBytes - 400) / size) },
    }
    const { id } = await site.put('/a/', content)
    const answers = [
      await site.api('PUT', `/drafts/${id}`, { ...draft, content }),
      await site.api('POST', `/drafts/${id}/publish`, { version: 'a', at: '2999-01-01' }),
      await site.api('POST', '/duplicate', { id }),
      await site.api('DELETE', '/pages/a/?trash=true'),
    ]
    expect(answers.map(({ status }) => status)).toEqual([204, 200, 201, 204])
  },
)

it('refuses a draft that grows past the limit as it is stored', async () => {
  const body = JSON.stringify(draft).replace(
    '"fields":{}',
    `"fields":{"a":[${'1e20,'.repeat(150_000)}0]}`,
  )
  expect((await (await siteWithRoot()).api('PUT', '/drafts/1', body)).status).toBe(413)
})
