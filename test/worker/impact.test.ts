import { env } from 'cloudflare:workers'
import { defineTemplate, html } from 'flexedge'
import { defineModule } from 'flexedge/module'
import { describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsRead, saveDraft, schedule } from '../support/drafts.ts'
import { pdf } from '../support/files.ts'
import { BOOK, CLUB, COURSE, cellsOf, IDS, paidSite, paidTemplate } from '../support/paid-site.ts'
import { addChildren, block, exampleSite, ORIGIN, startSite } from '../support/site.ts'

const COURSE_BUYERS = [`members:${IDS.course}`]

/** Each sentence with the paths that it names. */
const linesOf = ({ impact = [] }) =>
  impact.map(({ message, pages }) => [message, ...pages.map(({ path }) => path)].join(' '))
const ask = async (site, path, change) =>
  linesOf(
    await site.call('POST', '/impact', {
      changes: [{ id: (await site.read(path)).id, ...change }],
    }),
  )
const problemsOf = async (site) => (await site.report()).modules.flatMap(({ problems }) => problems)
const withText = (html) => ({ content: [block('text', 0, { html })] })

async function withHandout(site, path) {
  const { id, url } = await site.call('POST', '/media?name=handout.pdf', pdf(path))
  const fields = { content: [block('download', 0, { file: { id } })] }
  await site.patch(path, { fields })
  return { url, fields }
}

describe('restricting a branch whose child has a translation', () => {
  async function translated() {
    const site = await paidSite()
    await site.import([{ path: '/notes/' }, { path: '/notes/one/' }])
    const { url, fields } = await withHandout(site, '/notes/one/')
    await site.put('/de/eins/', { translationOf: '/notes/one/', fields })
    const unlock = (translations, ...more) =>
      site.read('/notes/').then(({ id }) =>
        site.call('POST', '/screens/members/paid-pages/rowActions/add', {
          id: IDS.course,
          steps: [{ pages: [id], translations }, ...more],
        }),
      )
    const statuses = () => Promise.all(['/notes/one/', '/de/eins/', url].map(site.status))
    return { site, unlock, statuses }
  }

  it('under Paid pages names the translation, and locks it and its file in the same step', async () => {
    const { site, unlock, statuses } = await translated()
    expect(cellsOf((await unlock(true)).dialog).map(([path]) => path)).toEqual([
      '/notes/',
      '/de/eins/',
    ])
    await unlock(true, {})
    expect([await statuses(), await problemsOf(site)]).toEqual([[403, 403, 403], []])
  })

  it('leaves it if that is declined, and then the dry run, the status and the check name it', async () => {
    const { site, unlock, statuses } = await translated()
    expect(cellsOf((await unlock(false)).dialog, 1)).toEqual([
      ['1 translation stays open, with the pages below it', '/de/eins/'],
      [expect.stringContaining('the same images or files'), '/de/eins/'],
    ])
    await unlock(false, {})
    expect([
      await statuses(),
      await problemsOf(site),
      (await site.call('GET', '/check/code')).warnings,
    ]).toEqual([
      [403, 200, 200],
      ['/de/eins/ is public, though it has the content of the paid page /notes/one/'],
      ['/de/eins/ is public, though its translation /notes/one/ is restricted.'],
    ])
  })

  it('through the API reports it, with the access that would close it', async () => {
    const { site, statuses } = await translated()
    const answer = await site.patch('/notes/', { access: ['friend'], concealed: true })
    expect(linesOf(answer).slice(0, 2)).toEqual([
      '2 pages become restricted to friend, and concealed /notes/ /notes/one/',
      '1 translation stays open, with the pages below it /de/eins/',
    ])
    const [{ id, access, concealed }] = answer.impact[1].pages
    const { undo } = await site.call('POST', '/bulk', {
      action: 'restrict',
      pages: [{ id, access, concealed }],
    })
    expect(await statuses()).toEqual([404, 404, 403])
    await site.call('POST', '/bulk', undo)
    expect(await statuses()).toEqual([404, 200, 200])
  })

  it('offers a translation that was in step the new access, and not the part that both have', async () => {
    const { site } = await translated()
    for (const path of ['/notes/one/', '/de/eins/']) await site.patch(path, { access: ['friend'] })
    const { impact } = await site.patch('/notes/one/', { access: COURSE_BUYERS })
    expect(impact.find(({ kind }) => kind === 'translations').pages[0].access).toEqual(
      COURSE_BUYERS,
    )
  })
})

describe('lifting a restriction', () => {
  const OPENED = [
    '2 pages are no longer restricted to buyers of “The course”',
    '1 page has unpublished text that was written under the restriction',
    '1 scheduled draft will go out without the restriction',
    '1 page has a preview link, which opens with it',
    '1 page has restricted images or files, which open with it',
  ]

  async function lessons() {
    const site = await paidSite()
    await site.import([
      { path: '/course/inside/a/' },
      { path: '/course/inside/a/b/' },
      { path: '/course/inside/a/next/', status: 'unpublished' },
      { path: '/course/inside/a/still/', access: COURSE_BUYERS },
    ])
    await withHandout(site, '/course/inside/a/')
    await schedule(site, '/course/inside/a/b/', { title: 'Soon' })
    await site.call('POST', `/drafts/${(await site.read('/course/inside/a/b/')).id}/links`, {})
    return site
  }
  const messagesOf = ({ impact }) => impact.map(({ message }) => message)

  it('by a move is told beforehand and in the answer, in the same words', async () => {
    const site = await lessons()
    const told = await ask(site, '/course/inside/a/', { parent: '/' })
    const moved = await site.call('POST', '/move', { from: '/course/inside/a/', to: '/a/' })
    expect([messagesOf(moved), linesOf(moved)]).toEqual([OPENED, told])
    expect(moved.impact[0].pages.map(({ path }) => path)).toEqual(['/a/', '/a/b/'])
  })

  it.each([
    ['a patch', (site) => site.patch('/course/inside/', { access: [] })],
    ['a replacement', (site) => site.put('/course/inside/', { access: [] })],
    ['an import', (site) => site.import([{ path: '/course/inside/', access: [] }])],
    [
      'a change to many',
      async (site) =>
        site.call('POST', '/bulk', {
          action: 'restrict',
          pages: [{ id: (await site.read('/course/inside/')).id, access: [] }],
        }),
    ],
  ])('by %s is reported', async (_how, write) => {
    expect(messagesOf(await write(await lessons()))).toEqual([
      OPENED[0].replace('2', '3'),
      ...OPENED.slice(1),
    ])
  })

  it('by publishing a draft with another template is reported, also when that is scheduled', async () => {
    const template = (name, access) => defineTemplate({ name, access, render: () => html`` })
    const site = startSite({ templates: [template('page'), template('memo', ['editor'])] })
    await site.import([{ path: '/' }, { path: '/memo/', template: 'memo' }])
    const version = await saveDraft(site, '/memo/', { template: 'page' })
    const { id } = await site.read('/memo/')
    const opened = '1 page is no longer restricted to editor /memo/'
    expect(await ask(site, '/memo/', { publish: true })).toContain(opened)
    for (const at of ['2099-01-01T00:00:00Z', undefined])
      expect(linesOf(await site.call('POST', `/drafts/${id}/publish`, { version, at }))).toContain(
        opened,
      )
  })

  it('by a restore does not open text that was written under it', async () => {
    const site = await paidSite()
    await site.import([{ path: '/news/' }, { path: '/news/one/' }, { path: '/news/two/' }])
    const { records: pages } = await site.call('GET', '/backup/pages')
    await site.patch('/news/', { access: COURSE_BUYERS })
    await schedule(site, '/news/one/', { fields: withText('Paid words') })
    const { url } = await site.call(
      'POST',
      `/drafts/${(await site.read('/news/one/')).id}/links`,
      {},
    )
    const restore = (dryRun) =>
      site.call('POST', '/import', { pages, lenient: true, ownBackup: true, dryRun })
    const notes = (await restore(true)).notes.map(({ path, note }) => `${path} ${note}`)
    expect(notes).toContain(
      `/news/one/ Unlike in the backup, it stays restricted to ${COURSE_BUYERS}, since it has a draft that is not public`,
    )
    await restore(false)
    expect([
      await site.status(url),
      await site.status('/news/'),
      await site.status('/news/two/'),
    ]).toEqual([403, 200, 200])
    site.clock.advance(2 * 3_600_000)
    await site.cron()
    expect([JSON.stringify(await site.read('/news/one/')), await site.text('/news/one/')]).toEqual([
      expect.stringContaining('Paid words'),
      expect.not.stringContaining('Paid words'),
    ])
  })

  it('by a restore starts again if a draft is begun meanwhile', async () => {
    const site = await paidSite()
    const { id, rev } = await site.put('/news/', {})
    const { records: pages } = await site.call('GET', '/backup/pages')
    await site.patch('/news/', { access: COURSE_BUYERS })
    site.d1.before = async ({ sql }) => {
      if (!sql.includes('INSERT INTO changes')) return
      site.d1.before = undefined
      const content = { template: 'page', title: 'Paid words', fields: {} }
      await site.api('PUT', `/drafts/${id}`, {
        version: 'a',
        replaces: [null],
        baseRev: rev + 1,
        content,
      })
    }
    await site.call('POST', '/import', { pages, lenient: true })
    expect(await site.status('/news/')).toBe(403)
  })
})

it('says that a restore publishes a page which was unpublished since', async () => {
  const site = await paidSite()
  const { records: pages } = await site.call('GET', '/backup/pages')
  await site.patch('/book/', { status: 'unpublished' })
  const { notes } = await site.call('POST', '/import', { pages, lenient: true, dryRun: true })
  expect(notes).toMatchObject([{ path: '/book/', note: 'It was unpublished, and is public now' }])
})

describe('a page among restricted ones', () => {
  it('is made with their access, and says so', async () => {
    const site = await paidSite()
    const made = await site.call('POST', '/pages', {
      parent: '/course/',
      title: 'Two',
      template: 'page',
    })
    await site.call('POST', `/drafts/${made.id}/publish`, { version: null })
    expect([made.access, made.notes[0].path, await site.status('/course/two/')]).toEqual([
      COURSE_BUYERS,
      'access',
      403,
    ])
  })

  it('is not where it names an access, has a public sibling, or is below a home page', async () => {
    const site = await paidSite()
    await site.import([{ path: '/book/sample/' }])
    await site.patch('/de/konto/', { access: ['friend'] })
    const make = async (parent, more) =>
      (await site.call('POST', '/pages', { parent, title: 'New', template: 'page', ...more }))
        .access
    expect([
      await make('/course/', { access: [] }),
      await make('/book/'),
      await make('/de/'),
    ]).toEqual([[], [], []])
  })

  it.each([
    ['written', (site) => site.put('/course/two/', {})],
    ['imported', (site) => site.import([{ path: '/course/two/' }])],
    [
      'moved there',
      (site) =>
        site
          .put('/two/', {})
          .then(() => site.call('POST', '/move', { from: '/two/', to: '/course/two/' })),
    ],
    [
      'published',
      (site) =>
        site
          .put('/course/two/', { status: 'unpublished' })
          .then(({ id }) => site.call('POST', `/drafts/${id}/publish`, { version: null })),
    ],
  ])('is reported if it is public once it is %s', async (_how, write) => {
    const { impact } = await write(await paidSite())
    expect(impact).toMatchObject([
      { kind: 'unlockedSibling', pages: [{ path: '/course/two/', access: COURSE_BUYERS }] },
    ])
  })

  it('is not reported where it inherits their restriction', async () => {
    const site = await paidSite()
    await site.patch('/course/', { access: COURSE_BUYERS })
    expect((await site.put('/course/two/', {})).impact).toBeUndefined()
  })
})

describe('taking pages away', () => {
  it('by unpublishing a section counts the pages that stay published, and the schedule that stops', async () => {
    const site = await exampleSite()
    await site.patch('/guides/measuring/', { status: 'unpublished' })
    await schedule(site, '/guides/', { title: 'Soon' })
    expect(linesOf(await site.patch('/guides/', { status: 'unpublished' })).slice(0, 2)).toEqual([
      '2 pages below stay published /guides/choosing-a-light/ /guides/oiling-wood/',
      '1 scheduled draft will not go out /guides/',
    ])
  })

  it('is remembered of those that were public, and a list reads no history unless it asks', async () => {
    const site = await exampleSite()
    await site.patch('/guides/measuring/', { status: 'unpublished' })
    await site.put('/guides/unfinished/', { status: 'unpublished' })
    const list = (more = '') =>
      site.call('GET', `/outline?selector=parent=/guides/,include=all${more}`)
    const before = await rowsRead(site, list)
    for (let count = 0; count < 10; count++)
      await site.patch('/guides/unfinished/', { title: `Try ${count}` })
    expect(await rowsRead(site, list)).toBe(before)
    const { pages } = await list('&history=true')
    expect(pages.flatMap(({ path, wasPublished }) => (wasPublished ? path : []))).toEqual([
      '/guides/measuring/',
    ])
  })

  it('by trashing a branch lists each page that links there, however it does', async () => {
    const site = await exampleSite()
    await site.call('POST', '/move', { from: '/guides/measuring/', to: '/guides/maße/' })
    const ways = {
      text: block('text', 0, { html: '<a href="/Guides/oiling-wood#top">Oil</a>' }),
      absolute: block('text', 0, { html: `<a href="${ORIGIN}/guides/ma%C3%9Fe/?a=1">Sizes</a>` }),
      former: block('text', 0, { html: '<a href="/guides/measuring/">Sizes</a>' }),
      markdown: block('markdown', 0, { source: 'See [the guides](/guides/).' }),
      button: block('button', 0, { text: 'Go', url: '/guides/' }),
      list: block('page-list', 0, { selector: 'parent=/guides/' }),
    }
    const others = {
      elsewhere: block('text', 0, {
        html: '<a href="https://other.test/guides/">Theirs</a> <a href="/guides-2/">Two</a>',
      }),
      // Its path is outdated, and its id says which page is meant.
      byid: block('text', 0, { html: '<a href="/guides/" data-page="/about/">About</a>' }),
    }
    await site.import(
      Object.entries({ ...ways, ...others }).map(([name, linking]) => ({
        path: `/x-${name}/`,
        fields: { content: [linking] },
      })),
    )
    const response = await site.api(
      'DELETE',
      '/pages/guides/?trash=true&recursive=true',
      undefined,
      { Prefer: 'return=representation' },
    )
    const { impact } = await response.json()
    const linking = impact.find(({ kind }) => kind === 'links').pages.map(({ path }) => path)
    expect(linking).toEqual(expect.arrayContaining(['/_footer/', '/_menu/']))
    expect(linking.filter((path) => path.startsWith('/x-'))).toEqual(
      Object.keys(ways)
        .sort()
        .map((name) => `/x-${name}/`),
    )
    expect([impact[0].message, await site.status('/guides/')]).toEqual([
      '4 pages leave the site',
      404,
    ])
  })
})

describe('members who have paid', () => {
  async function subscribed() {
    const plain = defineTemplate({ name: 'plain', render: () => html`` })
    const site = await paidSite({ definition: { templates: [paidTemplate(), plain] } })
    await site.sell('ada@site.test', [CLUB])
    await site.sell('bob@site.test', [CLUB])
    await site.grant('eve@site.test', ['club'])
    return site
  }
  const CHARGED = '2 subscribers go on being charged, unless you cancel at Stripe'
  const ofModules = ({ impact = [] }) =>
    impact.flatMap(({ kind, message }) => (kind === 'module' ? message : []))
  const retype = (site, path) =>
    site.call('PUT', `/pages${path}`, { template: 'plain', title: 'Plain' })

  it.each([
    [
      'is trashed',
      async (site) =>
        (
          await site.api('DELETE', '/pages/club/?trash=true&recursive=true', undefined, {
            Prefer: 'return=representation',
          })
        ).json(),
    ],
    ['gets another template', (site) => retype(site, '/club/')],
    ['loses its id', (site) => site.patch('/club/', { fields: { productIds: '' } })],
  ])('are counted where their product %s, and the status then reports it', async (_how, write) => {
    const site = await subscribed()
    expect(await problemsOf(site)).toEqual([])
    expect(ofModules(await write(site))).toEqual([`3 members lose “The club”, and ${CHARGED}`])
    await settle()
    expect(await problemsOf(site)).toContain(
      `No page has the product id prod_club of “The club”, so it unlocks nothing, and ${CHARGED}`,
    )
  })

  it('are counted before a draft with another template is published', async () => {
    const site = await subscribed()
    const { id, rev } = await site.read('/club/')
    const content = { template: 'plain', title: 'Plain', fields: {} }
    await site.call('PUT', `/drafts/${id}`, {
      version: 'a',
      replaces: [null],
      baseRev: rev,
      content,
    })
    expect(await ask(site, '/club/', { publish: true })).toEqual([
      `3 members lose “The club”, and ${CHARGED}`,
    ])
  })

  it.each([{ remove: true }, { status: 'unpublished' }, { access: COURSE_BUYERS }])(
    'are counted where a page of theirs is changed by %j',
    async (change) => {
      expect(await ask(await subscribed(), '/club/inside/', change)).toContain(
        `3 members lose /club/inside/, of “The club”, and ${CHARGED}`,
      )
    },
  )

  it('are not counted where they lose nothing', async () => {
    const site = await subscribed()
    await site.sell('cy@site.test', [COURSE])
    await site.call('POST', `/translations/${IDS.club}`, { language: 'de', title: 'Klub' })
    await saveDraft(site, '/club/', { title: 'New' })
    expect([
      await ask(site, '/club/', { publish: true }),
      ofModules(await site.patch('/club/', { status: 'unpublished' })),
      ofModules(await site.patch('/club/inside/', { access: [`members:${IDS.club}`, 'friend'] })),
      ofModules(await retype(site, '/de/klub/')),
      ofModules(await site.patch('/book/', { fields: { productIds: '' } })),
    ]).toEqual([[], [], [], [], []])
  })
})

describe("a module's own sentences", () => {
  const siteWith = async (impact) => {
    const site = startSite({
      templates: [defineTemplate({ name: 'page' })],
      modules: [defineModule({ name: 'shop', impact })],
    })
    await site.import([{ path: '/' }, { path: '/a/' }])
    return site
  }

  it('join the report', async () => {
    const site = await siteWith((changes) =>
      changes.map(({ before, after }) => !after && `${before.path} has orders`),
    )
    expect([
      await ask(site, '/a/', { remove: true }),
      await ask(site, '/a/', { status: 'hidden' }),
    ]).toEqual([['1 page leaves the site /a/', '/a/ has orders'], []])
  })

  it('say so if they fail, and the write goes on', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const site = await siteWith(() => Promise.reject(new Error('No table')))
    expect(linesOf(await site.patch('/a/', { title: 'New' }))).toEqual([
      'The module "shop" could not tell what this changes for it: No table',
    ])
  })
})

describe('the report', () => {
  it('costs an ordinary save no round trip', async () => {
    const site = await paidSite()
    const calls = await site.calls(() =>
      site.api('PATCH', '/pages/course/inside/', { title: 'New' }),
    )
    await settle()
    expect(calls.filter(({ sql }) => /access, concealed FROM|member_/.test(sql))).toEqual([])
  })

  it('reads no more rows for a branch of ten times the size, once that is past what it counts', async () => {
    const site = await paidSite()
    await addChildren('/course/inside/', 1_100)
    await addChildren('/book/inside/', 11_000)
    const rows = (path) => rowsRead(site, () => ask(site, path, { access: [] }))
    expect(await rows('/book/inside/')).toBeLessThan((await rows('/course/inside/')) * 1.05)
    expect((await ask(site, '/book/inside/', { access: [] }))[0]).toMatch(
      /^At least 1,001 pages are no longer/,
    )
  })
})

describe('a page that comes out', () => {
  const OPEN_VERSION = '1 page is public, though it is restricted in another language /de/notiz/'

  it('beside a restricted translation is reported: published, linked, or back from the trash', async () => {
    const site = await paidSite()
    await site.import([
      { path: '/note/' },
      { path: '/de/notiz/', translationOf: '/note/', status: 'unpublished' },
    ])
    await site.patch('/note/', { access: ['friend'] })
    const told = [
      await ask(site, '/de/notiz/', { publish: true }),
      linesOf(await site.patch('/de/notiz/', { status: 'published' })),
    ]
    await site.patch('/de/notiz/', { translationOf: null })
    const linked = await site.patch('/de/notiz/', { translationOf: '/note/' })
    await site.call('DELETE', '/pages/de/notiz/?trash=true')
    const restore = (dryRun) => site.call('POST', `/trash/${linked.id}/restore`, { dryRun })
    told.push(linesOf(linked), linesOf(await restore(true)))
    expect(await site.status('/de/notiz/')).toBe(404)
    expect([...told, linesOf(await restore(false))]).toEqual(Array(5).fill([OPEN_VERSION]))
  })

  it('with a restricted file is reported, also before its draft goes out, and only once', async () => {
    const site = await paidSite()
    const { fields } = await withHandout(site, '/course/inside/')
    const shown = (path) => [
      `1 public page shows restricted images or files, which will become public ${path}`,
    ]
    await site.import([{ path: '/flyer/' }, { path: '/later/', status: 'unpublished', fields }])
    await saveDraft(site, '/flyer/', { fields })
    expect([
      await ask(site, '/flyer/', { publish: true }),
      await ask(site, '/later/', { publish: true }),
      linesOf(await site.put('/course/inside/more/', { fields })),
      linesOf(await site.put('/poster/', { fields })),
      linesOf(await site.put('/second-poster/', { fields })),
    ]).toEqual([shown('/flyer/'), shown('/later/'), [], shown('/poster/'), []])
  })

  it('names its translation that stays restricted', async () => {
    const site = await paidSite()
    await site.import([
      { path: '/note/', access: ['friend'] },
      { path: '/de/notiz/', translationOf: '/note/' },
    ])
    expect((await ask(site, '/note/', { access: [] })).at(-1)).toBe(
      '1 translation stays restricted /de/notiz/',
    )
  })

  it('reads no more rows among ten times as many restricted siblings', async () => {
    const site = await paidSite()
    const rowsAmong = async (parent, count) => {
      await site.put(parent, {})
      await addChildren(parent, count)
      await env.DB.prepare(`UPDATE pages SET access = '["friend"]' WHERE key LIKE ?`)
        .bind(`${parent}_%`)
        .run()
      return rowsRead(site, () =>
        site.call('POST', '/pages', { parent, template: 'page', title: 'New' }),
      )
    }
    const small = await rowsAmong('/few/', 200)
    expect(await rowsAmong('/many/', 2_000)).toBeLessThan(small * 1.1)
    expect((await site.read('/many/new/')).access).toEqual(['friend'])
  })
})

it('counts the members whom a further product id lets in', async () => {
  const site = await paidSite()
  await site.sell('ada@site.test', [BOOK])
  expect(
    linesOf(await site.patch('/course/', { fields: { productIds: 'prod_course prod_book' } })),
  ).toEqual(['1 member gets “The course”, having bought prod_book'])
})

it('names the pages that link to one which is concealed, and refuses an id that no page has', async () => {
  const site = await paidSite()
  await site.import([
    { path: '/plan/' },
    { path: '/news/', fields: withText('<a href="/plan/">Plan</a>') },
  ])
  const refused = await site.api('POST', '/impact', { changes: [{ id: 999_999, remove: true }] })
  expect([
    (await ask(site, '/plan/', { access: ['editor'], concealed: true })).at(-1),
    refused.status,
    (await refused.json()).errors,
  ]).toEqual([
    '1 other page links there /news/',
    422,
    [{ path: 'changes.0.id', message: 'No page has the id 999999' }],
  ])
})
