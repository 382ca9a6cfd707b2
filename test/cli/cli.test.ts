import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Response } from 'miniflare'
import { describe, expect, it } from 'vitest'
import { cli, emptySite, folderWith, spawnCli } from '../support/cli.ts'
import { standInGitHub } from '../support/github.ts'
import { startWorker } from '../support/runtime.ts'

const pagesFile = (pages) =>
  join(
    folderWith({
      'pages.json': JSON.stringify({
        pages: pages.map((page) => ({ template: 'page', title: page.path, ...page })),
      }),
    }),
    'pages.json',
  )

/** Answers a worker's requests as GitHub would for acme/docs. */
async function repositoryWith(files) {
  const github = standInGitHub()
  await github.push(files)
  return async ({ url, headers }) => {
    const response = await github.fetch(new Request(url, { headers: [...headers] }))
    return new Response(await response.arrayBuffer(), { status: response.status })
  }
}

it.each([
  [['--help'], 0, /Usage: flexedge COMMAND.*reindex/s],
  [['import', '--help'], 0, /--dry-run +List what/],
  [['import', '--help'], 0, /^(?!.*--items).*--blocks .*Examples:\n +npx flexedge import /s],
  [['sync', '--help'], 0, /Examples:\n +npx flexedge sync link /],
  [['imprt'], 2, /no command "imprt"/],
  [['export'], 2, /Expected: flexedge export FILE/],
  [['check', '--nope'], 2, /Unknown option '--nope'/],
  [['purge'], 2, /Say what to purge/],
  [['import', 'nothing.json'], 1, /nothing.json does not exist/],
  [['init', 'src'], 1, /src is not empty/],
])('answers %j with the exit code %i', async (words, code, message) => {
  const result = await cli(...words)
  expect([result.code, result.out + result.errors]).toEqual([code, expect.stringMatching(message)])
})

it('still imports files as blocks with --items, the released name of --blocks', async () => {
  const site = await emptySite()
  const folder = folderWith({ 'a.md': 'One', 'b.md': 'Two' })
  await site.result('import', folder, '--items', '--at', '/all/')
  expect(await site.text('/all/')).toMatch(/<p>One<\/p>.*<p>Two<\/p>/s)
})

it('describes the API in valid OpenAPI', async () => {
  const site = await emptySite()
  const description = JSON.parse(await site.text('/api/openapi.json'))
  expect(await new Validator().validate(description)).toEqual({ valid: true })
  const operations = Object.values(description.paths).flatMap(Object.values)
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length)
  expect(
    description.paths['/api/move'].post.requestBody.content['application/json'].schema.required,
  ).toEqual(['from', 'to'])
})

describe('a backup', () => {
  async function backedUp() {
    const site = await emptySite()
    for (const name of ['trestle-table', 'dome-pendant'])
      await site.api('POST', `/media?name=${name}`, readFileSync(`site/media/${name}.jpg`))
    await site.result('import', 'site/content.json')
    await site.api('POST', '/move', { from: '/about/', to: '/us/' })
    await site.api('PATCH', '/pages/contact/', { title: 'Line\u2028break' })
    const retired = [{ type: 'retired', fields: { a: 1 } }]
    await site.api('POST', '/import', {
      lenient: true,
      pages: [{ path: '/old/', template: 'page', title: 'Old', fields: { content: retired } }],
    })
    const { id, rev, ...content } = await site.page('/guides/')
    await site.api('PUT', `/drafts/${id}`, {
      version: 'a',
      replaces: [null],
      baseRev: rev,
      content,
    })
    await site.api('POST', `/drafts/${id}/publish`, { version: 'a', at: '2999-01-01' })
    const file = join(folderWith(), 'site.jsonl')
    return { site, file, counts: await site.result('export', file) }
  }

  it('is the same after an import into an empty site, where search and redirects work', async () => {
    const { file, counts } = await backedUp()
    expect(counts).toMatchObject({
      media: 2,
      drafts: 1,
      schedules: 1,
      redirects: 3,
      revisions: counts.pages + 2,
    })
    const site = await emptySite()
    await site.result('import', file, '--batch', '7')
    expect((await site.run('export', '-')).out).toBe(readFileSync(file, 'utf8'))
    expect(await site.text('/search/?q=lathe')).toContain('href="/us/"')
    expect((await fetch(`${site.origin}/about/workshop/`)).url).toBe(`${site.origin}/us/workshop/`)
    expect(await site.result('import', file)).toMatchObject({ created: 0, updated: 0, images: 0 })
  })

  it('brings a deleted page back with a draft that can be published', async () => {
    const { site, file } = await backedUp()
    await site.api('DELETE', '/pages/guides/?recursive=true')
    await site.result('import', file)
    const { id } = await site.page('/guides/')
    expect((await site.api('POST', `/drafts/${id}/publish`, { version: 'a' })).status).toBe(200)
  })

  it('with --all brings a lost site back with its users, tokens, trash and sync, and leaves those of its own site alone', async () => {
    const outboundService = await repositoryWith({ 'index.md': '# Synced' })
    const site = await emptySite(undefined, { outboundService })
    const password = 'correct horse battery'
    await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
    await site.result('sync', 'link', 'acme/docs', '--at', '/docs/')
    const { user, link } = await site.json('POST', '/users', {
      email: 'a@site.test',
      roles: ['editor'],
    })
    await site.api('POST', '/session/link', { secret: link.secret, password })
    const token = await site.json('POST', '/tokens', { name: 'CI', scope: 'read' })
    const gone = await site.json('PUT', '/pages/gone/', { template: 'page', title: 'Gone' })
    await site.api('DELETE', '/pages/gone/?trash=true')
    const [plain, all] = ['plain', 'all'].map((name) => join(folderWith(), name))
    await site.result('export', plain)
    await site.result('export', all, '--all')
    expect(readFileSync(plain, 'utf8')).not.toMatch(/pbkdf2|Gone|acme/)

    const lost = await emptySite(undefined, { outboundService })
    await lost.api('POST', '/users', { email: 'first@site.test', roles: ['admin'] })
    expect((await lost.run('import', all, '--dry-run')).out).toContain('Users: 1 in the backup')
    await lost.result('import', all)
    const answers = [
      await lost.api('POST', '/session', { email: 'a@site.test', password }),
      await fetch(`${lost.origin}/api/schema`, {
        headers: { Authorization: `Bearer ${token.secret}` },
      }),
      await lost.api('POST', `/trash/${gone.id}/restore`, {}),
      await lost.api('GET', `/revisions/${gone.id}/1`),
    ]
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200])
    expect(await lost.result('sync')).toMatchObject({
      link: { repository: 'acme/docs' },
      pages: 1,
      problems: [],
    })

    await lost.api('DELETE', `/tokens/${(await lost.json('GET', '/tokens')).tokens[0].id}`)
    await lost.result('import', all)
    expect(await lost.json('GET', '/tokens')).toEqual({ tokens: [] })

    await site.api('DELETE', `/users/${user.id}`)
    await site.api('DELETE', `/tokens/${token.id}`)
    expect((await site.run('import', all)).out).toContain('keeps its users and tokens')
    expect([await site.json('GET', '/users'), await site.json('GET', '/tokens')]).toEqual([
      { users: [] },
      { tokens: [] },
    ])
  })

  it('is refused, with nothing written, when it is cut short or from a later version', async () => {
    const { file } = await backedUp()
    const text = readFileSync(file, 'utf8')
    const site = await emptySite()
    for (const [damaged, message] of [
      [text.slice(0, -200), /cut short in line \d+/],
      [text.slice(0, text.lastIndexOf('{"end"')), /is not whole/],
      [text.replace('"version":3', '"version":4'), /version 4/],
      [text.replace('{"drafts":', '{"sketches":'), /unknown kind "sketches"/],
    ]) {
      writeFileSync(file, damaged)
      expect(await site.run('import', file)).toMatchObject({
        code: 1,
        errors: expect.stringMatching(message),
      })
    }
    expect((await site.json('GET', '/export')).pages).toEqual([])
  })
})

describe('an import', () => {
  it('lists its changes in a dry run, and writes nothing if any page is refused', async () => {
    const site = await emptySite()
    await site.result('import', pagesFile([{ path: '/' }, { path: '/same/' }]))
    const before = await site.json('GET', '/export')
    const pages = [
      { path: '/', title: 'New' },
      { path: '/same/' },
      { path: '/a/' },
      { path: '/a/b/' },
    ]
    expect((await site.run('import', pagesFile(pages), '--dry-run', '--batch', '1')).out).toMatch(
      /^update \/\ncreate \/a\/\ncreate \/a\/b\/\nD1 will write .*\n.*1 unchanged/,
    )
    const refused = await site.run(
      'import',
      pagesFile([...pages, { path: '/a/b/c/', fields: { nope: 1 } }]),
      '--batch',
      '1',
    )
    expect([refused.code, refused.errors]).toEqual([
      1,
      expect.stringContaining('/a/b/c/ fields.nope: Unknown field'),
    ])
    expect(await site.json('GET', '/export')).toEqual(before)
  })

  it('is undone as a whole, sparing what was edited since', async () => {
    const site = await emptySite()
    await site.result('import', pagesFile([{ path: '/' }, { path: '/a/' }, { path: '/b/' }]))
    const { rev, ...original } = await site.page('/a/')
    const paths = ['/a/', '/b/', '/c/', '/c/x/', '/d/', '/d/x/']
    const { import: id } = await site.result(
      'import',
      pagesFile(paths.map((path) => ({ path, title: 'Imported' }))),
      '--batch',
      '2',
    )
    for (const path of ['/b/', '/d/x/'])
      await site.api('PATCH', `/pages${path}`, { title: 'Edited' })

    await site.api('POST', '/reorder', { path: '/a/', side: 'after', sibling: '/b/' })

    const { kept, ...counts } = await site.result('undo', String(id))
    expect([counts, kept.map(({ path }) => path)]).toEqual([
      { restored: 1, deleted: 2 },
      ['/d/x/', '/d/', '/b/'],
    ])
    expect(await site.page('/a/')).toMatchObject({ ...original, sort: 1 })
    expect([(await site.page('/b/')).title, (await site.page('/c/')).status]).toEqual([
      'Edited',
      404,
    ])
  })

  it('of 10,000 pages resumes after it is killed halfway, with no duplicate and every reference', async () => {
    const site = await emptySite()
    const linking = (index) => ({
      content: [{ type: 'button', fields: { page: `/p${9_998 - index || 1}/` } }],
    })
    const pages = Array.from({ length: 9_999 }, (_, index) => ({
      path: `/p${index}/`,
      fields: index % 10 ? {} : linking(index),
    }))
    const file = pagesFile([{ path: '/' }, ...pages])
    const total = async () => (await site.json('GET', '/pages?selector=limit=1')).total

    const { child, done } = spawnCli(['import', file], site.origin)
    await expect.poll(total, { timeout: 100_000, interval: 50 }).toBeGreaterThanOrEqual(4_000)
    child.kill('SIGKILL')
    await done
    expect(await total()).toBeLessThan(10_000)

    const { resumed, updated } = await site.result('import', file)
    expect([resumed >= 4_000, updated, await total()]).toEqual([true, 0, 10_000])
    expect((await site.result('undo')).imports).toMatchObject([
      { state: 'finished', pages: 10_000 },
    ])
    expect(await site.text('/p0/')).toContain('href="/p9998/"')
    expect(await site.result('check')).toMatchObject({ checked: 10_000, findings: [] })
  })
})

it('checks stored pages against the code, and their references', async () => {
  const site = await emptySite()
  const content = [
    { type: 'retired' },
    { type: 'heading', fields: { level: 'h9' } },
    { type: 'button', fields: { page: '/a/' } },
  ]
  await site.result('import', pagesFile([{ path: '/' }, { path: '/a/' }]))
  await site.api('POST', '/import', {
    lenient: true,
    pages: [
      { path: '/b/', template: 'page', title: '', fields: { content } },
      { path: '/c/', template: 'gone', title: '' },
    ],
  })
  await site.api('DELETE', '/pages/a/')
  const { code, out } = await site.run('check', '--json')
  expect([code, JSON.parse(out).findings.map(({ page, path }) => `${page} ${path}`)]).toEqual([
    1,
    [
      '/b/ fields.content.0.type',
      '/b/ fields.content.1.fields.level',
      '/b/ fields.content.2.fields.page',
      '/c/ template',
    ],
  ])
})

it('purges, reindexes and syncs, and says when the token or the site is wrong', async () => {
  const outboundService = await repositoryWith({ 'index.md': 'Zebra' })
  const site = await emptySite(undefined, { outboundService })
  expect(await site.result('sync', 'branches', 'acme/docs')).toEqual({ branches: ['main'] })
  expect(await site.result('sync', 'link', 'acme/docs')).toMatchObject({ pages: 1, running: false })
  expect([await site.result('purge', '/'), await site.result('reindex')]).toEqual([
    { result: 'purged' },
    { result: 'reindexed' },
  ])
  expect(await site.text('/')).toContain('Zebra')
  expect(await site.run('check', '--token', 'wrong')).toMatchObject({
    code: 1,
    errors: expect.stringContaining('does not take this token'),
  })

  const { origin, stop } = await startWorker('export default {}')
  await stop()
  expect(await cli('check', '--url', origin)).toMatchObject({
    code: 1,
    errors: expect.stringContaining('cannot be reached'),
  })
})

it('checks for a webhook that answered 410, and for a sync without a token', async () => {
  const github = await repositoryWith({ 'index.md': 'Zebra' })
  const site = await emptySite(undefined, {
    outboundService: (request) =>
      request.method === 'POST' ? new Response(null, { status: 410 }) : github(request),
    bindings: {
      NOTIFY_URLS: 'http://127.0.0.1:9/',
      NOTIFY_SECRET: `whsec_${btoa('x'.repeat(24))}`,
    },
  })
  expect((await site.run('sync', 'link', 'acme/docs')).out).toContain('Set the secret GITHUB_TOKEN')
  await site.api('PUT', '/pages/a/', { template: 'page', title: 'A' })
  await expect
    .poll(
      async () => (await site.json('GET', '/status')).lanes.some(({ isDisabled }) => isDisabled),
      { timeout: 20_000 },
    )
    .toBe(true)
  expect(await site.run('check')).toMatchObject({
    code: 1,
    out: expect.stringMatching(/"sync": GITHUB_TOKEN.*is disabled.*410.*NOTIFY_URLS.*Problems: 1/s),
  })
})
