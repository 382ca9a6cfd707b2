import { reset } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { describe, expect, it } from 'vitest'
import { MIGRATIONS } from '../../src/db/migrations/index.ts'
import { migrate } from '../../src/db/migrations/migrate.ts'
import { addChildren, block, coldExample, dump, exampleSite } from '../support/site.ts'

const page = (more) => ({ template: 'page', title: 'A page', ...more })
const withBlocks = (...content) => page({ fields: { content } })
const withLink = (path, target) => ({
  path,
  template: 'robots',
  title: 'Link',
  fields: { sitemap: target },
})

async function refusal(pending) {
  const response = await pending
  expect(response.headers.get('Content-Type')).toBe('application/problem+json')
  const problem = await response.json()
  expect(problem.status).toBe(response.status)
  return problem
}

describe('one page', () => {
  it('takes two round trips to save and two to purge, and few statements', async () => {
    const site = await exampleSite({ DOCUMENTS: undefined })
    const save = (text) =>
      site.put('/new/', withBlocks(block('button', 0, { page: '/about/', text })))
    await save('First')
    const calls = await site.calls(() => save('Second'))
    expect(calls.map(({ statements }) => statements.length)).toEqual([4, 28, 3, 2])
  })

  it('is created, read, replaced and deleted', async () => {
    const site = await exampleSite()
    const content = [
      block('list'),
      block('heading', 1, { text: 'Hello', level: 'h2' }),
      block('text', 1, { html: '<p>World</p>' }),
    ]
    const created = await site.api('PUT', '/pages/New', withBlocks(...content))
    expect([created.status, created.headers.get('ETag')]).toEqual([201, '"1"'])
    const stored = await site.read('/new/')
    expect(stored).toEqual(await created.json())
    expect(stored).toMatchObject({
      path: '/new/',
      status: 'published',
      rev: 1,
      fields: { content },
    })
    expect(await site.text('/new/')).toContain(
      '<ul class="uk-list"><li><h2>Hello</h2></li><li><p>World</p></li></ul>',
    )

    const replaced = await site.api('PUT', '/pages/new/', { ...stored, title: 'Newer' })
    expect(replaced.status).toBe(200)
    expect(await replaced.json()).toMatchObject({
      id: stored.id,
      rev: 2,
      sort: stored.sort,
      created: stored.created,
    })
    await site.remove('/new/')
    expect([await site.status('/new/'), (await site.api('GET', '/pages/new/')).status]).toEqual([
      404, 404,
    ])
    expect((await site.put('/new/')).id).toBeGreaterThan(stored.id)
  })

  it('has its rich text sanitised on write', async () => {
    const site = await exampleSite()
    const { fields } = await site.put(
      '/a/',
      withBlocks(block('text', 0, { html: '<p onclick="x()">a<script>b</script>' })),
    )
    expect(fields.content[0].fields.html).toBe('<p>a</p>')
  })

  it('needs a flag to be deleted with its children', async () => {
    const site = await exampleSite()
    await site.put('/about-us/')
    expect(await refusal(site.api('DELETE', '/pages/about/'))).toMatchObject({
      status: 409,
      detail: expect.stringContaining('?recursive=true'),
    })
    await site.remove('/about/?recursive=true')
    expect([await site.status('/about/workshop/'), await site.status('/about-us/')]).toEqual([
      404, 200,
    ])
    const menu = await site.read('/_menu/')
    expect(menu.fields.content.slice(1, 4).map(({ fields }) => fields.page)).toEqual([
      null,
      null,
      null,
    ])
    await site.put('/_menu/', menu)
  })

  it('keeps its last 100 revisions', async () => {
    const site = coldExample()
    for (let n = 1; n <= 102; n++) await site.put('/', { title: `Take ${n}` })
    const { results } = await env.DB.prepare(
      "SELECT content ->> 'title' AS title FROM revisions ORDER BY rev",
    ).all()
    expect([results.length, results[0].title, results.at(-1).title]).toEqual([
      100,
      'Take 3',
      'Take 102',
    ])
  })
})

describe('a refused write names the place and changes nothing', () => {
  const link = (fields) => ({
    template: '_menu',
    title: 'Menu',
    fields: { content: [block('menu-link', 0, fields)] },
  })

  it('for each kind of error', async () => {
    const site = await exampleSite()
    const before = await dump()
    for (const [path, body, status, place, message] of [
      [
        '/a/',
        withBlocks(block('ruler'), block('heading', 0, { level: 'h9' })),
        422,
        'fields.content.1.fields.level',
        '"h9": expected one of "h1"',
      ],
      [
        '/a/',
        withBlocks(block('heading', 0, { txet: 'x' })),
        422,
        'fields.content.0.fields.txet',
        'Unknown field "txet": expected one of "text"',
      ],
      [
        '/a/',
        withBlocks(block('haeding')),
        422,
        'fields.content.0.type',
        'Unknown block type "haeding"',
      ],
      [
        '/a/',
        withBlocks({ type: 'ruler', dept: 1 }),
        422,
        'fields.content.0.dept',
        'Unknown key "dept"',
      ],
      ['/a/', withBlocks(block('ruler', 33)), 422, 'fields.content.0.depth', 'at most 32'],
      [
        '/a/',
        withBlocks({ type: 'ruler', id: 'x' }, { type: 'ruler', id: 'x' }),
        422,
        'fields.content.1.id',
        'Two blocks',
      ],
      [
        '/a/',
        withBlocks(...Array(5001).fill({ type: 'ruler' })),
        422,
        'fields.content',
        'at most 5000 blocks',
      ],
      [
        '/a/',
        withBlocks(block('text', 0, { html: '&'.repeat(300_000) })),
        413,
        'fields',
        'at most 1 MB',
      ],
      ['/a/', page({ fields: { content: 'x' } }), 422, 'fields.content', 'Expected Array'],
      ['/a/', page({ fields: [] }), 422, 'fields', 'Expected an object'],
      [
        '/a/',
        page({ fields: JSON.parse('{"__proto__":1}') }),
        422,
        'fields.__proto__',
        'Unknown field',
      ],
      ['/a/', page({ titel: 'x' }), 422, 'titel', 'Unknown key "titel"'],
      ['/a/', page({ title: undefined }), 422, 'title', 'Required'],
      ['/a/', page({ title: 'a\0b' }), 422, 'title', 'NUL'],
      ['/a/', page({ template: 'pgae' }), 422, 'template', 'Unknown template "pgae"'],
      ['/a/', page({ status: 'live' }), 422, 'status', '"published"'],
      ['/a/', page({ created: '2026-02-30' }), 422, 'created', 'Expected a date'],
      ['/a/', page({ modified: '9999-12-31T23:59-12:00' }), 422, 'modified', 'Expected a date'],
      ['/a/', page({ id: 2 ** 48 }), 409, 'id', 'at most'],
      ['/a/', page({ fields: { summary: 'x'.repeat(1_048_500) } }), 413, 'fields', 'at most 1 MB'],
      ['/a/', page({ path: '/b/' }), 422, 'path', 'Expected /a/'],
      ['/a/', page({ id: 1 }), 409, 'id', 'belongs to /'],
      ['/a/b/', page(), 422, 'path', 'parent page /a/ does not exist'],
      ['/a%20b/', page(), 422, 'path', '"a b" is not a page name'],
      ...['api', 'Admin', 'webhooks', 'media'].map((name) => [
        `/${name}/`,
        page(),
        422,
        'path',
        'reserved',
      ]),
      ['/a/', link({}), 422, 'path', 'expected /_menu/'],
      [
        '/_menu/',
        link({ url: ' Java\nScript:alert(1)' }),
        422,
        'fields.content.0.fields.url',
        'http, https',
      ],
      [
        '/_menu/',
        link({ page: '/nowhere/' }),
        422,
        'fields.content.0.fields.page',
        'No page has the path /nowhere/',
      ],
      [
        '/_menu/',
        link({ page: 9999 }),
        422,
        'fields.content.0.fields.page',
        'No page has the id 9999',
      ],
    ]) {
      const problem = await refusal(site.api('PUT', `/pages${path}`, body))
      expect
        .soft([problem.status, problem.errors[0]])
        .toEqual([status, { path: place, message: expect.stringContaining(message) }])
    }
    expect(await dump()).toEqual(before)
  })

  it('for one bad page among good ones', async () => {
    const site = await exampleSite()
    const before = await dump()
    const pages = [page({ path: '/a/' }), page({ path: '/b/c/' }), page({ path: '/A' })]
    const { errors } = await refusal(site.api('POST', '/import', { pages }))
    expect(errors.map(({ path }) => path)).toEqual(['pages.1.path', 'pages.2.path'])
    expect(await dump()).toEqual(before)
  })
})

describe('bodies', () => {
  const json = JSON.stringify(page({ title: 'Größe' }))
  const utf16 = (text) => Uint16Array.from(text, (char) => char.charCodeAt(0))

  it.each([
    ['a byte-order mark', `\uFEFF${json}`],
    ['UTF-16 with its mark', utf16(`\uFEFF${json}`)],
  ])('may have %s', async (_name, body) => {
    expect(await (await coldExample().api('PUT', '/pages/', body)).json()).toMatchObject({
      title: 'Größe',
    })
  })

  it.each([
    ['{"title":', 'not JSON'],
    [Uint8Array.from(json, (char) => char.charCodeAt(0)), 'not valid UTF-8'],
  ])('are refused with the cause when unreadable (%#)', async (body, cause) => {
    expect(await refusal(coldExample().api('PUT', '/pages/', body))).toMatchObject({
      status: 400,
      detail: expect.stringContaining(cause),
    })
  })

  it('are not read past the limit, even without a length', async () => {
    let sent = 0
    const endless = new ReadableStream({
      pull: (controller) => controller.enqueue(new Uint8Array(++sent && 65_536)),
    })
    expect(await refusal(coldExample().api('PUT', '/pages/', endless))).toMatchObject({
      status: 413,
      detail: 'A page document is at most 1 MB',
    })
    expect(sent).toBeLessThan(20)
  })
})

describe('concurrent writes', () => {
  it('with the same If-Match: one wins and one gets 412', async () => {
    const site = await exampleSite()
    const bothRead = Promise.withResolvers()
    let arrived = 0
    site.d1.before = ({ sql }) => {
      if (!sql.includes('INSERT INTO pages')) return undefined
      if (++arrived === 2) bothRead.resolve()
      return bothRead.promise
    }
    const titles = ['One', 'Two']
    const statuses = await Promise.all(
      titles.map(
        async (title) =>
          (await site.api('PUT', '/pages/about/', page({ title }), { 'If-Match': '"1"' })).status,
      ),
    )
    expect(statuses.toSorted()).toEqual([200, 412])
    expect(await site.read('/about/')).toMatchObject({
      rev: 2,
      title: titles[statuses.indexOf(200)],
    })
  })

  it('without preconditions: all land', async () => {
    const site = await exampleSite()
    const saved = await Promise.all(
      Array.from({ length: 40 }, (_, n) => site.put(n % 2 ? `/p${n}/` : '/same/')),
    )
    expect(new Set(saved.map(({ id }) => id)).size).toBe(21)
    expect((await site.read('/same/')).rev).toBe(20)
  })

  it('cannot leave a page under a parent that was just deleted', async () => {
    const site = await exampleSite()
    site.d1.before = ({ sql }) =>
      sql.includes('INSERT INTO pages') && coldExample().remove('/blocks/')
    expect((await refusal(site.api('PUT', '/pages/blocks/a/', page()))).detail).toContain(
      '/blocks/ does not exist',
    )
  })

  it('cannot mistake a new page for the deleted one at its path', async () => {
    const site = await exampleSite()
    await site.remove('/blocks/')
    await site.put('/blocks/')
    expect((await site.api('PUT', '/pages/blocks/', page(), { 'If-Match': '"1"' })).status).toBe(
      412,
    )
  })

  it('honour If-Match on DELETE and on a missing page, and If-None-Match', async () => {
    const site = await exampleSite()
    expect(
      (await site.api('DELETE', '/pages/blocks/', undefined, { 'If-Match': '"7"' })).status,
    ).toBe(412)
    expect((await site.api('PUT', '/pages/a/', page(), { 'If-Match': '"1"' })).status).toBe(412)
    expect((await site.api('PUT', '/pages/blocks/', page(), { 'If-None-Match': '*' })).status).toBe(
      412,
    )
    expect(
      (await site.api('DELETE', '/pages/blocks/', undefined, { 'If-Match': '"7", W/"1"' })).status,
    ).toBe(204)
  })
})

describe('import and export', () => {
  const exported = async (site) => (await site.api('GET', '/export')).json()

  it('keep given ids, sort and dates, in any order, with forward references', async () => {
    const site = coldExample()
    const dated = {
      path: '/z/',
      id: 70,
      sort: 9,
      created: '2025-01-01T08:00:00Z',
      modified: '2026-06-10T12:00:00Z',
    }
    await site.import([
      withLink('/z/by-id/', 70),
      withLink('/by-path/', '/z/by-id'),
      dated,
      { path: '/' },
    ])
    expect(await site.read('/z/')).toMatchObject(dated)
    expect(await site.read('/z/by-id/')).toMatchObject({ id: 71, fields: { sitemap: 70 } })
    expect((await site.read('/by-path/')).fields.sitemap).toBe(71)
  })

  it('give the same export after a round trip through an empty site, and skip what is unchanged', async () => {
    const site = await exampleSite()
    await site.put('/about/')
    await site.put('/map.xml', {
      template: 'sitemap',
      fields: { entries: [block('sitemap-entry', 0, { page: '/blocks/' })] },
    })
    await site.remove('/blocks/')
    const { pages } = await exported(site)
    await reset()
    const fresh = coldExample()
    expect(await exported(fresh)).toEqual({ pages: [] })
    expect(await fresh.import(pages)).toEqual({ created: pages.length, updated: 0, unchanged: 0 })
    expect(await fresh.import(pages)).toEqual({ created: 0, updated: 0, unchanged: pages.length })
    expect(await exported(fresh)).toEqual({ pages })
  })

  it('take 1,000 pages of 9 MB within the limits of D1, and no more pages', async () => {
    const site = coldExample()
    const pages = Array.from({ length: 1000 }, (_, n) =>
      page({ path: n ? `/p${n}/` : '/', fields: { summary: '"é'.repeat(2300) } }),
    )
    expect(
      (await site.calls(() => site.import(pages))).filter(({ sql }) =>
        sql.includes('INSERT INTO pages'),
      ),
    ).toHaveLength(1)
    await addChildren('/p1/', 3000)
    expect((await exported(site)).pages).toHaveLength(4000)
    expect(await refusal(site.api('POST', '/import', { pages: [...pages, page()] }))).toMatchObject(
      { status: 413, detail: expect.stringContaining('1000 pages') },
    )
  })
})

describe('the token', () => {
  it.each([undefined, 'Bearer wrong', 'Bearer test-toke', 'Basic test-token'])(
    '%s is refused',
    async (header) => {
      const site = await exampleSite()
      for (const [method, path] of [
        ['GET', '/pages/'],
        ['PUT', '/pages/a/'],
        ['DELETE', '/pages/blocks/'],
        ['POST', '/import'],
        ['GET', '/export'],
      ]) {
        const response = await site.fetch(`/api${path}`, {
          method,
          headers: header && { Authorization: header },
        })
        expect([response.status, response.headers.get('WWW-Authenticate')]).toEqual([401, 'Bearer'])
      }
    },
  )

  it.each([undefined, ''])('closes the API when it is %j', async (ADMIN_TOKEN) => {
    const pending = coldExample({ ADMIN_TOKEN }).api('GET', '/export', undefined, {
      Authorization: `Bearer ${ADMIN_TOKEN}`,
    })
    expect(await refusal(pending)).toMatchObject({
      status: 403,
      detail: expect.stringContaining('ADMIN_TOKEN'),
    })
  })
})

describe('migrations', () => {
  it('are applied once when isolates race on an empty database', async () => {
    await reset()
    expect(await Promise.all(Array.from({ length: 6 }, () => coldExample().status('/')))).toEqual(
      Array(6).fill(404),
    )
    expect(await env.DB.prepare('SELECT count(*) AS n FROM migrations').first('n')).toBe(
      MIGRATIONS.length,
    )
  })

  it('go on from the stored version, all or nothing', async () => {
    await exampleSite()
    const step = ["UPDATE pages SET title = title || '!'"]
    await expect(migrate(env.DB, [...MIGRATIONS, step, ['NOT SQL']])).rejects.toThrow(
      'syntax error',
    )
    await Promise.all([1, 2].map(() => migrate(env.DB, [...MIGRATIONS, step])))
    expect((await coldExample().read('/about/')).title).toBe('About!')
  })

  it('cost nothing once an isolate has seen the version', async () => {
    const site = await exampleSite()
    expect((await site.calls(() => site.text('/about/')))[0].sql).not.toContain('migrations')
  })
})
