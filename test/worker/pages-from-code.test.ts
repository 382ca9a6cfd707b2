import { defineBlock, defineTemplate, field, HttpError, selector, sql } from 'flexedge'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { png } from '../support/images.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { moduleSite, page, rowsOf } from '../support/modules.ts'
import { addChildren, block, dump, saveDraft } from '../support/site.ts'

const words = defineBlock({ name: 'words', fields: { text: field.text() } })
const secret = defineBlock({ name: 'secret', protected: true, fields: { text: field.text() } })
const product = defineTemplate({
  name: 'product',
  fields: {
    price: field.number({ min: 0 }),
    lead: field.text({ public: true }),
    ends: field.datetime(),
    photo: field.image(),
    related: field.pages(),
    content: field.blocks({ blocks: [words, secret] }),
  },
  render: ({ title, fields }) => `${title} ${fields.price}`,
})
const shop = {
  name: 'shop',
  migrations: [['CREATE TABLE shop (page INTEGER UNIQUE, rev INTEGER)']],
}
const record = ({ id, rev }) => [sql`INSERT INTO shop VALUES (${id}, ${rev})`]
const paths = (pages) => pages.map(({ path }) => path)

let site
let run
async function open(modules, settings) {
  site = moduleSite(modules, { templates: [page, product], roles: ['member'] }, settings)
  run = (action) => site.run(({ pages }) => action(pages))
  await site.import([{ path: '/' }, { path: '/chair/', template: 'product', fields: { price: 5 } }])
}

describe('pages', () => {
  beforeEach(() => open([shop]))

  it.each([
    ['create', (pages, page) => pages.create({ parent: '/', ...page })],
    ['save', (pages, page) => pages.save({ path: '/stool/', ...page })],
    ['update', (pages, { fields }) => pages.update('/chair/', { fields })],
    ['import', (pages, page) => pages.import([{ path: '/stool/', ...page }])],
  ])(
    'get the values of the call to %s, though its caller changes them before waiting',
    async (_name, write) => {
      await run((pages) => {
        const page = { template: 'product', title: 'Stool', fields: { price: 7 } }
        const written = write(pages, page)
        page.fields.price = 8
        return written
      })
      expect(await run((pages) => pages.count('price=7, include=all'))).toBe(1)
    },
  )

  it.each([
    ['create', (pages, how) => pages.create({ parent: '/', template: 'page', title: 'A' }, how)],
    ['save', (pages, how) => pages.save({ path: '/a/', template: 'page', title: 'A' }, how)],
    ['update', (pages, how) => pages.update('/chair/', { title: 'A' }, how)],
    ['move', (pages, how) => pages.move('/chair/', '/a/', how)],
    ['import', (pages, how) => pages.import([{ path: '/a/', template: 'page', title: 'A' }], how)],
  ])('get the options of the call to %s in the same way', async (_name, write) => {
    await run((pages) => {
      const options = { author: 'first' }
      const written = write(pages, options)
      options.author = 'second'
      return written
    })
    expect(
      await rowsOf("SELECT author FROM revisions WHERE author IN ('first', 'second')"),
    ).toEqual([{ author: 'first' }])
  })

  it('get the options that a class gives', async () => {
    class Options {
      #record = record
      constructor(expected) {
        this.revision = expected
      }
      get rev() {
        return this.revision
      }
      with(version) {
        return this.#record(version)
      }
    }
    const update = (rev) =>
      run((pages) => pages.update('/chair/', { title: 'A' }, new Options(rev)))
    await expect(update(9)).rejects.toMatchObject({ status: 412 })
    await update(1)
    expect(await rowsOf('SELECT * FROM shop')).toEqual([{ page: 2, rev: 2 }])
  })

  it('are not deleted for good by options that change after the call', async () => {
    await run((pages) => {
      const options = { permanent: false }
      const deleted = pages.delete('/chair/', options)
      options.permanent = true
      return deleted
    })
    expect(await rowsOf('SELECT key FROM trash')).toEqual([{ key: '/chair/' }])
  })

  it('are compared, assessed, linked, redirected to and pruned from lists that are emptied after the call', async () => {
    const emptied = (list, call) =>
      site.run((ctx) => {
        const result = call(ctx, list)
        list.length = 0
        return result
      })
    const { id, path, rev } = await run((pages) => pages.get('/chair/'))
    const linking = {
      path: '/set/',
      template: 'product',
      title: 'Set',
      fields: { related: ['/later/'] },
    }
    expect(await emptied([{ id, path, rev }], ({ pages }, list) => pages.compare(list))).toEqual([
      { id, path, rev, isUntouched: true },
    ])
    await expect(emptied([{ id: 'x' }], ({ pages }, list) => pages.impact(list))).rejects.toThrow(
      '0.id',
    )
    expect(
      await emptied(['/later/'], ({ pages }, upcoming) => pages.import([linking], { upcoming })),
    ).toMatchObject([{ path: '/set/' }])
    await emptied([{ from: '/old/', to: '/' }], ({ redirect }, list) => redirect(list))
    expect((await site.fetch('/old/')).status).toBe(301)
    expect(await emptied([{ id, path, rev }], ({ pages }, list) => pages.prune(list))).toEqual([id])
  })

  it('get an upload with the details of its call', async () => {
    const file = await png(2, 1)
    const { alt } = await site.run(({ upload }) => {
      const details = { alt: 'Oak' }
      const uploaded = upload(file, details)
      details.alt = 'Ash'
      return uploaded
    })
    expect(alt).toBe('Oak')
  })

  it('are created, read, found, changed, moved and trashed', async () => {
    const made = await site.run(async ({ pages, upload }) => {
      const fields = {
        price: 9,
        ends: new Date(0),
        related: ['/chair/'],
        photo: await upload(await png(2, 1), { alt: 'Oak' }),
      }
      return pages.of(product).create({ parent: '/', title: 'Chair', fields })
    })
    expect(made).toMatchObject({
      path: '/chair-1/',
      status: 'unpublished',
      fields: { ends: '1970-01-01T00:00:00.000Z', related: [2], photo: { alt: 'Oak' } },
    })
    expect(
      await run(async (pages) => [
        await pages.get(made.id),
        await pages.get('/Chair-1'),
        await pages.get(99),
      ]),
    ).toEqual([made, made, null])

    await run((pages) => pages.update(made.id, { status: 'published', fields: { price: 7 } }))
    expect(
      await run(async (pages) => [
        paths(await pages.find(selector`price>${1}, sort=-price`)),
        await pages.count(),
        await pages.of(product).count(),
      ]),
    ).toEqual([['/chair-1/', '/chair/'], 3, 2])

    await run((pages) => pages.move(made.id, '/chair/oak/'))
    expect([await site.text('/chair/oak/'), await site.status('/chair-1/')]).toEqual([
      'Chair 7',
      301,
    ])
    await expect(run((pages) => pages.delete('/chair/'))).rejects.toMatchObject({ status: 409 })
    await run((pages) => pages.delete('/chair/', { recursive: true }))
    expect((await site.call('GET', '/trash')).trash).toMatchObject([{ pages: 2, author: 'shop' }])
  })

  it('are kept as revisions under an author, and purged', async () => {
    skippingClock()
    const { visit } = behindCdn(site)
    await visit('/chair/')
    await run(async (pages) => {
      await pages.update('/chair/', { title: 'Stool' })
      await pages.save(
        { path: '/chair/', template: 'product', title: 'Bench', fields: { price: 8 } },
        { author: 'Feed' },
      )
    })
    expect([
      (await visit('/chair/')).body,
      (await site.call('GET', '/revisions/2')).revisions.map(({ author }) => author),
    ]).toEqual(['Bench 8', ['Feed', 'shop', 'API']])
  })

  it('are purged after a write that comes while the first is being purged', async () => {
    skippingClock()
    const { cdn, visit } = behindCdn(site)
    await visit('/chair/')
    await run(async (pages) => {
      await pages.update('/', { title: 'One' })
      await vi.waitUntil(() => cdn.calls.length > 0, 30_000)
      await pages.update('/chair/', { title: 'Two' })
    })
    expect((await visit('/chair/')).body).toBe('Two 5')
  })

  it.each([
    [(pages) => pages.update('/chair/', { fields: { price: -1 } }), 422, 'fields.price'],
    [(pages) => pages.update('/chair/', { titel: 'A' }), 422, 'Unknown key "titel"'],
    [
      (pages) =>
        pages.create({ parent: '/', template: 'product', title: 'A', fields: { prize: 1 } }),
      422,
      'Unknown field "prize"',
    ],
    [
      (pages) => pages.create({ parent: '/', template: 'page', title: 'A', access: ['membr'] }),
      422,
      'Unknown grant',
    ],
    [(pages) => pages.save({ path: '/a/b/', template: 'page', title: 'A' }), 422, 'parent page'],
    [(pages) => pages.move('/chair/', 'stool'), 422, 'starts with "/"'],
    [(pages) => pages.update(99, {}), 404, 'No page has the id 99'],
    [(pages) => pages.update('/chair/', { title: 'A' }, { rev: 7 }), 412, 'Expected revision 7'],
    [(pages) => pages.of(product).update('/', { title: 'A' }), 409, 'has the template "page"'],
    [(pages) => pages.of(product).save({ path: '/', title: 'A' }), 409, 'has the template "page"'],
    [(pages) => pages.of(page).delete(2), 409, 'has the template "product"'],
  ])('refuse a bad write, and change nothing (%#)', async (action, status, message) => {
    const before = await dump()
    const error = await run(action).catch((error) => error)
    expect([error instanceof HttpError, error.status, error.message, await dump()]).toEqual([
      true,
      status,
      expect.stringContaining(message),
      before,
    ])
  })

  it('do not take the page that has just got the path of the one that was meant', async () => {
    let hasSwapped = false
    site.d1.after = async ({ sql }) => {
      if (hasSwapped || !sql.includes('AS wanted')) return
      hasSwapped = true
      await site.api('POST', '/move', { from: '/chair/', to: '/stool/' })
      await site.api('PUT', '/pages/chair/', { template: 'page', title: 'Other' })
    }
    await expect(run((pages) => pages.delete(2))).rejects.toThrow('has just moved')
  })

  it('say what is wrong with a target or a template', async () => {
    await expect(run((pages) => pages.get('2'))).rejects.toThrow('as a number')
    await expect(run((pages) => pages.of({ name: 'post' }))).rejects.toThrow(
      'Unknown template "post"',
    )
    expect(await run((pages) => pages.of(product).get('/'))).toBe(null)
  })

  it("share a transaction with the module's own rows", async () => {
    await run((pages) => pages.update('/chair/', { title: 'Stool' }, { with: record }))
    await expect(
      run((pages) => pages.update('/chair/', { title: 'Bench' }, { with: record })),
    ).rejects.toThrow('UNIQUE')
    await run((pages) =>
      pages.create({ parent: '/', template: 'page', title: 'New' }, { with: record }),
    )
    expect([(await site.read('/chair/')).title, await rowsOf('SELECT * FROM shop')]).toEqual([
      'Stool',
      [
        { page: 2, rev: 2 },
        { page: 3, rev: 1 },
      ],
    ])
  })

  it("name a foreign key of the module's that fails", async () => {
    await rowsOf('CREATE TABLE shop_links (page INTEGER REFERENCES pages (id))')
    await expect(
      run((pages) =>
        pages.update(
          '/',
          { title: 'A' },
          { with: () => [sql`INSERT INTO shop_links VALUES (99)`] },
        ),
      ),
    ).rejects.toThrow('FOREIGN KEY')
  })

  it('start again after a foreign key that fails once, whatever conflicts came before', async () => {
    const faults = ['write_conflict', 'write_conflict', 'FOREIGN KEY constraint failed']
    site.d1.before = ({ sql }) => {
      if (sql.includes('DELETE FROM pages') && faults.length > 0)
        throw new Error(`${faults.shift()}: SQLITE_CONSTRAINT`)
    }
    await run((pages) => pages.delete('/chair/'))
    expect([faults, await site.status('/chair/')]).toEqual([[], 404])
  })

  it('give visitors nothing that is restricted, protected, hidden or unpublished, and match on none of it', async () => {
    const text = (type, depth, value, more) => block(type, depth, { text: value }, more)
    const content = [
      text('secret', 0, 'MARK'),
      text('words', 1, 'MARK'),
      text('words', 0, 'MARK', { hidden: true }),
      text('words', 1, 'MARK'),
      text('words', 0, 'open'),
    ]
    await site.import([
      { path: '/chair/', template: 'product', fields: { price: 5, content } },
      { path: '/club/', access: ['member'] },
      {
        path: '/club/table/',
        template: 'product',
        fields: { lead: 'Teaser', price: 77, content: [text('words', 0, 'MARK')] },
      },
      { path: '/draft/', title: 'MARK', template: 'product', status: 'unpublished' },
    ])
    const shown = await run((pages) => pages.of(product).findPublic('include=all, sort=id'))
    expect(shown.map(({ fields }) => fields)).toEqual([
      { price: 5, content: [expect.objectContaining({ fields: { text: 'open' } })] },
      { lead: 'Teaser' },
    ])
    expect(JSON.stringify(shown)).not.toContain('MARK')
    expect(paths(await run((pages) => pages.findPublic('include=all, sort=-id, limit=1')))).toEqual(
      ['/club/table/'],
    )
    expect(
      await run(async (pages) => [
        paths(await pages.findPublic('price=77')),
        paths(await pages.find('price=77')),
      ]),
    ).toEqual([[], ['/club/table/']])
  })

  it('are not found past what memory holds', async () => {
    await addChildren('/', 40)
    await rowsOf('UPDATE pages SET bytes = 1000000')
    await expect(run((pages) => pages.find())).rejects.toThrow('over 32 MB')
  })

  it('are imported together, each with its result, and may link to those of a later call', async () => {
    const results = await run((pages) =>
      pages.import(
        [
          { path: '/a/', template: 'product', title: 'A', fields: { price: 'x' } },
          { path: '/chair/', template: 'product', title: '/chair/', fields: { price: 5 } },
          { path: '/b/', template: 'product', title: 'B', fields: { related: ['/later/'] } },
          { path: '/c/' },
        ],
        {
          upcoming: ['/later/', '/unmentioned/'],
          with: (saved) => [...saved.values()].flatMap(record),
        },
      ),
    )
    expect([results, await rowsOf('SELECT * FROM shop')]).toEqual([
      [
        { problem: expect.stringContaining('fields.price') },
        { id: 2, path: '/chair/', rev: 1 },
        { id: 4, path: '/b/', rev: 1 },
        { problem: 'template: Required' },
      ],
      [
        { page: 2, rev: 1 },
        { page: 4, rev: 1 },
      ],
    ])
    expect([(await site.put('/later/', {})).id]).toEqual((await site.read('/b/')).fields.related)
  })

  it('are compared with earlier versions, and neither imported nor pruned once those are overtaken', async () => {
    const chair = { id: 2, path: '/chair/', rev: 1 }
    const untouched = async () =>
      (
        await run((pages) => pages.compare([chair, { ...chair, path: '/' }, { path: '/none/' }]))
      ).map((each) => each?.isUntouched)
    await site.patch('/chair/', {})
    expect(await untouched()).toEqual([true, false, undefined])
    await saveDraft(site, { id: 2, rev: 2 }, {})
    expect(await untouched()).toEqual([false, false, undefined])
    for (const action of [
      (pages) => pages.prune([chair]),
      (pages) =>
        pages.import([{ path: '/chair/', template: 'page', title: 'A' }], { expected: [chair] }),
    ])
      await expect(run(action)).rejects.toMatchObject({ status: 409 })
    expect(
      await run((pages) =>
        pages.prune([
          { id: 1, path: '/', rev: 1 },
          { ...chair, rev: 2 },
        ]),
      ),
    ).toEqual([2])
  })
})

describe('a change', () => {
  let heard
  let delivered
  const told = ({ kind, path, from }) => [kind, from, path].filter(Boolean).join(' ')
  beforeEach(async () => {
    heard = []
    delivered = []
    vi.spyOn(globalThis, 'fetch').mockImplementation(async (_, { body }) => {
      delivered.push(JSON.parse(new TextDecoder().decode(body)).data)
      return new Response()
    })
  })
  const hook = { name: 'hook', onChange: (change) => heard.push(change) }
  const settings = {
    NOTIFY_URLS: 'http://127.0.0.1:9/',
    NOTIFY_SECRET: `whsec_${btoa('x'.repeat(24))}`,
  }

  it('has the same kind for hooks and for outgoing webhooks', async () => {
    const clock = skippingClock()
    await open([hook], settings)
    behindCdn(site)
    const draftOf = async (content) => saveDraft(site, await site.read('/a/'), content)
    const publish = (more) => site.call('POST', '/drafts/3/publish', { version: 'a', ...more })
    const steps = [
      [() => site.put('/a/', { status: 'unpublished' }), 'created /a/'],
      [() => site.patch('/a/', { title: 'A' }), 'edited /a/'],
      [() => site.patch('/a/', { title: 'A' })],
      [() => draftOf({ title: 'B' })],
      [() => publish(), 'published /a/'],
      [() => draftOf({ title: 'C' }).then(() => publish()), 'edited /a/'],
      [() => site.patch('/a/', { status: 'hidden' }), 'edited /a/'],
      [() => site.patch('/a/', { access: ['member'] }), 'edited /a/'],
      [() => site.patch('/a/', { status: 'unpublished', title: 'D' }), 'unpublished /a/'],
      [
        () =>
          draftOf({ title: 'E' }).then(() =>
            publish({ at: new Date(Date.now() + 600_000).toISOString() }),
          ),
      ],
      [() => site.cron(clock.advance(600_000)), 'published /a/'],
      [() => site.put('/a/feed.xml', {}), 'created /a/feed.xml'],
      [
        () => site.call('POST', '/reorder', { path: '/a/', side: 'before', sibling: '/chair/' }),
        'edited /a/',
      ],
      [
        () => site.call('POST', '/move', { from: '/a/', to: '/ü/' }),
        'moved /a/ /ü/',
        'moved /a/feed.xml /ü/feed.xml',
      ],
      [() => site.remove('/ü/?recursive=true&trash=true'), 'deleted /ü/', 'deleted /ü/feed.xml'],
      [
        () => site.call('POST', '/trash/3/restore', { parent: '/chair/' }),
        'created /chair/ü/',
        'created /chair/ü/feed.xml',
      ],
      [() => site.call('POST', '/reindex')],
      [() => site.call('POST', '/purge', { everything: true })],
      [() => site.remove('/chair/ü/feed.xml'), 'deleted /chair/ü/feed.xml'],
    ]
    for (const [step, ...expected] of steps) {
      heard = []
      delivered = []
      await step()
      expect([heard.map(told), delivered.flatMap(({ changes }) => changes)], String(step)).toEqual([
        expected,
        heard,
      ])
    }
    expect(heard).toEqual([
      {
        kind: 'deleted',
        id: 4,
        path: '/chair/ü/feed.xml',
        template: 'page',
        title: 'Untitled',
        status: 'published',
      },
    ])
  })

  it('is told of a restore that moves a page back, and of the one that steps aside', async () => {
    await open([hook])
    const { pages } = await site.call('GET', '/export')
    await site.call('POST', '/move', { from: '/chair/', to: '/stool/' })
    await site.put('/chair/', {})
    heard = []
    await site.call('POST', '/import', { pages, lenient: true, ownBackup: true })
    expect(heard.map(told)).toEqual(['moved /stool/ /chair/', 'moved /chair/ /chair-3/'])
  })

  it('of a branch of 10,000 pages queues each, and gives a webhook what fits', async () => {
    skippingClock()
    await open([hook], settings)
    await addChildren('/chair/', 10_000)
    heard = []
    await site.call('POST', '/move', { from: '/chair/', to: '/stool/' })
    const { changes, moreChanges } = delivered.at(-1)
    const [{ waiting }] = await rowsOf(
      "SELECT count(*) AS waiting FROM outbox WHERE lane = 'hook.onChange'",
    )
    expect([
      heard.length + waiting,
      changes.length + moreChanges,
      changes.length > 1_000,
      moreChanges > 0,
    ]).toEqual([10_001, 10_001, true, true])
    expect(told(heard[0])).toBe('moved /chair/ /stool/')
  })

  it('that a hook makes reaches other hooks, and not that one again', async () => {
    let count = 0
    const stamp = {
      name: 'stamp',
      onChange: ({ id }, { pages }) => id === 3 && pages.update(id, { title: `Stamp ${++count}` }),
    }
    await open([hook, stamp])
    heard = []
    await site.put('/a/', {})
    await site.cron()
    expect([count, heard.map(told)]).toEqual([1, ['created /a/', 'edited /a/']])
  })

  it('that hooks keep passing to each other, or through a job, comes to an end', async () => {
    const clock = skippingClock()
    vi.spyOn(console, 'error').mockImplementation(() => {})
    let count = 0
    const stamp = (id, { pages }) => id === 3 && pages.update(id, { title: `Stamp ${++count}` })
    await open([
      { name: 'direct', onChange: ({ id }, ctx) => stamp(id, ctx) },
      {
        name: 'later',
        queues: { stamp },
        onChange: ({ id }, { db, queue }) => id === 3 && db.write([queue('stamp').add(id)]),
      },
    ])
    behindCdn(site)
    await site.put('/a/', {})
    for (let minute = 0; minute < 40; minute++) await site.cron(clock.advance(60_000))
    expect(await site.report()).toMatchObject({
      pending: 0,
      lastError: { message: expect.stringContaining('looks like a loop') },
    })
  })

  it("stays within an invocation's queries with four hooks that write", async () => {
    skippingClock()
    const errors = vi.spyOn(console, 'error')
    await open(
      ['a', 'b', 'c', 'd'].map((name) => ({
        name,
        onChange: ({ kind, id }, { pages }) =>
          kind === 'created' && pages.update(id, { title: name }),
      })),
      settings,
    )
    behindCdn(site)
    const calls = await site.calls(() =>
      site.import(['/a/', '/b/', '/c/'].map((path) => ({ path }))),
    )
    expect([
      calls.length <= 50,
      errors.mock.calls,
      await rowsOf("SELECT lane FROM outbox WHERE lane IN ('purge', 'copy')"),
    ]).toEqual([true, [], []])
  })

  it('calls no hook where a backup of another site is restored', async () => {
    await open([hook])
    const { pages } = await site.call('GET', '/export')
    await site.remove('/chair/')
    heard = []
    await site.call('POST', '/import', { pages, lenient: true })
    expect([heard, await site.status('/chair/')]).toEqual([[], 200])
  })

  it('is not told where its write is refused', async () => {
    await open([{ ...shop, ...hook }])
    heard = []
    await expect(
      run((pages) =>
        pages.update(
          '/',
          { title: 'A' },
          { with: () => [sql`INSERT INTO shop VALUES (1, 1), (1, 1)`] },
        ),
      ),
    ).rejects.toThrow('UNIQUE')
    await site.cron()
    expect(heard).toEqual([])
  })
})
