import { env } from 'cloudflare:workers'
import { defineTemplate, field, html } from 'flexedge'
import { button, contentRenderer, markdown, pageList, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { rowsRead, saveDraft, schedule, workOn } from '../support/drafts.ts'
import { COURSE, IDS, paidSite } from '../support/paid-site.ts'
import { addChildren, block, exampleSite, locs, startSite } from '../support/site.ts'

const content = field.blocks({
  renderer: contentRenderer,
  blocks: [text, pageList, button, markdown],
})
const page = defineTemplate({
  name: 'page',
  fields: { content, see: field.pages() },
  render: ({ fields }) => html`${fields.content.render()}`,
})
const list = (selector) => ({ content: [block('page-list', 0, { selector })] })
const move = (site, from, to) => site.call('POST', '/move', { from, to })
const titlesOn = async (site, path) =>
  Array.from((await site.text(path)).matchAll(/">([^<]+)<\/a><\/li>/g), ([, title]) => title)
const selectorIn = ({ fields }) => fields.content[0].fields.selector

async function guides(templates = [page]) {
  const site = startSite({ templates })
  await site.import([
    { path: '/' },
    { path: '/guides/', title: 'Guides' },
    { path: '/guides/oil/', title: 'Oil' },
    { path: '/guides/oil/linseed/', title: 'Linseed' },
    { path: '/list/', fields: list('parent=/guides/') },
  ])
  return site
}

/** Another page takes the path, with a child of its own. */
const retake = (site, path) =>
  site.import([{ path }, { path: `${path}stranger/`, title: 'Stranger' }])

describe('a stored selector', () => {
  it.each([
    ['parent=/guides/', 'parent=/howto/'],
    ['has_parent = "/Guides" , sort=-title', 'has_parent = /howto/ , sort=-title'],
    ['path=/x/|/guides/oil/, title!=/guides/', 'path=/x/|/howto/oil/, title!=/guides/'],
    ['(parent=[path=/guides/oil/]), (see=/guides/)', '(parent=[path=/howto/oil/]), (see=/howto/)'],
    ['path^=/guides/, parent!=/guides-2/', 'path^=/howto/, parent!=/guides-2/'],
  ])('follows a rename, also once another page has the old path: %s', async (before, after) => {
    const site = await guides()
    await site.patch('/list/', { fields: list(before) })
    const listed = await titlesOn(site, '/list/')
    await move(site, '/guides/', '/howto/')
    await retake(site, '/guides/')
    expect([selectorIn(await site.read('/list/')), await titlesOn(site, '/list/')]).toEqual([
      after,
      listed,
    ])
    expect(listed).not.toEqual([])
  })

  it('follows it in a draft, a schedule and the trash, and the schedule goes on', async () => {
    const site = await guides()
    await site.import([{ path: '/later/' }, { path: '/gone/', fields: list('parent=/guides/') }])
    await schedule(site, '/later/', { fields: list('parent=/guides/') })
    await saveDraft(site, '/list/', { title: 'Edited' })
    const { id } = await site.read('/gone/')
    await site.call('DELETE', '/pages/gone/?trash=true')
    await move(site, '/guides/', '/howto/')
    await site.call('POST', `/trash/${id}/restore`, {})
    const [edited, later] = [await workOn(site, '/list/'), await workOn(site, '/later/')]
    const [scheduled] = (await site.call('GET', '/backup/schedules')).records
    expect(
      [edited.draft.content, later.draft.content, scheduled.content, await site.read('/gone/')].map(
        selectorIn,
      ),
    ).toEqual(Array(4).fill('parent=/howto/'))
    expect([edited.draft.baseRev, later.draft.schedule.problem]).toEqual([edited.page.rev, null])
  })

  it('follows it while its page waits for the index, as all do after an upgrade', async () => {
    const site = await guides()
    await env.DB.exec(
      "DELETE FROM links; INSERT INTO failed_jobs SELECT 'index', id, '', 1, 9e15 FROM pages",
    )
    await move(site, '/guides/', '/howto/')
    expect(selectorIn(await site.read('/list/'))).toBe('parent=/howto/')
  })

  it('finds its page by the redirect where it comes back from an old revision', async () => {
    const site = await guides()
    await move(site, '/guides/', '/howto/')
    await site.patch('/list/', { fields: list('parent=/guides/') })
    expect(await titlesOn(site, '/list/')).toEqual(['Oil'])
    await site.put('/howto/wax/', { title: 'Wax' })
    expect(await titlesOn(site, '/list/')).toEqual(['Oil', 'Wax'])
  })

  it('of a later page follows the page that a restore moves aside, and an undo moves back', async () => {
    const site = await guides()
    const { records: pages } = await site.call('GET', '/backup/pages')
    await move(site, '/guides/', '/howto/')
    await retake(site, '/guides/')
    await site.put('/later/', { fields: list('parent=/guides/') })
    const both = async () => [await titlesOn(site, '/list/'), await titlesOn(site, '/later/')]
    const { id } = await site.call('POST', '/imports', { fingerprint: 'a', label: '' })
    await site.call('POST', '/import', { pages, lenient: true, ownBackup: true, import: id })
    expect(await both()).toEqual([['Oil'], ['Stranger']])
    while ((await site.call('POST', `/imports/${id}/undo`)).remaining > 0);
    expect(await both()).toEqual([['Oil'], ['Stranger']])
  })

  it('costs a rename no more rows on a site of ten times the size', async () => {
    const site = await guides()
    await site.put('/bulk/', {})
    const rename = (from, to) => rowsRead(site, () => move(site, from, to))
    await addChildren('/bulk/', 200)
    await rename('/guides/', '/a/')
    const small = await rename('/a/', '/b/')
    await site.put('/more/', {})
    await addChildren('/more/', 1_800)
    expect(await rename('/b/', '/c/')).toBeLessThan(small + 60)
  })
})

describe('a path in the code', () => {
  const shelf = defineTemplate({
    name: 'shelf',
    paginated: true,
    load: (_page, ctx) =>
      Promise.all([
        ctx.paginate('has_parent=/guides/, limit=1'),
        ctx.count('parent=/guides/'),
        ctx.find('path=/guides/'),
        ctx.find('template=page'),
      ]),
    render: (_page, _ctx, [{ pages }, count, own, all]) =>
      [pages.implode(), count, own.implode(), all.filter('parent=/guides/').implode()].join(),
  })

  it('follows its page in each kind of query, and on a later page number', async () => {
    const site = await guides([page, shelf])
    await site.put('/shelf/', { template: 'shelf' })
    await move(site, '/guides/', '/howto/')
    expect([await site.text('/shelf/'), await site.text('/shelf/page2')]).toEqual([
      'Oil,1,Guides,Oil',
      'Linseed,1,Guides,Oil',
    ])
    const { warnings } = await site.call('GET', '/check/code?after=shelf')
    expect(warnings).toEqual([
      expect.stringContaining('on /shelf/ names /guides/, which has moved to /howto/'),
    ])
  })

  it('means a new page at that path as soon as there is one', async () => {
    const site = await guides([page, shelf])
    await site.put('/shelf/', { template: 'shelf' })
    await move(site, '/guides/', '/howto/')
    await site.text('/shelf/')
    await retake(site, '/guides/')
    expect(await site.text('/shelf/')).toBe('Stranger,1,/guides/,Stranger')
  })

  it('means an unpublished page at that path too, though that leaves the redirect', async () => {
    const site = await guides([page, shelf])
    await site.put('/shelf/', { template: 'shelf' })
    await move(site, '/guides/', '/howto/')
    await site.import([
      { path: '/guides/', status: 'unpublished' },
      { path: '/guides/stranger/', title: 'Stranger' },
    ])
    expect([(await site.fetch('/guides/')).status, await site.text('/shelf/')]).toEqual([
      301,
      'Stranger,1,,Stranger',
    ])
  })

  it('costs a further round trip only once it is outdated', async () => {
    const site = await guides([page, shelf])
    await site.put('/shelf/', { template: 'shelf' })
    const trips = async () => {
      const { headers } = await site.fetch('/shelf/')
      return Number(/round trips: (\d+)/.exec(headers.get('Server-Timing'))[1])
    }
    const before = await trips()
    await move(site, '/guides/', '/howto/')
    expect([before, await trips()]).toEqual([2, 3])
  })

  it("follows it in a field's `parent`: for the picker, for values in each language, and for a new target", async () => {
    const site = await exampleSite()
    await move(site, '/categories/', '/kinds/')
    const picked = await site.call('GET', '/outline?selector=has_parent=/categories/')
    expect(picked.pages.map(({ path }) => path)).toContain('/kinds/tables/')
    const made = await site.call('POST', '/pages', {
      parent: '/categories/',
      title: 'Beds',
      template: 'category',
    })
    const categories = ['/kinds/tables/', made.path, '/de/kategorien/tische/']
    await site.patch('/catalogue/wall-light/', { fields: { categories } })
    await site.import([{ path: '/stray/', template: 'category' }])
    const refused = await site.api('PATCH', '/pages/catalogue/wall-light/', {
      fields: { categories: ['/stray/'] },
    })
    expect([made.path, (await refused.json()).detail]).toEqual([
      '/kinds/beds/',
      expect.stringContaining('is not below /kinds/'),
    ])
    expect((await site.call('GET', '/check/code')).warnings).toEqual([
      expect.stringContaining(
        'The field "categories" of "product" names /categories/, which has moved to /kinds/',
      ),
    ])
  })

  it('is not followed by `path=` in the API, which asks what is there now', async () => {
    const site = await guides()
    await move(site, '/guides/', '/howto/')
    const found = async (more) =>
      (await site.call('GET', `/outline?selector=path=/guides/${more}`)).pages.length
    expect([await found(''), await found('&follow=true')]).toEqual([0, 1])
  })
})

describe('a page that the options name', () => {
  it('goes on being the 404 page, out of sitemap and search, and is translated as that', async () => {
    const site = await exampleSite()
    await site.patch('/404/', { status: 'published' })
    await site.remove('/de/404/')
    const { id } = await move(site, '/404/', '/lost/')
    for (const path of ['/nothing/', '/404/', '/lost/']) {
      const response = await site.fetch(path)
      expect([response.status, await response.text()], path).toEqual([
        404,
        expect.stringContaining('Nothing lives at this address'),
      ])
    }
    expect(locs(await site.text('/sitemap.xml')).filter((url) => url.includes('lost'))).toEqual([])
    expect(await site.text('/search/?q=lives')).not.toContain('/lost/')
    await site.patch('/lost/', { fields: { content: [block('text', 0, { html: 'Try again' })] } })
    expect(await site.text('/nothing/')).toContain('Try again')
    expect((await site.call('POST', `/translations/${id}`, { language: 'de' })).path).toBe(
      '/de/404/',
    )
  })

  it('goes on being the 403 page', async () => {
    const site = await guides()
    await site.put('/403/', { fields: { content: [block('text', 0, { html: 'Keep out' })] } })
    await site.patch('/guides/', { access: ['editor'] })
    await move(site, '/403/', '/closed/')
    expect(await site.text('/guides/')).toContain('Keep out')
  })

  it('goes on being the account page', async () => {
    const site = await paidSite()
    await site.sell('ada@site.test', [COURSE])
    await move(site, '/account/', '/me/')
    const { modules } = await site.report()
    expect(modules.find(({ name }) => name === 'members').problems).toEqual([])
    expect(await (await site.signIn('ada@site.test')).opens()).toEqual(['course'])
    const { id } = await site.read('/me/')
    const locked = await site.api('POST', '/screens/members/paid-pages/rowActions/add', {
      id: IDS.course,
      steps: [{ pages: [id] }],
    })
    expect((await locked.json()).detail).toContain('where members sign in')
  })
})

describe('a duplicate', () => {
  const publishAll = async (site, path) => {
    const { pages } = await site.call('GET', `/outline?selector=path^=${path},include=all`)
    await site.call('POST', '/bulk', { action: 'publish', pages: pages.map(({ id }) => ({ id })) })
  }

  it('of a course is another product, whose lessons open for its own buyers alone', async () => {
    const site = await paidSite()
    await saveDraft(site, '/course/', { title: 'Drafted' })
    const copy = await site.call('POST', '/duplicate', {
      id: IDS.course,
      title: 'Second',
      recursive: true,
    })
    const { draft } = await workOn(site, '/second/')
    for (const { fields } of [copy, draft.content])
      expect(Object.keys(fields).sort()).toEqual(['content', 'mailIntroduction'])
    expect((await site.report()).modules.flatMap(({ problems }) => problems)).toEqual([])

    await publishAll(site, '/second/')
    await site.patch('/second/', {
      fields: { productIds: 'prod_second', paymentLink: 'https://pay.test/second' },
    })
    await site.sell('old@site.test', [COURSE])
    await site.sell('new@site.test', [{ product: 'prod_second', amount: 100 }])
    const opened = async (email) => {
      const browser = await site.signIn(email)
      return [
        (await browser.get('/course/inside/')).status,
        (await browser.get('/second/inside/')).status,
      ]
    }
    expect([await opened('old@site.test'), await opened('new@site.test')]).toEqual([
      [200, 403],
      [403, 200],
    ])
    expect((await site.text('/second/inside/')).match(/members\/buy\/\d+/g)).toEqual([
      `members/buy/${copy.id}`,
    ])
  })

  it("of a course's translation takes its lessons along, and a lesson alone stays in its course", async () => {
    const site = await paidSite()
    const { id } = await site.call('POST', `/translations/${IDS.course}`, {
      language: 'de',
      title: 'Kurs',
    })
    const lesson = await site.read('/course/inside/')
    await site.call('POST', `/translations/${lesson.id}`, { language: 'de', title: 'Innen' })
    const copy = await site.call('POST', '/duplicate', { id, title: 'Zwei', recursive: true })
    const alone = await site.call('POST', '/duplicate', { id: lesson.id })
    expect([(await site.read('/de/zwei/innen/')).access, alone.access]).toEqual([
      [`members:${copy.id}`],
      [`members:${IDS.course}`],
    ])
  })

  it('has its selectors and its links lead to the copies, and those to other pages stay', async () => {
    const site = await guides()
    const [{ id }, oil] = [await site.read('/guides/'), await site.read('/guides/oil/')]
    const blocks = (root, child) => [
      block('page-list', 0, { selector: `parent=${root}|${child}|/list/, limit=${oil.id}` }),
      block('text', 0, { html: `<a href="${root}oil/#top">Oil</a> <a href="/list/">List</a>` }),
      block('markdown', 0, { source: `[Oil](${root}oil/) \`[code](/guides/)\`\n\n[ref]: ${root}` }),
    ]
    await site.patch('/guides/', { fields: { content: blocks('/guides/', oil.id) } })
    const copy = await site.call('POST', '/duplicate', { id, title: 'Copy', recursive: true })
    expect(copy.fields.content).toMatchObject(blocks('/copy/', (await site.read('/copy/oil/')).id))
  })
})

describe('the API takes an id wherever it takes the path of a stored page', () => {
  it('acts on that page, whoever has its old path now', async () => {
    const site = await guides()
    const [{ id }, listing] = [await site.read('/guides/'), await site.read('/list/')]
    await move(site, '/guides/', '/howto/')
    await site.put('/guides/', { title: 'New' })
    expect((await site.call('PATCH', `/pages/@${id}`, { title: 'Old' })).path).toBe('/howto/')
    expect(
      (await site.call('POST', '/pages', { parent: id, title: 'Wax', template: 'page' })).path,
    ).toBe('/howto/wax/')
    expect((await move(site, id, { name: 'How To' })).path).toBe('/how-to/')
    await site.call('POST', '/reorder', { path: id, side: 'after', sibling: listing.id })
    expect((await move(site, id, { parent: listing.id })).path).toBe('/list/how-to/')
    await site.call('DELETE', `/pages/@${id}?trash=true&recursive=true`)
    expect([
      (await site.read('/guides/')).title,
      (await site.api('GET', `/pages/@${id}`)).status,
    ]).toEqual(['New', 404])
  })

  it('refuses where another page takes the path between the look and the write', async () => {
    const site = await guides()
    const { id } = await site.read('/list/')
    const other = startSite({ templates: [page] })
    site.d1.after = async () => {
      site.d1.after = undefined
      await other.api('POST', '/move', { from: '/list/', to: '/moved/' })
      await other.api('PUT', '/pages/list/', { template: 'page', title: 'New' })
    }
    const { status } = await site.api('DELETE', `/pages/@${id}?trash=true`)
    await settle()
    expect([status, (await site.read('/list/')).title]).toEqual([409, 'New'])
  })
})

it('finds no other value in the translations of a page whose shared field was renamed', async () => {
  const siteWith = (template) =>
    startSite({
      templates: [defineTemplate({ name: 'page', ...template })],
      languages: { en: '/', de: '/de/' },
    })
  await siteWith({ fields: { cost: field.number({ shared: true }) } }).import([
    { path: '/', fields: { cost: 5 } },
    { path: '/de/', translationOf: '/' },
  ])
  const site = siteWith({
    version: 2,
    fields: { price: field.number({ shared: true }) },
    upgrade: ({ cost, ...others }) => ({ ...others, price: cost }),
  })
  expect([(await site.call('GET', '/check')).findings, (await site.read('/de/')).fields]).toEqual([
    [],
    { price: 5 },
  ])
})

describe('on a plain site', () => {
  const plainSite = () =>
    startSite({
      templates: [defineTemplate({ name: 'page', render: ({ title }) => html`${title}` })],
    })

  it('a page that was at /404/ only while it was unpublished is no 404 page', async () => {
    const site = plainSite()
    await site.import([{ path: '/' }, { path: '/404/', title: 'My post', status: 'unpublished' }])
    await site.call('POST', '/move', { from: '/404/', to: '/post/' })
    await site.patch('/post/', { status: 'published' })
    expect([await site.status('/post/'), await site.text('/nothing/')]).toEqual([
      200,
      expect.not.stringContaining('My post'),
    ])
  })

  it("another site's page is not taken for one with its id and its date", async () => {
    const site = plainSite()
    await site.import([{ path: '/' }, { path: '/live/', created: '2026-03-01T00:00:00Z' }])
    const { records } = await site.call('GET', '/backup/pages')
    const pages = records.map((page, index) => ({
      ...page,
      uid: `other${index}`,
      path: page.path.replace('live', 'staged'),
    }))
    const { status } = await site.api('POST', '/import', { pages, lenient: true })
    expect([status, await site.status('/live/')]).toEqual([409, 200])
  })
})
