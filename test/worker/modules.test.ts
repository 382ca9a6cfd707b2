import { reset } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import {
  createWorker,
  defineBlock,
  defineTemplate,
  field,
  getContext,
  HttpError,
  html,
  sql,
} from 'flexedge'
import { defineModule, route } from 'flexedge/module'
import { githubSync } from 'flexedge/modules/sync'
import { Hono } from 'hono'
import * as v from 'valibot'
import { describe, expect, it, vi } from 'vitest'
import { backedUpTablesOf, objectsOf } from '../../src/db/migrations/schema-objects.ts'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { moduleSite, page, rowsOf } from '../support/modules.ts'
import { block, failing, startSite } from '../support/site.ts'
import { browserOf, signUp } from '../support/users.ts'

const table = (name) => [`CREATE TABLE ${name} (id INTEGER PRIMARY KEY, text TEXT UNIQUE)`]
const notes = { name: 'notes', migrations: [table('notes')] }
const add = (text) => sql`INSERT INTO notes (text) VALUES (${text})`
const quietly = () => vi.spyOn(console, 'error').mockImplementation(() => {})
const problemsOf = async (site) => (await site.report()).modules.flatMap(({ problems }) => problems)

describe('a definition', () => {
  it.each([
    [{ name: 'a b' }, 'cannot name a module'],
    [{ name: 'purge' }, 'one of the queues of Flexedge'],
    [{ name: 'a', queue: {} }, 'unknown key "queue"'],
    [{ name: 'a', migrations: ['CREATE TABLE a (b)'] }, 'a list of steps'],
    [{ name: 'a', routes: [] }, 'routes as a function'],
    [{ name: 'a', queues: { onChange() {} } }, 'as one of its hooks is'],
    [{ name: 'a', queues: { send: {} } }, 'for its queue "send"'],
    [{ name: 'a', queues: { 'b.c'() {} } }, 'cannot name a queue'],
    [{ name: 'a', screens: [{ name: 'b' }, { name: 'b' }] }, 'two screens named "b"'],
    [{ name: 'a', screens: [{ name: 'b', actions: { 'c/d': {} } }] }, 'cannot name an action'],
  ])('%j is refused with its cause', (definition, message) =>
    expect(() => defineModule(definition)).toThrow(message),
  )

  it.each([
    [[defineModule(notes), defineModule(notes)], 'Two modules are named "notes"'],
    [[() => defineModule(notes)], 'is a function: call it'],
    [[notes], 'not from defineModule()'],
  ])('is checked with the others at start-up (%#)', (modules, message) =>
    expect(() => createWorker({ templates: [page], modules })).toThrow(message),
  )

  it.each([[{ sync: githubSync }], [{ sync: githubSync, modules: [githubSync] }]])(
    'can be given by the old option (%#)',
    async (definition) => {
      const site = startSite({ templates: [page], ...definition })
      expect(await site.call('GET', '/sync')).toMatchObject({ link: null, running: false })
    },
  )
})

describe('migrations', () => {
  it('run once for each of two modules while isolates race, and some are a deploy behind', async () => {
    await reset()
    const counted = (name, steps) => ({
      name,
      migrations: [
        table(name),
        [`INSERT INTO ${name} (text) VALUES (random())`],
        [`ALTER TABLE ${name} ADD COLUMN more TEXT`],
      ].slice(0, steps),
    })
    const sites = [3, 1, 3, 2, 3, 2].map((steps, index) =>
      moduleSite(
        index % 2
          ? [counted('a', steps), counted('b', steps)]
          : [counted('b', steps), counted('a', steps)],
      ),
    )
    const errors = quietly()
    await Promise.all(sites.map((site) => site.run(({ db }) => db.read(sql`SELECT * FROM a, b`))))

    expect(await rowsOf('SELECT a.more, b.more AS other FROM a, b')).toEqual([
      { more: null, other: null },
    ])
    expect(
      (await rowsOf('SELECT module || version AS step FROM module_migrations ORDER BY 1')).map(
        ({ step }) => step,
      ),
    ).toEqual(['a1', 'a2', 'a3', 'b1', 'b2', 'b3'])
    expect(
      sites.flatMap(({ d1 }) => d1.calls).filter(({ sql }) => sql.includes('CREATE TABLE a '))
        .length,
    ).toBeGreaterThan(1)
    expect(errors).not.toHaveBeenCalled()
  })

  it("cost a cold isolate's page no round trip once they have run", async () => {
    await moduleSite([notes]).put('/', {})
    const cold = moduleSite([notes])
    expect(await cold.calls(() => cold.text('/'))).toHaveLength(1)
  })

  it('are there for a page that reads the table in the first request after a deploy', async () => {
    await moduleSite().put('/', {})
    const reading = defineTemplate({
      name: 'page',
      load: (_, { db }) => db.read(sql`SELECT count(*) AS count FROM notes`, { tags: [] }),
      render: (_page, _ctx, [{ count }]) => `${count} notes`,
    })
    expect(await moduleSite([notes], { templates: [reading] }).text('/')).toBe('0 notes')
  })

  it('take down only their own module when a step fails, and are tried again after a minute', async () => {
    const clock = skippingClock()
    quietly()
    await env.DB.exec('CREATE TABLE obstacle (a)')
    const site = moduleSite([
      { name: 'broken', migrations: [table('broken'), table('obstacle')] },
      notes,
    ])
    await site.put('/', { title: 'Home' })
    const refused = await site.fetch('/run', { method: 'POST' })
    expect([await site.text('/'), refused.status, (await refused.json()).detail]).toEqual([
      'Home|',
      503,
      expect.stringMatching(
        /"broken" is down. Its migration steps 1 to 2 failed.*obstacle already exists/,
      ),
    ])
    expect(await problemsOf(site)).toEqual([expect.stringContaining('obstacle already exists')])
    expect(
      await rowsOf("SELECT name FROM sqlite_schema WHERE name IN ('broken', 'notes')"),
    ).toEqual([{ name: 'notes' }])

    await env.DB.exec('DROP TABLE obstacle')
    clock.advance(60_001)
    expect(await site.run(({ db }) => db.read(sql`SELECT * FROM broken`))).toEqual([])
  })

  it('do not count a lost connection against the module', async () => {
    const site = moduleSite([notes])
    let faults = 1
    site.d1.before = ({ sql }) =>
      sql.includes('CREATE TABLE notes') && faults-- > 0
        ? failing('Network connection lost')()
        : undefined
    expect([await site.run(({ db }) => db.read(sql`SELECT * FROM notes`)), faults]).toEqual([
      [],
      -1,
    ])
  })

  it("cannot take over a table of the core's, or of another module's", async () => {
    quietly()
    await moduleSite([notes]).cron()
    const taking = (name) => ({
      name: `${name}2`,
      migrations: [[`CREATE TABLE IF NOT EXISTS "${name.toUpperCase()}" (a)`]],
    })
    expect(await problemsOf(moduleSite([taking('users'), taking('notes')]))).toEqual([
      expect.stringContaining('Flexedge has a table "users"'),
      expect.stringContaining('The module "notes" has a table "notes"'),
    ])
  })

  it('are reported when one that has run was changed, but not for its layout', async () => {
    await moduleSite([notes]).cron()
    const changed = (text) => moduleSite([{ ...notes, migrations: [[text]] }])
    expect(await problemsOf(changed(table('notes')[0].replaceAll(' ', '\n  ')))).toEqual([])
    expect(await problemsOf(changed('CREATE TABLE notes (other)'))).toEqual([
      expect.stringContaining('step 1 was changed'),
    ])
  })

  it('tell which tables they leave', () => {
    const steps = [
      [
        'create table if not exists "A b" (x)',
        '-- CREATE TABLE no (x)\n CREATE TABLE [c] (x); CREATE UNIQUE INDEX i ON c (x)',
      ],
      [
        "INSERT INTO c VALUES ('; CREATE TABLE neither (x)')",
        'CREATE VIRTUAL  TABLE f USING fts5 (x)',
        '/* x */ CREATE TABLE main.gone(x)',
      ],
      [
        'ALTER TABLE c RENAME TO d',
        'ALTER TABLE d RENAME COLUMN x TO y',
        'DROP TABLE IF EXISTS gone',
      ],
    ]
    expect(objectsOf(steps).map(({ type, name }) => `${type} ${name}`)).toEqual([
      'table a b',
      'index i',
      'virtual table f',
      'table d',
    ])
  })
})

describe('db', () => {
  it('writes all or nothing, and gives the rows of each statement', async () => {
    const site = moduleSite([notes])
    expect(await site.run(({ db }) => db.write([add('a'), sql`SELECT text FROM notes`]))).toEqual([
      [],
      [{ text: 'a' }],
    ])
    await expect(site.run(({ db }) => db.write([add('b'), add('a')]))).rejects.toThrow('UNIQUE')
    expect(await rowsOf('SELECT text FROM notes')).toEqual([{ text: 'a' }])
  })

  it('writes once when D1 loses the answer, and says so if rows were wanted', async () => {
    const site = moduleSite([notes])
    const losing = (statement) => {
      let isFirst = true
      site.d1.after = ({ sql }) => {
        if (!sql.includes('INTO notes') || !isFirst) return
        isFirst = false
        throw new Error('Network connection lost')
      }
      return site.run(({ db }) => db.write([statement]))
    }
    expect(await losing(add(null))).toEqual([[]])
    await expect(losing(sql`${add(null)} RETURNING id`)).rejects.toThrow('has landed')
    expect(await rowsOf('SELECT id FROM notes')).toHaveLength(2)
  })

  it('applies a key once for each module', async () => {
    const once = (definition) =>
      moduleSite([definition, ...(definition === notes ? [] : [notes])]).run(({ db }) =>
        db.writeOnce('evt_1', [add(null)]),
      )
    expect([await once(notes), await once(notes), await once({ name: 'other' })]).toEqual([
      true,
      false,
      true,
    ])
    expect(await rowsOf('SELECT id FROM notes')).toHaveLength(2)
  })

  it('does not mistake an error in its own table for a write that has run before', async () => {
    const site = moduleSite([
      { name: 'my', migrations: [['CREATE TABLE my_changes (key UNIQUE)']] },
    ])
    await expect(
      site.run(({ db }) => db.write([sql`INSERT INTO my_changes VALUES (1), (1)`])),
    ).rejects.toThrow(/UNIQUE.*\n.*INSERT INTO my_changes/)
  })

  it('fails a bad read alone, with its text, among those that share its round trip', async () => {
    const reads = [sql`SELECT nmae FROM notes`, sql`SELECT 1 AS one`, sql`SELECT '%${1}%'`]
    const results = await moduleSite([notes]).run(({ db }) =>
      Promise.all(reads.map((query) => db.read(query).catch(String))),
    )
    expect(results).toEqual([
      expect.stringMatching(/^Error.*\n.*SELECT nmae/),
      [{ one: 1 }],
      expect.stringContaining('within quotes'),
    ])
  })

  it('takes one query for each write, and one drain for all of a route', async () => {
    const site = moduleSite([notes])
    const writing = (options) =>
      site.calls(() =>
        site.run(async ({ db }) => {
          for (let count = 0; count < 15; count++)
            await db.write([add(null)], options).then(() => scheduler.wait(10))
        }),
      )
    await site.cron()
    expect([(await writing({})).length, (await writing({ purge: ['notes'] })).length]).toEqual([
      15, 18,
    ])
  })

  it('takes no plain text for SQL', async () => {
    const site = moduleSite([notes])
    await expect(site.run(({ db }) => db.read('SELECT 1'))).rejects.toThrow('sql`')
    await expect(site.run(({ db }) => db.write(add('a')))).rejects.toThrow('a list of statements')
  })

  it('refreshes the pages that have its tag, in memory and on the CDN, and no others', async () => {
    skippingClock()
    const listing = defineTemplate({
      name: 'listing',
      load: (_, { db }) => db.read(sql`SELECT text FROM notes`, { tags: ['All Notes'] }),
      render: (_page, _ctx, rows) => rows.map(({ text }) => text),
    })
    const site = moduleSite([notes], { templates: [page, listing] })
    await site.import([{ path: '/' }, { path: '/notes/', template: 'listing' }])
    const { visit } = behindCdn(site)
    await Promise.all(['/', '/notes/'].map(visit))
    await site.run(({ db }) => db.write([add('a')], { purge: ['All Notes'] }))
    expect([await visit('/notes/'), await visit('/')]).toMatchObject([{ body: 'a' }, { hit: true }])
  })
})

it('restores no tables in which a row has arrived meanwhile', async () => {
  const site = moduleSite([notes])
  const { id } = await site.call('POST', '/imports', { fingerprint: 'a', label: 'a' })
  const record = await site.call('GET', '/backup/modules/notes')
  site.d1.before = ({ sql }) =>
    sql.includes('DROP table') && rowsOf("INSERT INTO notes VALUES (1, 'new')")
  const { status } = await site.api('POST', '/backup/modules/notes', {
    ...record,
    staged: { importId: id, rows: 0 },
  })
  expect([status, await rowsOf('SELECT text FROM notes')]).toEqual([409, [{ text: 'new' }]])
})

describe('a route', () => {
  const vote = route({
    method: 'POST',
    path: '/votes/{id}/é.json',
    access: 'anyone',
    summary: 'Votes',
    form: true,
    limit: [1_000, 'A vote'],
    query: v.object({ why: v.optional(v.picklist(['a'])) }),
    body: v.object({ for: v.union([v.string(), v.array(v.string())]) }),
    handle: ({ c, body, caller }) => ({ id: c.req.param('id'), ...body, by: caller.name }),
  })
  const get = (path, handle, access = 'open') =>
    route({ method: 'GET', path, access, summary: path, handle })
  const siteWith = (...routes) =>
    moduleSite([{ ...notes, routes: () => routes }], { roles: ['member'] })

  it('takes JSON or a form, validates it, knows its caller, and is in the OpenAPI description', async () => {
    const site = siteWith(vote)
    const path = '/votes/7/%C3%A9.json'
    const form = (body, headers) =>
      site.fetch(path, {
        method: 'POST',
        body,
        headers: { 'Content-Type': 'application/x-www-form-urlencoded', ...headers },
      })
    const { call } = await signUp(site, 'member')
    expect([
      await (await call('POST', path, { for: 'x' })).json(),
      await (await form('for=%C3%A4+b&for=c')).json(),
    ]).toEqual([
      { id: '7', for: 'x', by: 'member' },
      { id: '7', for: ['ä b', 'c'], by: '' },
    ])
    const refused = [
      await form('other=1'),
      await call('POST', `${path}?why=b`, { for: 'x' }),
      await form(`for=${'x'.repeat(1_000)}`),
      await form('for=x', { Origin: 'https://other.test' }),
      await form('--a--', { 'Content-Type': 'multipart/form-data; boundary=a' }),
    ]
    expect(refused.map(({ status }) => status)).toEqual([422, 422, 413, 403, 415])
    expect((await site.call('GET', '/openapi.json')).paths['/votes/{id}/é.json'].post.summary).toBe(
      'Votes',
    )
  })

  it.each([
    ['accepts', 'returns'],
    ['takes', 'gives'],
  ])('has its media types from "%s" and "%s"', async (request, response) => {
    const types = { [request]: 'text/csv', [response]: 'image/svg+xml' }
    const site = siteWith({ ...get('/chart', () => html`<svg></svg>`), method: 'POST', ...types })
    const { post } = (await site.call('GET', '/openapi.json')).paths['/chart']
    expect([
      post.requestBody.content,
      post.responses[200].content,
      (await browserOf(site)('POST', '/chart', {})).headers.get('Content-Type'),
    ]).toEqual([{ 'text/csv': {} }, { 'image/svg+xml': {} }, 'image/svg+xml'])
  })

  it('takes a body of 1 MB by default, which it does not call a page', async () => {
    const { limit: _, ...plain } = vote
    const response = await browserOf(siteWith(plain))('POST', '/votes/7/%C3%A9.json', {
      for: 'x'.repeat(1_100_000),
    })
    expect((await response.json()).detail).toBe('The body is at most 1 MB')
  })

  it('leaves other methods and similar paths to the pages', async () => {
    const site = siteWith(
      vote,
      get('/a.b/', () => html`<p>${'<'}</p>`),
    )
    await site.import(['/', '/run/', '/axb/'].map((path) => ({ path })))
    const own = await site.fetch('/a.b/?x')
    expect([
      await own.text(),
      own.headers.get('Content-Type'),
      own.headers.get('Cache-Control'),
    ]).toEqual(['<p>&lt;</p>', 'text/html; charset=utf-8', 'no-store'])
    expect([
      await site.text('/run/'),
      await site.text('/axb/'),
      (await site.fetch('/a.b/', { method: 'HEAD' })).status,
    ]).toEqual(['/run/|', '/axb/|', 200])
  })

  it('answers with an HttpError, and keeps any other cause for the log', async () => {
    const log = quietly()
    const site = siteWith(
      get('/api/a', () => Promise.reject(new HttpError(410, 'Sold out'))),
      get('/api/b', ({ db }) => db.read(sql`SELECT secret FROM notes`)),
    )
    const [known, other] = await Promise.all(
      ['/api/a', '/api/b'].map(async (path) => (await site.fetch(path)).json()),
    )
    expect([known, other]).toMatchObject([
      { status: 410, detail: 'Sold out' },
      { status: 500, detail: expect.not.stringContaining('secret') },
    ])
    expect(String(log.mock.calls[0])).toContain('no such column: secret')
  })

  it.each([
    [{ access: 'editor' }, 'has the access "editor"'],
    [{ access: undefined }, 'has the access "undefined"'],
    [{ method: 'get' }, 'unknown method'],
    [{ path: '/api/:id' }, 'needs a path such as'],
  ])('with %j is refused at start-up', (wrong, message) =>
    expect(() => siteWith({ ...get('/api/a', () => 'secret'), ...wrong })).toThrow(message),
  )

  it('is reported where it hides another', async () => {
    const hiding = (name, path) => ({ name, routes: () => [get(path, () => name)] })
    const site = moduleSite([
      hiding('a', '/api/x/{one}'),
      hiding('b', '/api/x/{other}'),
      hiding('c', '/api/trash'),
    ])
    expect(await problemsOf(site)).toEqual([
      'Its route GET /api/x/{one} hides that of the module "b"',
      'Its route GET /api/trash hides that of Flexedge',
    ])
  })
})

describe("a site's own route", () => {
  it('gets a caller and pages, once the permission is met', async () => {
    const routes = new Hono().post('/suggest', async (c) => {
      const { pages } = await getContext(c, 'user')
      return c.json(await pages.create({ parent: '/', template: 'page', title: 'An idea' }))
    })
    const site = startSite({ templates: [page], roles: ['member'], routes })
    await site.put('/', {})
    const { call } = await signUp(site, 'member')
    const refused = [
      await browserOf(site)('POST', '/suggest'),
      await call('POST', '/suggest', {}, { Origin: 'https://other.test' }),
    ]
    expect(refused.map(({ status }) => status)).toEqual([401, 403])
    const { id, path } = await (await call('POST', '/suggest')).json()
    expect([path, (await site.call('GET', `/revisions/${id}`)).revisions]).toMatchObject([
      '/an-idea/',
      [{ author: 'member' }],
    ])
  })

  it('has to name a permission, and to be among the routes of the worker', async () => {
    await expect(getContext({}, undefined)).rejects.toThrow('has the access "undefined"')
    await expect(getContext({ get() {} }, 'open')).rejects.toThrow(
      'only in the routes of createWorker',
    )
  })
})

describe('cron and status', () => {
  it('run for each module, whatever the others throw', async () => {
    quietly()
    const site = moduleSite([
      { name: 'bad', cron: failing('No luck'), status: () => ['No idea'] },
      { name: 'worse', status: failing('No clue') },
      {
        ...notes,
        cron: ({ db }) => db.write([add(null)]),
        status: ({ env }) => [!env.KEY && 'KEY is not set', !env.DB && 'No DB'],
      },
    ])
    await site.cron()
    expect(await rowsOf('SELECT id FROM notes')).toHaveLength(1)
    expect(await site.report()).toMatchObject({
      lastError: { lane: 'bad.cron', message: 'No luck' },
      modules: [
        { name: 'bad', problems: ['Its cron fails: No luck', 'No idea'] },
        { name: 'worse', problems: ['No clue'] },
        { name: 'notes', problems: ['KEY is not set'] },
      ],
    })
  })

  it('forget the error of a cron that works again', async () => {
    quietly()
    await moduleSite([{ name: 'clock', cron: failing('No luck') }]).cron()
    const fixed = moduleSite([{ name: 'clock', cron() {} }])
    await fixed.cron()
    expect(await problemsOf(fixed)).toEqual([])
  })

  it('purge what cron writes, and keep the purge where cron has no CDN', async () => {
    skippingClock()
    let count = 0
    const site = moduleSite([
      { name: 'clock', cron: ({ pages }) => pages.update('/', { title: `Run ${++count}` }) },
    ])
    await site.put('/', {})
    await site.cron()
    expect(await rowsOf("SELECT 1 FROM outbox WHERE lane = 'purge'")).toHaveLength(1)
    const { visit } = behindCdn(site)
    await visit('/')
    await settle()
    await visit('/')
    await site.cron()
    expect((await visit('/')).body).toBe('Run 2|')
  })
})

describe('grants', () => {
  const secret = defineBlock({
    name: 'secret',
    protected: true,
    render: (_, ctx) => `[${ctx.visitor.roles}]`,
  })
  const words = defineBlock({ name: 'words', render: () => 'for those signed in' })
  const blocks = defineTemplate({
    name: 'blocks',
    fields: { content: field.blocks({ blocks: [secret, words] }) },
    render: ({ fields }) => fields.content.render(),
  })
  async function shop(grants, migrations = notes.migrations) {
    const site = moduleSite([{ name: 'shop', migrations, grants }], {
      templates: [page, blocks],
      roles: ['member'],
    })
    await site.import([
      { path: '/', template: 'blocks', fields: { content: [block('secret'), block('words', 1)] } },
      { path: '/course/', access: ['shop:course'] },
      { path: '/club/', access: ['member'] },
    ])
    return site
  }
  const statuses = (call) =>
    Promise.all(['/course/', '/club/'].map(async (path) => (await call('GET', path)).status))

  it('open the pages that ask for them, from the next request on, in two round trips', async () => {
    const site = await shop(async (user, { db }) =>
      (await db.read(sql`SELECT text FROM notes WHERE id = ${user?.id ?? 0}`)).map(
        ({ text }) => text,
      ),
    )
    const [buyer, other] = [
      await signUp(site, 'member'),
      await signUp(site, 'member', { email: 'b@site.test' }),
    ]
    expect(await statuses(buyer.call)).toEqual([403, 200])
    await site.run(({ db }) =>
      db.write([sql`INSERT INTO notes VALUES (${buyer.user.id}, 'shop:course')`]),
    )
    expect(await site.calls(() => buyer.call('GET', '/course/'))).toHaveLength(2)
    expect([
      await statuses(buyer.call),
      await statuses(other.call),
      await statuses(browserOf(site)),
    ]).toEqual([
      [200, 200],
      [403, 200],
      [403, 403],
    ])
    expect((await site.call('GET', '/check')).findings).toEqual([])
  })

  it('can go to someone without a session, who is not signed in by that', async () => {
    const site = await shop((_, { request }) =>
      request.headers.has('Cookie') ? ['shop:course', 'member'] : [],
    )
    const guest = browserOf(site, 'paid=1')
    expect([await statuses(guest), await (await guest('GET', '/')).text()]).toEqual([
      [200, 200],
      '[shop:course,member]',
    ])
  })

  it.each([
    ['names a role of the staff', () => ['shop:course', 'editor']],
    ["names another module's grant", () => ['shop:course', 'other:x']],
    ['throws', failing('A bug')],
    ['has no tables', () => ['shop:course'], [['NOT SQL']]],
  ])('are none where the hook %s', async (_, grants, migrations = undefined) => {
    const log = quietly()
    const site = await shop(grants, migrations)
    expect(await statuses(browserOf(site))).toEqual([403, 403])
    expect(String(log.mock.calls.at(-1))).toContain('hands out none')
  })

  it('are not taken for none in an outage', async () => {
    quietly()
    const site = await shop((_, { db }) => db.read(sql`SELECT text FROM notes`))
    site.d1.before = ({ sql }) => (sql.includes('FROM notes') ? failing('D1 is down')() : undefined)
    expect(await site.status('/course/')).toBe(503)
  })

  it('are known only while their module hands out any, and stay in force without it', async () => {
    const site = await shop(() => ['shop:course'])
    const without = moduleSite([], { roles: ['member'] })
    expect([
      (await site.api('PATCH', '/pages/club/', { access: ['shoppe:x'] })).status,
      (await without.api('PATCH', '/pages/club/', { access: ['shop:x'] })).status,
      await without.status('/course/'),
    ]).toEqual([422, 422, 403])
  })
})

it('leaves a table out of backups only for as long as it is the one that was made as derived', () => {
  const steps = [
    ['sums', 'IF NOT EXISTS counts', 'old', 'votes'].map(
      (name) => `CREATE /* derived */ TABLE ${name} (a)`,
    ),
    ['ALTER TABLE old RENAME TO new', 'DROP TABLE votes', 'CREATE TABLE votes (a)'],
    ['-- Was: CREATE /* derived */ TABLE polls\nCREATE TABLE polls (a)'],
  ]
  expect(backedUpTablesOf(steps)).toEqual(['votes', 'polls'])
})
