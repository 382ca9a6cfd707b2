// Each request goes to a new isolate of the example site, built as a deploy builds it.
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { Client } from '../../src/cli/client.ts'
import { seed } from '../../src/cli/seed.ts'
import { clientOf, split, TOKEN, workerOptions } from '../support/runtime.ts'

/** Answers with the status and with the chunks that have run, once the work after the response is done too. */
const ENTRY = `
  import worker from './site/index.ts'
  export default {
    async fetch(request, env) {
      const work = []
      const ctx = { waitUntil: (promise) => work.push(promise) }
      if (!request.headers.has('Report')) return worker.fetch(request, env, ctx).finally(() => Promise.all(work))
      const response = request.url.endsWith('/cron')
        ? await worker.scheduled({}, env, ctx).then(() => new Response())
        : await worker.fetch(request, env, ctx)
      const body = await response.text()
      while (work.length > 0) await work.pop()
      return Response.json({ status: response.status, body, loaded: globalThis.loaded })
    },
  }`

const IMAGE = '/media/4be03a91059da45a17045034e2645818-1500x1000.jpg'
const FILE = '/media/2e4be29aa0854d1d8e0ed29b029377ff-734.pdf/care-sheet.pdf'
const PAID_FILE = '/media/af91c560a212345df02109d40ed61a2c-713.pdf'

/** By a file that only that part has. */
const PARTS = {
  media: 'src/serve/media/routes.ts',
  search: 'src/core/search/stems.ts',
  sitemap: 'src/serve/reads/listed-pages.ts',
  modules: 'src/module/context.ts',
  post: 'src/serve/page/post.ts',
  api: 'src/manage/api.ts',
  cron: 'src/manage/jobs/cron.ts',
  migrations: 'src/db/migrations/format-1.ts',
  stripe: 'node_modules/stripe/esm/stripe.core.js',
  yaml: 'node_modules/js-yaml/dist/js-yaml.mjs',
}
const MANAGING =
  /^src\/(manage|importers)\/|migrations|^modules\/\w+\/(manage|jobs|routes|screens?)\b/

const member = { headers: {} }
const admin = { headers: { Authorization: `Bearer ${TOKEN}` } }

const VISITS = [
  ['a page', '/about/', {}, 200, []],
  ['a page with images, Markdown and a protected block', '/gallery/', {}, 200, ['modules']],
  ['a page with a form', '/contact/', {}, 200, []],
  ['a list of pages', '/blog/', {}, 200, []],
  ['a missing page', '/nowhere/', {}, 404, []],
  ['a redirect', '/old-address/', {}, 301, []],
  ['a search', '/search/?q=wood', {}, 200, ['search']],
  ['a sitemap', '/sitemap.xml', {}, 200, ['sitemap']],
  ['an image', IMAGE, {}, 200, ['media']],
  ['a file', FILE, {}, 200, ['media']],
  ["a stranger's paywall", '/course/the-seat/', {}, 403, ['modules']],
  ["a member's paid page", '/course/the-seat/', member, 200, ['modules']],
  ["a member's paid file", PAID_FILE, member, 200, ['media', 'modules']],
]
const MANAGING_REQUESTS = [
  ['the API', '/api/pages/about/', admin, 200],
  ['cron', '/cron', {}, 200],
]

let runtime
let chunks
let isolates = 0

beforeAll(async () => {
  const built = await split({ contents: ENTRY })
  chunks = built.chunks
  const reporting = chunks.map((chunk) => ({
    ...chunk,
    text: `(globalThis.loaded ??= []).push('${chunk.name}');${chunk.text}`,
  }))
  const workers = Array.from({ length: 1 + VISITS.length + MANAGING_REQUESTS.length }, (_, id) =>
    workerOptions(
      { ...built, chunks: reporting },
      { name: `isolate-${id}`, unsafeDirectSockets: [{ host: '127.0.0.1' }] },
    ),
  )
  runtime = new Miniflare(convertV4MiniflareOptions({ workers }))
  const site = clientOf((await runtime.ready).origin)
  const client = new Client(site.origin, TOKEN)
  await seed(client)
  await client.call('POST', '/redirects', { from: '/old-address/', to: '/about/' })

  const email = 'member@site.test'
  const { link } = await client.call('POST', '/users?silent=true', { email, name: '', roles: [] })
  await client.call('POST', '/screens/members/members/actions/grant', {
    steps: [{ addresses: email, products: ['page1000'] }, {}],
  })
  const session = await fetch(`${site.origin}/api/session/link`, {
    method: 'POST',
    body: JSON.stringify({ secret: link.secret }),
  })
  member.headers.Cookie = session.headers.get('Set-Cookie').split(';')[0]

  // A visitor's isolate takes up jobs that are left over, so none may be.
  const database = await runtime.getD1Database('DB', 'isolate-0')
  await vi.waitFor(async () => {
    await fetch(`${site.origin}/cron`, { headers: { Report: '1' } })
    expect(await database.prepare('SELECT count(*) FROM outbox').raw()).toEqual([[0]])
  }, 60_000)
})
afterAll(() => runtime?.dispose())

async function firstRequest(path, { headers }) {
  const url = new URL(path, await runtime.unsafeGetDirectURL(`isolate-${++isolates}`))
  const { status, loaded } = await (
    await fetch(url, { headers: { ...headers, Report: '1' } })
  ).json()
  const files = chunks.flatMap(({ name, files }) =>
    loaded.includes(name) ? Object.keys(files) : [],
  )
  return {
    status,
    parts: Object.keys(PARTS).filter((part) => files.includes(PARTS[part])),
    managing: files.filter((file) => MANAGING.test(file)),
    lazy: chunks.flatMap(({ name, isEager }) => (!isEager && loaded.includes(name) ? name : [])),
  }
}

it('has each of the parts in a chunk that waits for its first use', () => {
  const lazy = chunks.flatMap(({ isEager, files }) => (isEager ? [] : Object.keys(files)))
  expect(Object.values(PARTS).filter((file) => !lazy.includes(file))).toEqual([])
})

it.each(VISITS)('loads no managing code for %s', async (_kind, path, init, status, parts) => {
  const { lazy, ...loaded } = await firstRequest(path, init)
  expect(loaded).toEqual({ status, parts, managing: [] })
  if (parts.length === 0) expect(lazy).toEqual([])
})

it.each(MANAGING_REQUESTS)(
  'loads managing code for %s, but no library that it does not call',
  async (_kind, path, init, expected) => {
    const { status, parts, managing } = await firstRequest(path, init)
    expect(status).toBe(expected)
    expect(managing).not.toEqual([])
    expect(parts.filter((part) => ['api', 'cron', 'stripe', 'yaml'].includes(part))).toEqual([
      path === '/cron' ? 'cron' : 'api',
    ])
  },
)
