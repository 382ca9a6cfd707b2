import { defineBlock, defineTemplate, field } from 'flexedge'
import * as v from 'valibot'
import { beforeEach, expect, it, vi } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { moduleSite } from '../support/modules.ts'
import { block, dump, saveDraft } from '../support/site.ts'

const fields = {
  starts: field.datetime({ shared: true }),
  ends: field.datetime(),
  host: field.page(),
  guests: field.pages(),
  seats: field.number({ default: 10 }),
  content: field.blocks({
    blocks: [defineBlock({ name: 'note', fields: { text: field.text() } })],
  }),
}
const inOrder = ({ fields: { starts, ends } }) => ({
  ends: starts && ends && ends < starts && 'It ends before it starts',
})
const GOOD = { starts: '2027-01-02T10:00', ends: '2027-01-02T11:00' }
const BAD = { ...GOOD, ends: '2027-01-02T09:00' }
const FINDING = { path: 'fields.ends', message: 'It ends before it starts' }
const ISSUE = { ...FINDING, source: 'validate' }

const siteWith = (validate, definition = {}) =>
  moduleSite([], {
    templates: [defineTemplate({ name: 'page', fields, validate, render: () => '' })],
    roles: ['member'],
    ...definition,
  })

async function refusal(pending) {
  const response = await pending
  expect(response.status).toBe(422)
  return (await response.json()).errors
}
const put = (site, path, values) =>
  site.api('PUT', `/pages${path}`, { template: 'page', title: 'A', fields: values })

let log
beforeEach(() => {
  log = vi.spyOn(console, 'error').mockImplementation(() => {})
})

it('refuses each kind of write at the field, and writes nothing', async () => {
  const site = siteWith(inOrder)
  const home = await site.put('/', { fields: GOOD })
  await saveDraft(site, home, { fields: BAD })
  const before = await dump()

  expect([
    await refusal(put(site, '/a/', BAD)),
    await refusal(site.api('PATCH', '/pages/', { fields: { starts: '2027-02-01' } })),
    await refusal(
      site.api('POST', '/pages', { parent: '/', template: 'page', title: 'A', fields: BAD }),
    ),
    await refusal(site.api('POST', `/drafts/${home.id}/publish`, { version: 'a' })),
    await site.run(({ pages }) => pages.update('/', { fields: BAD }).catch(({ issues }) => issues)),
  ]).toEqual(Array(5).fill([ISSUE]))
  const pages = [GOOD, BAD].map((fields, index) => ({
    path: `/${index}/`,
    template: 'page',
    title: 'A',
    fields,
  }))
  expect(await refusal(site.api('POST', '/import', { pages }))).toEqual([
    { ...ISSUE, path: 'pages.1.fields.ends' },
  ])
  expect((await dump())[0]).toEqual(before[0])
})

it('holds up only the pages that break it in a change to many', async () => {
  const site = siteWith(inOrder)
  const pages = [await site.put('/', { fields: GOOD }), await site.put('/a/', {})]
  const { changed, refused } = await site.call('POST', '/bulk', {
    action: 'set',
    pages: pages.map(({ id }) => ({ id, fields: { ends: BAD.ends } })),
  })
  expect([changed.length, refused]).toMatchObject([1, [{ problem: `ends: ${ISSUE.message}` }]])
})

it('gets values as a template does, ids for pages, and only once each field is valid', async () => {
  const seen = []
  const site = siteWith(
    ({ title, path, fields }) =>
      void seen.push({
        title,
        path,
        ...fields,
        content: [...fields.content].map((block) => block.fields.text),
      }),
    { timeZone: 'Europe/Berlin' },
  )
  const { id } = await site.put('/', {})
  await refusal(put(site, '/ü/', { seats: 'many' }))
  await site.put('/ü/', {
    fields: {
      ...GOOD,
      host: '/',
      guests: ['/'],
      content: [{ type: 'note', fields: { text: 'Hi' } }],
    },
  })
  expect(seen).toEqual([
    {
      title: 'Untitled',
      path: '/',
      starts: null,
      ends: null,
      host: null,
      guests: [],
      seats: 10,
      content: [],
    },
    {
      ...{ title: 'Untitled', path: '/ü/', host: id, guests: [id], seats: 10, content: ['Hi'] },
      ...{ starts: new Date('2027-01-02T09:00Z'), ends: new Date('2027-01-02T10:00Z') },
    },
  ])
})

it.each([
  ['a message for the whole page', () => 'No', { path: 'fields', message: 'No' }],
  [
    'one for its title',
    async () => ({ title: 'No', ends: false }),
    { path: 'title', message: 'No' },
  ],
  [
    'true',
    () => true,
    { path: 'template', message: expect.stringContaining('Expected messages by field') },
  ],
  ['a list', () => [{ path: 'ends' }], { path: 'template' }],
  [
    'an error',
    () => JSON.parse('!'),
    {
      path: 'template',
      message: expect.stringContaining('validate() of the template "page" failed'),
    },
  ],
])('refuses a page for which it gives %s', async (_name, validate, issue) => {
  expect(await refusal(put(siteWith(validate), '/', {}))).toMatchObject([issue])
  expect(log).toHaveBeenCalledTimes(issue.path === 'template' ? 1 : 0)
})

it('lets a page from before the rule be restricted, copied and unpublished, but not changed or published', async () => {
  await siteWith(undefined).import([{ path: '/' }, { path: '/a/', fields: BAD }])
  const site = siteWith(inOrder)
  expect((await site.call('GET', '/check')).findings).toEqual([{ page: '/a/', ...FINDING }])
  const { id } = await site.patch('/a/', { access: ['member'], status: 'hidden' })
  expect(await refusal(site.api('PATCH', '/pages/a/', { title: 'Another' }))).toEqual([ISSUE])
  await site.call('POST', '/duplicate', { id })
  await site.patch('/a/', { status: 'unpublished' })
  expect(await refusal(site.api('PATCH', '/pages/a/', { status: 'published' }))).toEqual([ISSUE])
  await site.patch('/a/', { status: 'published', fields: GOOD })
  expect((await site.call('GET', '/check')).findings).toEqual([])
})

it('lets an editor make an empty page, and keeps a scheduled draft back that a new rule refuses', async () => {
  const clock = skippingClock()
  const old = siteWith(undefined)
  const home = await old.put('/', {})
  await saveDraft(old, home, { fields: BAD })
  await old.call('POST', `/drafts/${home.id}/publish`, {
    version: 'a',
    at: new Date(Date.now() + 60_000).toISOString(),
  })

  const site = siteWith(({ fields }) =>
    fields.starts ? inOrder({ fields }) : { starts: 'Required' },
  )
  await site.call('POST', '/pages', { parent: '/', template: 'page', title: 'Empty' })
  clock.advance(120_000)
  await site.cron()
  expect((await site.read('/')).rev).toBe(home.rev)
  expect(JSON.stringify(await site.call('GET', '/drafts'))).toContain(ISSUE.message)
})

it('has `flexedge check` name a translation that a shared value has made invalid', async () => {
  const site = siteWith(inOrder, { languages: { en: '/', de: '/de/' } })
  await site.import([
    { path: '/', fields: GOOD },
    { path: '/de/', translationOf: '/', fields: GOOD },
  ])
  await site.patch('/', { fields: { starts: '2027-02-01', ends: '2027-02-02' } })
  expect((await site.call('GET', '/check')).findings).toEqual([{ page: '/de/', ...FINDING }])
})

it('gets the blocks under a protected one, with ids for their references, and no hidden ones', async () => {
  let seen
  const team = defineBlock({
    name: 'team',
    fields: { lead: field.page({ nullPage: true }), all: field.pages() },
  })
  const content = field.blocks({ blocks: [team, defineBlock({ name: 'gate', protected: true })] })
  const validate = ({ fields }) => {
    seen = fields.content.map(({ type, depth, fields }) => [type, depth, fields])
  }
  const site = moduleSite([], {
    templates: [defineTemplate({ name: 'page', fields: { content }, validate })],
  })
  const { id } = await site.put('/', {})
  const blocks = [
    block('gate'),
    block('team', 1, { lead: '/', all: ['/'] }),
    block('gate', 0, {}, { hidden: true }),
    block('team', 1),
    block('team'),
  ]
  await site.put('/a/', { fields: { content: blocks } })
  expect(seen).toEqual([
    ['gate', 0, {}],
    ['team', 1, { lead: id, all: [id] }],
    ['team', 0, { lead: null, all: [] }],
  ])
})

it("runs for a change of template alone, sees its language's defaults, and cannot change what is stored", async () => {
  const fields = {
    title: field.text({ default: 'Send', translations: { de: 'Senden' } }),
    data: field.json({ schema: v.unknown() }),
  }
  function validate({ fields }) {
    if (fields.data) fields.data.count++
    return { title: fields.title === 'Senden' && 'No' }
  }
  const templates = [
    defineTemplate({ name: 'page', fields }),
    defineTemplate({ name: 'ruled', fields, validate }),
  ]
  const site = moduleSite([], { templates, languages: { en: '/', de: '/de/' } })
  expect(
    (await site.put('/', { template: 'ruled', fields: { data: { count: 1 } } })).fields,
  ).toEqual({ data: { count: 1 } })
  await site.put('/de/', { title: 'A' })
  expect(
    await refusal(site.api('PUT', '/pages/de/', { template: 'ruled', title: 'A' })),
  ).toMatchObject([{ path: 'fields.title' }])
})

it('is not asked about a page whose fields are invalid, or could not be upgraded', async () => {
  const site = (more) =>
    moduleSite([], { templates: [defineTemplate({ name: 'page', fields, ...more })] })
  await site().put('/', { fields: { seats: 0 } })
  const validate = vi.fn()
  await site({ validate, fields: { seats: field.number({ min: 1 }) } }).call('GET', '/check')
  const outdated = site({ validate, version: 2, upgrade: () => JSON.parse('!') })
  await outdated.patch('/', { title: 'Another' })
  expect(validate).not.toHaveBeenCalled()
})
