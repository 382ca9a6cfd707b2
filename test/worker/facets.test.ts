import { defineTemplate, field, selector } from 'flexedge'
import { expect, it } from 'vitest'
import { startSite } from '../support/site.ts'

const objectFields = {
  material: field.options({
    options: { oak: { title: { en: 'Oak', de: 'Eiche' } }, 'Cast Iron': 'Cast iron' },
    public: true,
  }),
  uses: field.options({ options: { work: 'Work', play: 'Play' }, input: 'checkboxes' }),
  makers: field.pages({ templates: ['maker'], localized: true }),
  owner: field.page(),
  place: field.text({ default: 'Depot' }),
  year: field.number(),
  onShow: field.checkbox(),
  notes: field.textarea({ searchable: true }),
}

const object = (name, fields, more) => ({ path: `/${name}/`, template: 'object', fields, ...more })
const PAGES = [
  { path: '/' },
  { path: '/de/', translationOf: '/' },
  { path: '/smith/', template: 'maker', title: 'Smith' },
  { path: '/de/schmied/', template: 'maker', title: 'Schmied', translationOf: '/smith/' },
  { path: '/joiner/', template: 'maker', title: 'Joiner <b>' },
  object('wheel', {
    material: 'oak',
    uses: ['work', 'play'],
    makers: ['/joiner/', '/smith/'],
    owner: '/smith/',
    place: 'Zürich',
    year: 1820,
    onShow: true,
    notes: 'Turns',
  }),
  object('top', {
    material: 'oak',
    uses: ['play'],
    makers: ['/joiner/'],
    place: 'zurich',
    notes: 'Turns',
  }),
  object('pan', { material: 'Cast Iron', uses: ['work'], makers: ['/smith/'], onShow: true }),
]

async function museum(pages = PAGES) {
  let ask
  const page = defineTemplate({
    name: 'page',
    query: ['n'],
    load: async (_page, ctx) => JSON.stringify(await ask(ctx).catch(({ message }) => message)),
    render: (_page, _ctx, json) => encodeURIComponent(json),
  })
  const render = () => ''
  const site = startSite({
    templates: [
      page,
      defineTemplate({ name: 'maker', render }),
      defineTemplate({ name: 'object', fields: objectFields, render }),
    ],
    languages: { en: '/', de: '/de/' },
    roles: ['friend'],
  })
  for (let at = 0; at < pages.length; at += 1000) await site.import(pages.slice(at, at + 1000))
  let asked = 0
  site.ask = async (given, path = `/?n=${asked++}`) => {
    ask = given
    return JSON.parse(decodeURIComponent(await site.text(path)))
  }
  return site
}

const brief = (facets) =>
  Object.fromEntries(
    Object.entries(facets).map(([name, values]) => [
      name,
      values.map(({ label, count }) => `${label} ${count}`).join(', '),
    ]),
  )
const NAMES = ['material', 'uses', 'makers', 'place', 'year', 'onShow']

it('counts the values of each kind of field in one query, with labels', async () => {
  const site = await museum()
  let facets
  const [, call, ...more] = await site.calls(async () => {
    facets = await site.ask((ctx) => ctx.facets('template=object', NAMES))
  })
  expect([call.statements.length, more]).toEqual([1, []])
  expect(facets.material).toEqual([
    { value: 'oak', label: 'Oak', count: 2 },
    { value: 'Cast Iron', label: 'Cast iron', count: 1 },
  ])
  expect(brief(facets)).toMatchObject({
    uses: 'Play 2, Work 2',
    makers: 'Joiner <b> 2, Smith 2',
    place: expect.stringMatching(/^(Zürich|zurich) 2, Depot 1$/),
    year: '0 2, 1820 1',
    onShow: 'Yes 2, No 1',
  })
  for (const [name, values] of Object.entries(facets))
    for (const { value, count } of values)
      expect(
        await site.ask((ctx) => ctx.count(`template=object, ${name}=${selector`${value}`}`)),
        `${name}=${value}`,
      ).toBe(count)
})

it("labels them in the visitor's language", async () => {
  const site = await museum()
  const facets = await site.ask((ctx) => ctx.facets('template=object', NAMES), '/de/')
  expect(brief(facets)).toMatchObject({
    material: 'Eiche 2, Cast iron 1',
    makers: 'Joiner <b> 2, Schmied 2',
    onShow: 'Ja 2, Nein 1',
  })
})

it('ignores the filter on its own field, and no other', async () => {
  const site = await museum()
  const names = ['material', 'makers', 'onShow']
  const counts = async (filter) =>
    brief(await site.ask((ctx) => ctx.facets(`template=object, ${filter}`, names)))
  expect(await counts('material=oak, makers.name=smith')).toEqual({
    material: 'Cast iron 1, Oak 1',
    makers: 'Joiner <b> 2, Smith 1',
    onShow: 'Yes 1',
  })
  // One filter on two fields is neither's own.
  expect(await counts('(material="Cast Iron"), (onShow=0)')).toEqual({
    material: 'Cast iron 1, Oak 1',
    makers: 'Joiner <b> 1, Smith 1',
    onShow: 'No 1, Yes 1',
  })
})

it('keeps a value that is asked for, with a count of 0', async () => {
  const site = await museum()
  const filters = 'material="Cast Iron", makers=joiner, place=Zürich, onShow=0'
  const facets = await site.ask((ctx) => ctx.facets(`template=object, ${filters}`, NAMES))
  expect(brief(facets)).toEqual({
    material: 'Oak 1, Cast iron 0',
    uses: '',
    makers: 'Joiner <b> 0',
    place: expect.stringMatching(/rich 0$/),
    year: '',
    onShow: 'No 0',
  })
})

it.each([
  'material!=oak',
  'material=""',
  'material=oak|""',
  '!uses=work',
  'uses=work, uses=play',
  'makers=/smith/',
  'makers!=smith',
  'makers=""',
  'makers.title%=join',
  'makers.count>1',
  'owner=[title=Smith]',
  'place^=zu',
  'place~=depot',
  'year<1800',
  'onShow!=1',
])('counts under the filter %s as a selector does', async (filter) => {
  const site = await museum()
  await site.patch('/pan/', { access: ['friend'] })
  const selector = `template=object, ${filter}`
  const total = await site.ask((ctx) => ctx.count(selector))
  const fields = [...NAMES.slice(1), 'owner']
  const [name] = filter.startsWith('material')
    ? ['material']
    : fields.filter((each) => filter.includes(each))
  // The facets leave their own total behind, for the pager.
  await site.api('POST', '/purge', { everything: true })
  const calls = await site.calls(async () =>
    expect(
      await site.ask(async (ctx) => (await ctx.facets(selector, [name])) && ctx.count(selector)),
    ).toBe(total),
  )
  expect(calls.filter(({ sql }) => sql.includes('AS total'))).toEqual([])
})

it('counts only the public fields of a restricted page, and no page or target that is withheld', async () => {
  const site = await museum()
  const counts = async () =>
    brief(await site.ask((ctx) => ctx.facets('template=object', ['material', 'uses', 'makers'])))
  await site.patch('/top/', { access: ['friend'] })
  expect(await counts()).toEqual({
    material: 'Oak 2, Cast iron 1',
    uses: 'Work 2, Play 1',
    makers: 'Smith 2, Joiner <b> 1',
  })
  await site.patch('/top/', { concealed: true })
  await site.patch('/smith/', { access: ['friend'], concealed: true })
  await site.patch('/joiner/', { status: 'unpublished' })
  expect(await counts()).toMatchObject({ material: 'Cast iron 1, Oak 1', makers: '' })
})

it("refreshes a page when a target's title changes, and not for other writes", async () => {
  const site = await museum()
  const owners = async () =>
    brief(await site.ask((ctx) => ctx.facets('template=object', ['owner']), '/')).owner
  expect(await owners()).toBe('Smith 1')
  await site.patch('/joiner/', { title: 'Carpenter' })
  expect(await site.cacheStatus('/')).toBe('hit')
  await site.patch('/smith/', { title: 'Blacksmith' })
  expect(await owners()).toBe('Blacksmith 1')
})

it('combines with a search, whose hits all filters narrow', async () => {
  const site = await museum()
  const found = await site.ask((ctx) =>
    ctx.search('turns', { within: 'template=object, uses=work', facets: ['uses', 'material'] }),
  )
  expect([found.hits.map(({ url }) => url), found.total, brief(found.facets)]).toEqual([
    ['/wheel/'],
    1,
    { uses: 'Play 2, Work 1', material: 'Oak 1' },
  ])
  expect((await site.ask((ctx) => ctx.search('', { facets: ['uses'] }))).facets).toEqual({
    uses: [],
  })
})

it.each([
  [['colour'], '"colour" cannot be a facet: no template declares such a field'],
  [['notes'], '"notes" cannot be a facet: expected options, references'],
  ['material', 'Expected the facets as a list'],
])('refuses %j', async (names, message) => {
  const site = await museum()
  expect(await site.ask((ctx) => ctx.facets('', names))).toContain(message)
})

it.each([200, 2_000])('reads %i objects once for each change', async (count) => {
  const many = Array.from({ length: count }, (_, n) =>
    object(`o${n}`, {
      material: 'oak',
      place: `Room ${n % 20}`,
      owner: '/smith/',
      onShow: n % 2 === 0,
    }),
  )
  const site = await museum([...PAGES, ...many])
  const rows = async (filter) => {
    const selector = `template=object, ${filter}`
    const calls = await site.calls(() =>
      site.ask(async (ctx) => [
        await ctx.facets(selector, ['material', 'place', 'owner', 'onShow']),
        (await ctx.paginate(selector)).total,
      ]),
    )
    return calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0)
  }
  expect(await rows('')).toBeLessThan(10 * count)
  for (const filter of ['material=oak', 'material=tin', 'material=oak, owner=smith, place=none'])
    expect(await rows(filter), filter).toBeLessThan(200)
})
