import { defineRegion, defineTemplate, field, html } from 'flexedge'
import { contentRenderer, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { rowsRead } from '../support/drafts.ts'
import { BOOK, COURSE, IDS, paidSite } from '../support/paid-site.ts'
import { addChildren, block, copiesInKv, startSite } from '../support/site.ts'
import { signUp } from '../support/users.ts'

const menu = defineRegion('menu', field.pages())
const page = defineTemplate({
  name: 'page',
  fields: {
    summary: field.text({ public: true, searchable: true }),
    see: field.pages(),
    content: field.blocks({ renderer: contentRenderer, blocks: [text] }),
  },
  regions: { menu },
  query: ['find', 'q'],
  load: (_page, ctx) =>
    Promise.all([
      ctx.find(ctx.query.get('find') ?? 'template=page, sort=title'),
      ctx.count(ctx.query.get('find') ?? 'template=page'),
      ctx.search(ctx.query.get('q') ?? 'layoffs'),
    ]),
  paywall: ({ title }) => `Teaser of ${title}`,
  render: ({ title, fields, translations }, ctx, [found, count, { hits }]) =>
    html`${title}|found ${found.implode(',')}|${count}|hits ${hits.map(({ url }) => url).join()}|see ${fields.see.implode(',')}|${fields.see.filter('title*=Layoffs').length}|menu ${ctx.regions.menu.implode(',')}|versions ${translations.implode(',')}|${fields.content.render()}`,
})
const definition = {
  templates: [page],
  roles: ['board', 'member'],
  languages: { en: '/', de: '/de/' },
}
const SECRET = /layoffs|staff/i

async function office() {
  const site = startSite(definition)
  const link = block('text', 0, { html: '<a data-page="/staff/plan/">Read on</a>' })
  await site.import([
    {
      path: '/',
      title: 'Home',
      fields: { see: ['/staff/', '/staff/plan/', '/about/'], content: [link] },
    },
    { path: '/about/', title: 'About' },
    { path: '/404/', title: 'Lost', status: 'hidden' },
    { path: '/staff/', title: 'Layoffs', fields: { summary: 'Layoffs in May' } },
    { path: '/staff/plan/', title: 'Layoffs, the plan' },
    { path: '/de/', title: 'Start', translationOf: '/' },
    { path: '/de/intern/', title: 'Intern', translationOf: '/staff/' },
    {
      path: '/_menu/',
      template: '_menu',
      title: 'Menu',
      fields: { content: ['/about/', '/staff/'] },
    },
  ])
  return site
}

const conceal = (site, path = '/staff/', access = ['board']) =>
  site.patch(path, { access, concealed: true })

describe('to those without access, a concealed branch', () => {
  it('is in no list, count, search, reference, link, menu or set of translations, and not in KV', async () => {
    const site = await office()
    await site.patch('/staff/', { access: ['board'] })
    expect([await site.text('/'), await site.text('/de/intern/'), await copiesInKv()]).toEqual(
      Array(3).fill(expect.stringMatching(SECRET)),
    )
    expect((await site.patch('/staff/', { concealed: true })).concealed).toBe(true)
    expect(await site.text('/')).toBe(
      'Home|found About,Home,Intern,Start|4|hits |see About|0|menu About|versions Start|Read on',
    )
    expect(await site.text('/de/intern/')).not.toMatch(SECRET)
    expect(await copiesInKv()).not.toMatch(/layoffs/i)
  })

  it.each([
    'title*=Layoffs',
    'path=/staff/plan/',
    'parent=/staff/',
    'has_parent=/staff/, include=all',
    'see=/staff/',
    'see.title*=Layoffs',
    'see=[name=plan]',
    'see.count>1',
    'template=page, title^=Lay, sort=title, limit=1',
  ])('cannot be told from nothing by the selector %s', async (find) => {
    const site = await office()
    const ask = () => site.text(`/about/?${new URLSearchParams({ find })}`)
    expect(await ask()).not.toContain('|found |0|')
    await conceal(site)
    expect(await ask()).toContain('|found |0|')
  })

  it('answers as a page that does not exist, by each of its addresses, and no cache keeps that', async () => {
    const site = await office()
    await site.call('POST', '/move', { from: '/staff/plan/', to: '/staff/may/' })
    await conceal(site)
    const member = await signUp(site, 'member')
    const missing = await site.text('/nothing/')
    for (const path of ['/staff/', '/staff', '/Staff/', '/staff/may/', '/staff/plan/'])
      for (const response of [await site.fetch(path), await member.call('GET', path)])
        expect(
          [response.status, response.headers.get('Cache-Control'), await response.text()],
          path,
        ).toEqual([404, 'no-store', missing])
  })

  it("is not given away by an editors' redirect, which is listed as broken", async () => {
    const site = await office()
    await site.call('POST', '/redirects', { from: '/team.html', to: '/staff/plan/' })
    expect(await site.status('/team.html')).toBe(301)
    await conceal(site)
    expect([
      await site.status('/team.html'),
      (await site.call('GET', '/redirects')).records,
    ]).toEqual([404, [expect.objectContaining({ to: '/staff/plan/', isBroken: true })]])
  })

  it('is in no link of a text that is two references away', async () => {
    const far = defineTemplate({
      name: 'page',
      fields: { lead: field.richText(), see: field.page() },
      render: ({ fields }) => html`${fields.see.fields.see.fields.lead}`,
    })
    const site = startSite({ templates: [far] })
    await site.import([
      { path: '/', fields: { see: '/near/' } },
      { path: '/near/', fields: { see: '/far/' } },
      {
        path: '/far/',
        fields: { lead: '<a href="/staff/plan/" data-page="/staff/plan/">Read on</a>' },
      },
      { path: '/staff/' },
      { path: '/staff/plan/' },
    ])
    expect(await site.text('/')).toContain('/staff/plan/')
    await conceal(site, '/staff/', ['editor'])
    expect(await site.text('/')).toBe('Read on')
  })

  it('is not shown by a preview link', async () => {
    const site = await office()
    const { id } = await conceal(site)
    const { url } = await site.call('POST', `/drafts/${id}/links`, {})
    const response = await site.fetch(url)
    expect([response.status, await response.text()]).toEqual([
      404,
      expect.not.stringMatching(SECRET),
    ])
  })
})

describe('to those with access', () => {
  it('its pages are served and list each other, while public pages stay the same for everyone', async () => {
    const site = await office()
    await conceal(site)
    await site.put('/other/', { title: 'Layoffs elsewhere', access: ['member'], concealed: true })
    const { call } = await signUp(site, 'board')
    const inside = await (await call('GET', '/staff/plan/')).text()
    expect(inside).toContain(
      'found About,Home,Intern,Layoffs,Layoffs, the plan,Start|6|hits /staff/,/staff/plan/|',
    )
    expect(await (await call('GET', '/')).text()).toBe(await site.text('/'))
  })

  it('a page below it that asks for more shows its paywall', async () => {
    const site = await office()
    await conceal(site)
    await site.patch('/staff/plan/', { access: ['member'] })
    const response = await (await signUp(site, 'board')).call('GET', '/staff/plan/')
    expect([response.status, await response.text()]).toEqual([403, 'Teaser of Layoffs, the plan'])
  })
})

describe('being concealed', () => {
  it('takes an access: the one in force, or else it is refused', async () => {
    const site = await office()
    const refused = await site.api('PATCH', '/pages/staff/', { concealed: true })
    expect([refused.status, (await refused.json()).errors[0].path]).toEqual([422, 'concealed'])
    await site.patch('/staff/', { access: ['board'] })
    expect((await site.patch('/staff/plan/', { concealed: true })).access).toEqual(['board'])
    await site.patch('/staff/', { access: [] })
    expect(await site.status('/staff/plan/')).toBe(404)
  })

  it('outlasts writes that do not name it, and ends with the access', async () => {
    const site = await office()
    await conceal(site)
    await site.put('/staff/', { title: 'Layoffs' })
    await site.import([{ path: '/staff/', title: 'Layoffs again' }])
    expect(await site.status('/staff/')).toBe(404)
    const { concealed, impact } = await site.patch('/staff/', { access: [] })
    expect([concealed, impact[0].message, await site.status('/staff/')]).toEqual([
      undefined,
      '2 pages are no longer restricted to board, nor concealed',
      200,
    ])
  })

  it('goes with a duplicate, a translation, and a return from the trash to another place', async () => {
    const site = await office()
    await site.patch('/de/intern/', { translationOf: null })
    const [{ id }, plan] = [await conceal(site), await site.read('/staff/plan/')]
    const copy = await site.call('POST', '/duplicate', { id })
    const german = await site.call('POST', `/translations/${id}`, { language: 'de' })
    await site.call('DELETE', '/pages/staff/plan/?trash=true')
    const returned = await site.call('POST', `/trash/${plan.id}/restore`, { parent: '/about/' })
    for (const each of [copy, german, returned])
      expect(each).toMatchObject({ access: ['board'], concealed: true })
    expect(await site.status('/about/plan/')).toBe(404)
  })

  it('is lifted by a restore only for what the backup has, and comes back with an undo', async () => {
    const site = await office()
    await site.patch('/staff/', { access: ['board'] })
    const { records: pages } = await site.call('GET', '/backup/pages')
    await site.patch('/staff/', { concealed: true })
    await site.put('/staff/names/', { title: 'Names' })
    const { id } = await site.call('POST', '/imports', { fingerprint: 'a', label: '' })
    const { notes } = await site.call('POST', '/import', { pages, lenient: true, import: id })
    expect(notes.map(({ path, note }) => `${path} ${note}`)).toEqual([
      '/staff/ As in the backup, it is no longer concealed',
      '/staff/names/ It is not in the backup, and so stays restricted to board, and concealed',
    ])
    expect([await site.status('/staff/'), await site.status('/staff/names/')]).toEqual([403, 404])
    await site.call('POST', `/imports/${id}/undo`)
    expect(await site.status('/staff/')).toBe(404)
  })

  it('after an import is not taken back by its undo', async () => {
    const site = await office()
    await site.patch('/staff/', { access: ['board'] })
    const { id } = await site.call('POST', '/imports', { fingerprint: 'a', label: '' })
    await site.call('POST', '/import', {
      pages: [{ path: '/staff/', template: 'page', title: 'New' }],
      import: id,
    })
    await site.patch('/staff/', { concealed: true })
    expect((await site.call('POST', `/imports/${id}/undo`)).restored).toBe(1)
    expect(await site.status('/staff/')).toBe(404)
  })
})

describe('a page that is concealed from some inside a concealed branch', () => {
  async function club() {
    const site = await office()
    await site.import([
      { path: '/club/', access: ['member'], concealed: true },
      { path: '/de/verein/', translationOf: '/club/' },
      { path: '/club/board/', access: ['board'], concealed: true },
      { path: '/club/board/bob/' },
      { path: '/club/teased/', access: ['board'] },
    ])
    const { call } = await signUp(site, 'member')
    const idOf = async (path) => (await site.read(path)).id
    return { site, idOf, status: async (path) => (await call('GET', path)).status }
  }

  it('is reported when it stops being so, but not when more may open it', async () => {
    const { site } = await club()
    const told = async (path, change) => (await site.patch(path, change)).impact[0].message
    expect([
      await told('/club/board/', { access: ['board', 'member'] }),
      await told('/club/board/', { access: ['board'] }),
      await told('/club/board/', { concealed: false }),
    ]).toEqual([
      '2 pages are no longer restricted to board',
      '2 pages become restricted to board',
      '2 pages are no longer concealed',
    ])
  })

  it('stays so in a translation and after the trash, where a paywall stays a paywall', async () => {
    const { site, idOf, status } = await club()
    const made = await site.call('POST', `/translations/${await idOf('/club/board/')}`, {
      language: 'de',
    })
    await site.patch(made.path, { status: 'published' })
    for (const path of ['/club/board/bob/', '/club/teased/']) {
      const id = await idOf(path)
      await site.call('DELETE', `/pages${path}?trash=true`)
      await site.call('POST', `/trash/${id}/restore`, { parent: '/club/' })
    }
    expect(await Promise.all([made.path, '/club/bob/', '/club/teased/'].map(status))).toEqual([
      404, 404, 403,
    ])
  })

  it('stays so if an older backup lacks it, and is not reported as opened', async () => {
    const { site, status } = await club()
    await site.patch('/club/board/', { concealed: false })
    const { records: pages } = await site.call('GET', '/backup/pages')
    await site.patch('/club/board/', { concealed: true })
    await site.import([{ path: '/club/board/eve/' }, { path: '/club/board/eve/notes/' }])
    const { impact } = await site.call('POST', '/import', { pages, lenient: true, ownBackup: true })
    expect([
      await status('/club/board/eve/'),
      impact.flatMap(({ kind, pages }) => (kind === 'opened' ? pages.map(({ path }) => path) : [])),
    ]).toEqual([404, ['/club/board/', '/club/board/bob/']])
  })
})

it("shows a buyer only the concealed pages that they may open, and a stranger no concealed product's checkout", async () => {
  const site = await paidSite()
  const access = [`members:${IDS.book}`]
  await site.import([
    { path: '/friends/', access: ['friend'] },
    { path: '/friends/extra/', title: 'For friends', access, concealed: true },
    { path: '/extras/', title: 'Extras', access, concealed: true },
    { path: '/extras/one/', title: 'An extra', access },
  ])
  await site.sell('ada@site.test', [BOOK, COURSE])
  await site.patch('/course/', { access: ['editor'], concealed: true, title: 'Relaunch' })
  await site.call('POST', '/move', { from: '/course/', to: '/relaunch/' })
  const { text } = await (await site.signIn('ada@site.test')).get('/account/')
  expect([
    text.match(/For friends|An extra|relaunch/gi),
    await site.status(`/members/buy/${IDS.course}`),
  ]).toEqual([['An extra'], 404])
})

it('costs a list no rows for the concealed branches of another section', async () => {
  const site = await office()
  await site.import([
    { path: '/about/us/' },
    ...Array.from({ length: 100 }, (_, index) => [
      { path: `/staff/p${index}/` },
      { path: `/staff/p${index}/below/` },
    ]).flat(),
  ])
  async function rows(concealed) {
    await site.patch('/staff/', { access: ['board'], concealed })
    await site.text('/about/')
    return rowsRead(site, () => site.text('/about/?find=parent=/about/&q=nothing'))
  }
  expect((await rows(true)) - (await rows(false))).toBeLessThan(20)
})

it('keeps a concealed product off the paywall and the account pages of those who lack it', async () => {
  const site = await paidSite()
  await site.patch('/book/inside/', { access: [`members:${IDS.book}`, `members:${IDS.course}`] })
  await site.patch('/course/', { access: ['editor'], concealed: true })
  await site.patch('/course/inside/', { access: [`members:${IDS.book}`] })
  await site.sell('ada@site.test', [BOOK])
  const account = await (await site.signIn('ada@site.test')).get('/account/')
  for (const markup of [await site.text('/book/inside/'), account.text]) {
    expect(markup).toContain('The book')
    expect(markup).not.toMatch(/the course/i)
  }
})

it('costs a list no more rows for ten times as many concealed pages', async () => {
  const site = await office()
  await conceal(site)
  const rows = () =>
    rowsRead(site, () => site.text(`/about/?find=parent=/&q=${crypto.randomUUID()}`))
  await addChildren('/staff/plan/', 200)
  await rows()
  const small = await rows()
  await addChildren('/staff/', 1_800)
  expect(await rows()).toBeLessThanOrEqual(small)
})
