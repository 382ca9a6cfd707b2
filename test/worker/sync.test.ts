import { reset as resetStorage } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { sign } from '@octokit/webhooks-methods'
import { describe, expect, it, vi } from 'vitest'
import { MIGRATIONS } from '../../src/db/migrations/index.ts'
import { migrate } from '../../src/db/migrations/migrate.ts'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { LFS_POINTER, pdf } from '../support/files.ts'
import { standInGitHub } from '../support/github.ts'
import { png } from '../support/images.ts'
import { coldExample, exampleSite } from '../support/site.ts'

const SECRET = 'hook secret'
const json = async (pending) => (await pending).json()
const numbered = (count, name = (index) => `docs/p${index}.md`) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), `Text ${index}`]))

async function linked(files, { token, settings, prepare } = {}) {
  skippingClock()
  const github = standInGitHub({ token })
  await github.push(files)
  prepare?.(github)
  vi.spyOn(globalThis, 'fetch').mockImplementation((url, init) =>
    github.fetch(new Request(url, init)),
  )
  const site = await exampleSite({ GITHUB_WEBHOOK_SECRET: SECRET, ...settings })

  /** Lets the sync run by cron alone, holding each step to its share of a Worker's 50 subrequests. */
  async function finish(start) {
    for (let step = start; ; step = site.cron) {
      const before = github.requests.length
      await step()
      await settle()
      expect(github.requests.length - before).toBeLessThanOrEqual(40)
      const state = await env.DB.prepare(
        "SELECT count(*) AS jobs, max(failures) AS failures FROM outbox JOIN lanes ON name = lane WHERE lane = 'sync'",
      ).first()
      if (state.jobs === 0 || state.failures > 0)
        return json(site.api('GET', '/sync')).finally(settle)
    }
  }

  async function deliver(
    delivery = crypto.randomUUID(),
    ref = 'refs/heads/main',
    name = 'Acme/Docs',
  ) {
    const body = JSON.stringify({ ref, repository: { full_name: name } })
    const headers = {
      'X-GitHub-Event': 'push',
      'X-GitHub-Delivery': delivery,
      'X-Hub-Signature-256': await sign(SECRET, body),
    }
    return json(site.fetch('/webhooks/github', { method: 'POST', headers, body }))
  }

  async function push(changed, name) {
    await github.push(changed)
    github.requests.length = 0
    return finish(() => deliver(undefined, undefined, name))
  }

  const status = await finish(() =>
    site.api('PUT', '/sync/link', {
      repository: 'acme/docs',
      branch: 'main',
      folder: 'docs',
      path: '/docs/',
    }),
  )
  return {
    github,
    site,
    status,
    finish,
    deliver,
    push,
    syncNow: (body = {}) => finish(() => site.api('POST', '/sync', body)),
  }
}

it('downloads 1 file of 500 for a push that changes 1, and purges just its page', async () => {
  const files = numbered(500)
  const { github, site, status, push } = await linked(files)
  expect([status.pages, status.problems, github.count('blobs'), github.count('trees')]).toEqual([
    501,
    [],
    500,
    1,
  ])

  await push({ ...files, 'docs/p7.md': 'Zebra', 'elsewhere.md': 'x' })
  expect([github.count('blobs'), github.count('trees')]).toEqual([1, 1])
  expect(await site.text('/docs/p7/')).toContain('<p>Zebra</p>')
  const { paths, purge } = await env.DB.prepare(
    "SELECT * FROM changes WHERE paths <> '[]' OR purge ->> 'everything' ORDER BY seq DESC",
  ).first()
  expect([paths, JSON.parse(purge).everything]).toEqual(['["/docs/p7/"]', false])
})

it('takes Markdown, page JSON, images and links to pages of a later step', async () => {
  const pictures = await Promise.all(
    [1, 2, 3, 4, 5, 6, 7].map(async (size) => [`docs/img/${size}.png`, await png(size, size)]),
  )
  const files = {
    ...numbered(40),
    ...Object.fromEntries(pictures),
    'docs/README.md': `# Manual\n\n[Last](p39.md#end) [New](new.md) ${pictures.map(([path]) => `![](${path.slice(5)})`).join('')}`,
    'docs/Data Sheet.json': JSON.stringify({
      template: 'product',
      title: 'Sheet',
      fields: { price: 5 },
    }),
  }
  const { site, status, push, github } = await linked(files)
  expect(status.problems).toEqual([])
  const page = await site.text('/docs/')
  expect([
    page.match(/<img src="\/media\//g).length,
    page.includes('<a href="/docs/p39/#h-end">'),
  ]).toEqual([7, true])
  expect((await site.read('/docs/data-sheet/')).fields.price).toBe(5)

  await push({ ...files, 'docs/new.md': 'x', 'docs/img/1.png': await png(9, 9) })
  expect(github.count('blobs')).toBe(3)
  expect(await site.text('/docs/')).toMatch(/href="\/docs\/new\/".*-9x9\.png/s)
})

it('follows a force push, whatever the order of the deliveries, and trashes what is gone', async () => {
  const { site, github, push, finish, deliver } = await linked({
    'docs/a.md': 'A',
    'docs/old/b.md': 'B',
  })
  await push({ 'docs/a/index.md': 'Moved', 'docs/c.md': 'C' })
  await finish(() => deliver('an older push'))
  expect(
    await Promise.all(['/docs/a/', '/docs/c/', '/docs/old/', '/docs/old/b/'].map(site.status)),
  ).toEqual([200, 200, 404, 404])
  expect((await json(site.api('GET', '/trash'))).trash).toHaveLength(2)

  github.requests.length = 0
  expect([await deliver('an older push'), await deliver('x', 'refs/heads/other')]).toEqual([
    { result: 'repeated' },
    { result: 'ignored' },
  ])
  await settle()
  expect(github.requests).toEqual([])
})

it('reports bad files, keeps their old pages, and applies the rest', async () => {
  const { site, push } = await linked({ 'docs/a.md': 'Old', 'docs/b.md': 'Old' })
  const bad = {
    'docs/a.md': '---\ntitle: [\n---\n',
    'docs/c.md': new Uint8Array([0x43, 0xe9]),
    'docs/d.json': '{"template":"product","title":"D","fields":{"price":"x"}}',
    'docs/e/index.md': '---\naccess: [[]]\n---\n',
    'docs/e/f.md': 'F',
    'docs/B.md': 'Twin',
  }
  const { problems } = await push({ ...bad, 'docs/b.md': 'New' })
  expect(Object.fromEntries(problems.map(({ file, message }) => [file, message]))).toEqual({
    'a.md': expect.stringContaining('bad front matter in line 2'),
    'B.md': expect.stringContaining('as b.md is'),
    'c.md': expect.stringContaining('not valid UTF-8'),
    'd.json': expect.stringContaining('fields.price'),
    'e/index.md': expect.stringContaining('access'),
    'e/f.md': expect.stringContaining('parent page'),
  })
  expect([await site.text('/docs/a/'), await site.text('/docs/b/')]).toEqual([
    expect.stringContaining('<p>Old'),
    expect.stringContaining('<p>New'),
  ])

  expect(
    (await push({ 'docs/a.md': 'Old', 'docs/e/index.md': 'E', 'docs/e/f.md': 'F' })).problems,
  ).toEqual([])
  expect(await site.status('/docs/e/f/')).toBe(200)
})

it('overwrites and removes no page that was edited meanwhile, unless it is told to', async () => {
  const { site, push, syncNow } = await linked({
    'docs/a.md': 'A',
    'docs/b.md': 'B',
    'docs/c.md': 'C',
  })
  for (const name of 'ac') await site.api('PATCH', `/pages/docs/${name}/`, { title: 'Edited' })
  const { id, rev, ...content } = await site.read('/docs/b/')
  await site.api('PUT', `/drafts/${id}`, { version: 'a', replaces: [null], baseRev: rev, content })
  const { problems } = await push({ 'docs/a.md': 'New', 'docs/b.md': 'New' })
  expect(problems.map(({ message }) => message.includes('was edited'))).toEqual([true, true, true])
  expect((await site.read('/docs/a/')).title).toBe('Edited')

  expect((await syncNow({ overwrite: true })).problems).toEqual([])
  expect([(await site.read('/docs/a/')).title, await site.status('/docs/c/')]).toEqual(['A', 404])
})

it('takes up a file that comes back to a page that had to stay', async () => {
  const { site, push } = await linked({ 'docs/a.md': 'A', 'docs/b.md': 'B' })
  await site.put('/docs/a/child/', {})
  expect((await push({ 'docs/b.md': 'B' })).problems).toHaveLength(1)
  expect((await push({ 'docs/a.md': 'Back', 'docs/b.md': 'B' })).problems).toEqual([])
  expect(await site.text('/docs/a/')).toContain('<p>Back</p>')
})

it('downloads a page once, though a step ends within its images', async () => {
  const files = {}
  for (let index = 1; index <= 20; index++)
    Object.assign(files, {
      [`docs/${index}.md`]: `![](${index}.png)`,
      [`docs/${index}.png`]: await png(index, 1),
    })
  expect((await linked(files)).github.count('blobs')).toBe(40)
})

it('walks a tree that GitHub truncates, over several steps', async () => {
  const files = {
    ...numbered(60, (index) => `docs/f${index % 20}/p${index}.md`),
    ...numbered(30, (index) => `other/${index}.md`),
  }
  const { status, github } = await linked(files, {
    prepare: (each) => Object.assign(each, { mostEntries: 25 }),
  })
  expect([status.pages, status.problems, github.count('trees')]).toEqual([81, [], 24])
})

it('waits out a rate limit without asking again, and then goes on', async () => {
  const reset = Math.ceil(Date.now() / 1000) + 600
  const { status, github, site, finish } = await linked(numbered(30), {
    prepare: (each) => Object.assign(each.quota, { remaining: 27, reset }),
  })
  expect(status.error).toMatch(/rate limit.*goes on at/)
  github.requests.length = 0
  await site.cron()
  expect(github.requests).toEqual([])
  vi.spyOn(Date, 'now').mockReturnValue(reset * 1000 + 1)
  expect(await finish(site.cron)).toMatchObject({ pages: 31, running: false, error: null })
})

describe('without a token', () => {
  const limited = (token, remaining) => (github) =>
    Object.assign(github.quota, { token, remaining, reset: Math.ceil(Date.now() / 1000) + 600 })

  it('syncs, and says that it needs one', async () => {
    const { site, status } = await linked({ 'docs/a.md': 'A' })
    const advice = expect.stringContaining('Set the secret GITHUB_TOKEN')
    const told = async (each) => [
      (await each.call('GET', '/sync')).warning,
      (await each.report()).modules.find(({ name }) => name === 'sync').missing,
    ]
    expect([status.pages, await told(site)]).toEqual([2, [advice, ['GITHUB_TOKEN']]])
    for (const settings of [{ GITHUB_TOKEN: 't' }, { GITHUB_API_URL: 'http://127.0.0.1:9' }])
      expect(await told(coldExample(settings))).toEqual([null, undefined])
    await site.call('DELETE', '/sync/link')
    expect((await site.call('GET', '/sync')).warning).toBe(null)
  })

  it.each([undefined, 'the old token'])(
    'or with %s, a pause ends once another is set, and no download is lost',
    async (token) => {
      const { status, github } = await linked(numbered(20), {
        settings: { GITHUB_TOKEN: token },
        prepare: limited(token, 12),
      })
      expect([/goes on at/.test(status.error), /GITHUB_TOKEN/.test(status.error)]).toEqual([
        true,
        !token,
      ])
      github.requests.length = 0
      await coldExample({ GITHUB_TOKEN: token }).cron()
      expect(github.requests).toEqual([])
      expect(JSON.stringify(await env.DB.prepare('SELECT * FROM sync').raw())).not.toContain(
        'old token',
      )

      const site = coldExample({ GITHUB_TOKEN: 'a new token' })
      await site.cron()
      expect([await site.call('GET', '/sync'), github.count('blobs')]).toMatchObject([
        { pages: 21, error: null },
        10,
      ])
    },
  )
})

describe('a repository that has moved', () => {
  const files = { 'docs/a.md': 'A' }
  const changed = { ...files, 'docs/b.md': 'B' }
  const followed = { link: { repository: 'other/manual' }, pages: 3, problems: [], error: null }

  /** Somebody else makes a repository under the old name. */
  async function takeName(github) {
    const other = standInGitHub({ id: 7 })
    await other.push({ 'docs/spam.md': 'Spam' })
    const own = github.fetch
    github.fetch = (request) =>
      request.url.includes('/repos/acme/docs') ? other.fetch(request) : own(request)
  }

  it('is followed from its first push under the new name, whoever has the old one', async () => {
    const { github, site, push, deliver } = await linked(files)
    github.rename('other/manual')
    await takeName(github)
    expect(await push(changed, 'other/manual')).toMatchObject(followed)
    expect([await site.status('/docs/a/'), await site.status('/docs/spam/')]).toEqual([200, 404])
    expect(await deliver('x', 'refs/heads/other', 'other/manual')).toEqual({ result: 'ignored' })
  })

  it.each([
    ['its new name before a push', 'other/manual', false],
    ['its old name after one', 'acme/docs', true],
  ])('keeps its pages when it is linked again by %s', async (_name, repository, hasPushed) => {
    const { github, site, push, finish, status } = await linked(files)
    github.rename('other/manual')
    if (hasPushed) await push(files, 'other/manual')
    await finish(() => site.call('PUT', '/sync/link', { ...status.link, repository }))
    expect(await push(changed, 'other/manual')).toMatchObject({ ...followed, problems: [] })
  })

  it('does not give its pages to another that is linked by the old name', async () => {
    const { github, site, push, finish, status } = await linked(files)
    github.rename('other/manual')
    await push(files, 'other/manual')
    await takeName(github)
    const { link } = await finish(() => site.call('PUT', '/sync/link', status.link))
    const { results } = await env.DB.prepare('SELECT key FROM synced').all()
    expect([link.repository, results, await site.status('/docs/a/')]).toEqual([
      'acme/docs',
      expect.not.arrayContaining([{ key: '/docs/a/' }]),
      200,
    ])
  })

  it('keeps its link while GitHub cannot say whether another name is the same repository', async () => {
    const { github, site, status } = await linked(files)
    Object.assign(github.quota, { remaining: 0, reset: Date.now() / 1000 + 3_600 })
    const answer = await site.api('PUT', '/sync/link', { ...status.link, repository: 'a/b' })
    expect([answer.status, await site.call('GET', '/sync')]).toEqual([502, status])
  })

  it('is found by a redirect, for a link from before ids were kept', async () => {
    const { github, push } = await linked(files)
    await env.DB.prepare("DELETE FROM sync WHERE name = 'repository'").run()
    github.rename('other/manual')
    expect(await push(changed, 'other/manual')).toMatchObject(followed)
    expect(github.count('/repos/')).toBe(1)
  })

  it('is not confused with the one that was linked before it', async () => {
    const { push } = await linked(files)
    await env.DB.prepare(
      `UPDATE sync SET value = '{"id":7,"name":"a/b"}' WHERE name = 'repository'`,
    ).run()
    expect(await push(changed)).toMatchObject({ pages: 3, error: null })
  })

  it('does not take back a link that was changed while it was looked up', async () => {
    const { github, site, push } = await linked(files)
    github.rename('other/manual')
    const own = github.fetch
    vi.spyOn(github, 'fetch').mockImplementationOnce(async (request) => {
      await site.api('PUT', '/sync/link', { repository: 'acme/new', branch: 'main' })
      return own(request)
    })
    expect((await push(changed, 'other/manual')).link.repository).toBe('acme/new')
  })

  it('out of sight stops the sync with an error, and its pages stay', async () => {
    const { github, site, syncNow } = await linked(files)
    github.fetch = standInGitHub({ id: 7 }).fetch
    expect((await syncNow()).error).toContain('The repository that was linked is deleted')
    expect(await site.status('/docs/a/')).toBe(200)
  })

  it('is not assumed for a push from another, which purges and syncs nothing', async () => {
    const { github, deliver, finish } = await linked(files)
    await github.push(changed)
    let answer
    const status = await finish(async () => {
      answer = await deliver('x', undefined, 'acme/site')
    })
    expect([answer, status]).toMatchObject([{ result: 'queued' }, { pages: 2, running: false }])
  })
})

describe('redirects', () => {
  const redirecting = (to) => (github) => {
    const own = github.fetch
    github.fetch = async (request) => {
      const Location = to(new URL(request.url))
      if (!Location) return own(request)
      github.requests.push(request.url)
      const response = new Response(null, { status: 307, headers: { Location } })
      return request.redirect === 'manual' ? response : github.fetch(new Request(Location, request))
    }
  }

  it('count among the requests of a step', async () => {
    const files = {}
    for (let index = 1; index <= 30; index++)
      Object.assign(files, {
        [`docs/${index}.md`]: `![](${index}.png)`,
        [`docs/${index}.png`]: await png(index, 1),
      })
    const twice = (url) =>
      url.searchParams.getAll('hop').length < 2 && `${url.href}${url.search ? '&' : '?'}hop`
    const { status } = await linked(files, { prepare: redirecting(twice) })
    expect(status).toMatchObject({ pages: 31, problems: [], notes: [], error: null })
  })

  it.each([
    [
      'to another host',
      () => 'http://127.0.0.2:9/',
      'to http://127.0.0.2:9, which is not followed',
    ],
    ['in a circle', (url) => url.href, 'more than 2 times'],
  ])('%s end in an error', async (_, to, error) => {
    const { status, github } = await linked(
      {},
      { settings: { GITHUB_TOKEN: 't' }, prepare: redirecting(to) },
    )
    expect([status.error, github.count('127.0.0.2')]).toEqual([expect.stringContaining(error), 0])
  })
})

it('names pointers of Git LFS, makes no page or upload of one, and publishes nothing that one may hide', async () => {
  const { site, push } = await linked({ 'docs/a.md': 'Old' })
  const { problems, notes } = await push({
    'docs/a.md': LFS_POINTER,
    'docs/b.md': '![](c.png) [D](d.pdf) [E](e.csv)',
    'docs/c.png': LFS_POINTER,
    'docs/d.pdf': LFS_POINTER.replaceAll('\n', '\r\n'),
    'docs/e.csv': LFS_POINTER.replace('12345', '6'),
    'docs/f/_index.md': LFS_POINTER,
    'docs/g.md': `${LFS_POINTER}\nThat is what a pointer looks like.`,
    'docs/h/h.json': LFS_POINTER,
    'docs/h/i.md': 'Perhaps a draft',
  })
  const named = (list) =>
    list.flatMap(({ file, message }) => (message.includes('is a Git LFS pointer') ? file : []))
  expect([named(problems), named(notes)]).toEqual([
    ['a.md', 'f/_index.md', 'h/h.json'],
    ['b.md', 'b.md', 'b.md'],
  ])
  expect(await site.text('/docs/a/')).toContain('<p>Old')
  expect([await site.status('/docs/g/'), await site.status('/docs/h/i/')]).toEqual([200, 404])
})

it('removes nothing when the folder is gone', async () => {
  const { site, push } = await linked({ 'docs/a.md': 'A' })
  expect((await push({ 'manual/a.md': 'A' })).error).toBe('The branch has no folder "docs"')
  expect(await site.status('/docs/a/')).toBe(200)
})

it('reads a private repository only with its token, and lists its branches', async () => {
  expect((await linked({ 'docs/a.md': 'A' }, { token: 't' })).status.error).toMatch(
    /404.*GITHUB_TOKEN/,
  )
  const { status, github, site } = await linked(
    { 'docs/a.md': 'A' },
    { token: 't', settings: { GITHUB_TOKEN: 't' } },
  )
  expect(status.pages).toBe(2)
  for (let index = 0; index < 120; index++) await github.push({ a: '' }, `feature/${index}`)
  expect(
    (await json(site.api('GET', '/sync/branches?repository=acme/docs'))).branches,
  ).toHaveLength(121)
})

it('goes on with the link and the waiting push of a database of format 1', async () => {
  const github = standInGitHub()
  await github.push({ 'index.md': '# From before' })
  vi.spyOn(globalThis, 'fetch').mockImplementation((url, init) =>
    github.fetch(new Request(url, init)),
  )
  const link = { repository: 'acme/docs', branch: 'main', folder: '', path: '/', tags: [] }
  await resetStorage()
  await migrate(env.DB, MIGRATIONS.slice(0, 1))
  await env.DB.batch([
    env.DB.prepare("INSERT INTO sync VALUES ('link', ?)").bind(JSON.stringify(link)),
    env.DB.prepare("INSERT INTO outbox VALUES ('sync', 'push', 1)"),
  ])
  const site = coldExample({ GITHUB_API_URL: 'http://127.0.0.1:9' })
  await site.cron()
  expect([
    await site.call('GET', '/sync'),
    await site.read('/'),
    (await site.call('GET', '/revisions/1')).revisions,
  ]).toMatchObject([
    { link, running: false, pages: 1 },
    { title: 'From before' },
    [{ author: 'GitHub' }],
  ])
})

it('applies no "overwrite" that was meant for another link', async () => {
  const { site, github, finish } = await linked({ 'docs/a.md': 'A', 'other/index.md': 'Replaced' })
  const outage = vi.spyOn(github, 'fetch').mockRejectedValue(new Error('No route to GitHub'))
  expect((await finish(() => site.api('POST', '/sync', { overwrite: true }))).running).toBe(true)
  outage.mockRestore()
  const { problems } = await finish(() =>
    site.api('PUT', '/sync/link', {
      repository: 'acme/docs',
      branch: 'main',
      folder: 'other',
      path: '/about/',
    }),
  )
  expect(problems).toMatchObject([{ message: expect.stringContaining('was not made by the sync') }])
})

it('links `name.de.md` as a translation, marks it as its original changes, and goes on after a shared field has', async () => {
  const product = (price, text) =>
    `---\ntemplate: product\n${price ? `price: ${price}\n` : ''}---\n${text}`
  const files = { 'docs/a.de.md': product(0, 'Eins [B](b.md)'), 'docs/b.md': 'Two' }
  const { site, push, status } = await linked(files)
  expect([status.problems, (await site.read('/de/docs/a/')).translationOf]).toEqual([[], undefined])

  Object.assign(files, {
    'docs/a.md': product(5, 'One'),
    'docs/b.de.md': 'Zwei',
    'docs/c.md': product(3, ''),
    'docs/c.de.md': '',
  })
  await push(files)
  expect(await site.read('/de/docs/a/')).toMatchObject({
    translationOf: (await site.read('/docs/a/')).id,
    title: 'A',
    fields: { price: 5 },
  })
  expect(await site.read('/de/docs/c/')).toMatchObject({
    template: 'product',
    fields: { price: 3 },
  })
  expect(await site.text('/de/docs/a/')).toContain('<a href="/de/docs/b/">B</a>')

  await push(Object.assign(files, { 'docs/a.md': product(6, 'One more') }))
  expect(await site.read('/de/docs/a/')).toMatchObject({ outdatedSince: 1, fields: { price: 6 } })
  expect((await push({ ...files, 'docs/a.de.md': product(5, 'Noch eins') })).problems).toEqual([])
  const { outdatedSince, fields } = await site.read('/de/docs/a/')
  expect([outdatedSince, fields.price, fields.content[0].fields.html]).toEqual([
    undefined,
    6,
    '<p>Noch eins</p>',
  ])
})

it('keeps the address of a page that older rules named', async () => {
  const { site, push } = await linked({ 'docs/i\u0307zmir.json': '{ "title": "A" }' })
  await env.DB.batch(
    ['pages', 'synced'].map((table) =>
      env.DB.prepare(`UPDATE ${table} SET key = '/docs/i\u0307zmir/' WHERE key = '/docs/izmir/'`),
    ),
  )
  await push({ 'docs/İzmir.md': '# B', 'docs/İznik.md': '# C' })
  expect([
    (await site.read('/docs/i\u0307zmir/')).title,
    await site.status('/docs/izmir/'),
    await site.status('/docs/iznik/'),
  ]).toEqual(['B', 404, 200])
})

it('reads files as the command does: slugs, aliases, tags, fragments, static files and drafts', async () => {
  const files = {
    ...numbered(30, (index) => `docs/a${index}.md`),
    'docs/a.md': '[Z](z.md#creqparam) ![](/dot.png) [Plan](plan.pdf)\n\n{% include x.html %}',
    'docs/plan.pdf': pdf(),
    'docs/wip/a.md': 'Secret',
    'docs/wip/wip.json': '{ "draft": true }',
    'docs/yes.md': '---\ndraft: yes\n---\nSecret',
    'docs/z.md':
      '+++\nslug = "zed"\naliases = ["/old/"]\ntemplate = "product"\ncategories = ["Oak"]\n+++\n## c.req.param()',
    'static/dot.png': await png(2, 2),
  }
  const { site, status, push } = await linked(files)
  expect([status.problems, status.notes]).toEqual([
    [],
    [
      { file: 'a.md', message: 'Line 3: {% include x.html %} is left out' },
      { file: 'wip/a.md', message: 'wip/wip.json keeps it from being published' },
      { file: 'yes.md', message: 'Its front matter says that it is not public' },
      { file: 'wip/wip.json', message: expect.stringContaining('It is data') },
    ],
  ])
  expect(await site.text('/docs/a/')).toMatch(
    /href="\/docs\/zed\/#h-c.req.param".*src="\/media\/.*href="\/media\/\w+-\d+.pdf\/plan.pdf"/s,
  )
  expect(await site.text('/docs/zed/')).toMatch(/^(?=.*id="h-c.req.param")(?=.*Oak)/s)
  expect(
    await Promise.all(['/old/', '/docs/yes/', '/docs/wip/a/'].map((path) => site.status(path))),
  ).toEqual([301, 404, 404])
  const revisions = await env.DB.prepare(
    "SELECT DISTINCT revisions.status FROM revisions JOIN pages ON id = page_id WHERE key = '/docs/wip/a/'",
  ).raw()
  expect(revisions).toEqual([['unpublished']])

  await push({
    ...files,
    'docs/wip/wip.json': '{}',
    'docs/z.md': '---\nslug: zed\n---\n## c req param',
  })
  expect(await site.text('/docs/a/')).toContain('#h-c-req-param')
  expect(await site.status('/docs/wip/a/')).toBe(200)
  expect(await env.DB.prepare('SELECT count(text) AS texts FROM sync_files').first('texts')).toBe(0)
})

it('keeps the name of a page that gets a slug, publishes a post once its date has come, and takes options', async () => {
  const soon = new Date(Date.now() + 3_600_000).toISOString()
  const post = { 'docs/soon.md': `---\ndate: ${soon}\n---\nSoon` }
  const { site, push, syncNow, finish } = await linked({ ...post, 'docs/a.md': 'A' })
  await push({ ...post, 'docs/a.md': '---\nslug: b\nlead: Short\n---\nA' })
  expect(
    await Promise.all(['/docs/a/', '/docs/b/', '/docs/soon/'].map((path) => site.status(path))),
  ).toEqual([200, 404, 404])
  vi.spyOn(Date, 'now').mockReturnValue(Date.parse(soon) + 1)
  await syncNow()
  expect(await site.status('/docs/soon/')).toBe(200)

  const link = { repository: 'acme/docs', branch: 'main', folder: 'docs', path: '/docs/' }
  expect((await site.api('PUT', '/sync/link', { ...link, keys: ['lead'] })).status).toBe(422)
  await finish(() =>
    site.api('PUT', '/sync/link', { ...link, keys: ['lead:summary'], exclude: ['soon.md'] }),
  )
  expect([await site.text('/docs/a/'), await site.status('/docs/soon/')]).toEqual([
    expect.stringContaining('Short'),
    404,
  ])
})

it('ends though a page has many images that are refused, and keeps drafts through a mistake in the file that marks them', async () => {
  const images = numbered(7, (index) => `docs/${index}.png`)
  const files = {
    ...images,
    'docs/a.md': Object.keys(images)
      .map((file) => `![](${file.slice(5)})`)
      .join(' '),
    'docs/s/_index.md': '---\nstatus: published\ncascade: { draft: true }\n---\nS',
    'docs/s/b.md': 'Secret',
    'docs/t/_index.md': '---\ncascade: { toc: true }\n---\nT',
    'docs/t/c.md': 'C',
  }
  const { site, status, push } = await linked(files)
  expect([status.running, status.notes.filter(({ file }) => file === 'a.md').length]).toEqual([
    false,
    7,
  ])
  const broken = '---\ntitle: A: b\ncascade: {}\n---\n'
  await push({ ...files, 'docs/s/_index.md': broken, 'docs/t/_index.md': broken })
  expect([await site.status('/docs/s/b/'), await site.status('/docs/t/c/')]).toEqual([404, 200])
})

it("gives no file another's page when they get each other's names as slugs", async () => {
  const { site, push } = await linked({ 'docs/intro.md': 'Intro', 'docs/guide.md': 'Guide' })
  const { problems } = await push({
    'docs/intro.md': '---\nslug: guide\n---\nFirst',
    'docs/guide.md': '---\nslug: old\n---\nSecond',
  })
  expect([problems, await site.text('/docs/intro/'), await site.text('/docs/guide/')]).toEqual([
    [],
    expect.stringContaining('First'),
    expect.stringContaining('Second'),
  ])
})
