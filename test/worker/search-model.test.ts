import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { defineBlock, defineTemplate, field } from 'flexedge'
import { contentRenderer, text } from 'flexedge/uikit'
import { expect, it } from 'vitest'
import { marks } from '../../src/core/search/marks.ts'
import { settle } from '../support/background.ts'
import { skippingClock } from '../support/clock.ts'
import { paragraph } from '../support/club.ts'
import { block, startSite } from '../support/site.ts'

const COMMON = ['kiwi', 'plum']
const COLORS = ['red', 'green', 'blue']
const FACETS = ['colors', 'maker', 'brand', 'stock']
const TEASERS = ['lead', 'colors']
const DATES = { past: '2020-01-01T00:00:00.000Z', future: '2090-01-01T00:00:00.000Z' }
const ROOTS = { en: '/', de: '/de/' }
const TOOLS = [
  ...Object.values(ROOTS).map((path) => ({ path, template: 'note', title: 'Home' })),
  ...Object.values(ROOTS).map((root) => ({
    path: `${root}probe/`,
    template: 'probe',
    status: 'hidden',
  })),
]
const PER_PAGE = 4

/** No two are within two typos of each other, and no stemmer changes one. */
const rareWord = (number) =>
  `w${[144, 12, 1].map((unit) => 'bcdfghjklpvz'[Math.floor(number / unit) % 12].repeat(3)).join('')}x`
const RARE = /w[a-z]{9}x/g

function deploy(code) {
  const gate = defineBlock({ name: 'gate', protected: code.isGateProtected })
  const texts = {
    lead: field.textarea({ public: true, searchable: true }),
    content: field.blocks({ renderer: contentRenderer, blocks: [text, gate] }),
  }
  const fields = {
    ...texts,
    colors: field.options({
      options: { red: 'Red', green: 'Green', blue: 'Blue' },
      input: 'checkboxes',
      public: true,
    }),
    maker: field.page(),
    brand: field.text(),
    stock: field.checkbox(),
    date: field.datetime(),
  }
  const render = () => ''
  let run
  const site = startSite(
    {
      roles: ['member'],
      languages: ROOTS,
      templates: [
        defineTemplate({ name: 'page', fields, render }),
        defineTemplate({
          name: 'lesson',
          fields,
          render,
          ...(code.isLessonRestricted && { access: ['member'] }),
        }),
        defineTemplate({ name: 'note', fields: texts, render }),
        defineTemplate({
          name: 'probe',
          cache: false,
          paginated: true,
          load: (_page, ctx) => run(ctx),
          render,
        }),
      ],
    },
    { DOCUMENTS: undefined },
  )
  /** What some code gives in the `load` of a stranger's request. */
  async function inside(root, pageNumber, code) {
    let result
    run = (ctx) => {
      result = code(ctx)
      return result
    }
    await site.text(`${root}probe/${pageNumber > 1 ? `page${pageNumber}` : ''}`)
    return result
  }
  return { ...site, inside }
}

/** What a stranger may know of each page, worked out from the documents alone. */
async function readModel(code) {
  const { results } = await env.DB.prepare('SELECT * FROM pages ORDER BY id').all()
  const pages = results.map((row) => {
    const lineage = results.filter(({ key }) => row.key.startsWith(key))
    const isRestricted = lineage.some(
      ({ access, template }) =>
        access !== '[]' || (template === 'lesson' && code.isLessonRestricted),
    )
    const stored = { ...JSON.parse(row.fields), ...JSON.parse(row.blocks) }
    const fields = Object.fromEntries(
      Object.entries(stored).filter(([name]) => !isRestricted || TEASERS.includes(name)),
    )
    const blocks = (fields.content ?? []).filter(
      ({ depth }) => depth === 0 || !code.isGateProtected,
    )
    return {
      ...row,
      fields,
      isRestricted,
      isKnown: row.status !== 'unpublished' && !lineage.some(({ concealed }) => concealed),
      root: row.key.startsWith('/de/') ? '/de/' : '/',
      shown: JSON.stringify([row.title, fields.lead, blocks]),
      rare: JSON.stringify([row.title, stored]).match(RARE) ?? [],
    }
  })
  const valuesOf = ({ fields, isRestricted }, name) =>
    ({
      colors: fields.colors ?? [],
      maker: pages.flatMap(({ id, isKnown }) => (id === fields.maker && isKnown ? `${id}` : [])),
      brand: fields.brand ? [fields.brand] : [],
      stock: isRestricted ? [] : [fields.stock ? '1' : '0'],
    })[name]
  const listed = pages.filter(({ isKnown, status }) => isKnown && status === 'published')
  return { pages, listed, valuesOf }
}

/** Each facet's values and counts among some pages, under all filters but its own. */
function facetsOf({ valuesOf }, pages, filters) {
  const counted = FACETS.map((name) => {
    const values = pages
      .filter((page) => filters.every(({ facet, test }) => facet === name || test(page)))
      .flatMap((page) => valuesOf(page, name))
    return [...Map.groupBy(values, String)].map(([value, all]) => `${name}=${value} ${all.length}`)
  })
  return counted.flat().sort()
}
/** Only a facet that is filtered by may have a count of 0. */
const flatFacets = (facets, filters) =>
  FACETS.flatMap((name) =>
    facets[name]
      .filter(({ count }) => count > 0 || !filters.some(({ facet }) => facet === name))
      .map(({ value, count }) => `${name}=${value} ${count}`),
  ).sort()
const selectorOf = (filters) => filters.map(({ selector }) => selector).join(', ')
const passing = (pages, filters) => pages.filter((page) => filters.every(({ test }) => test(page)))
const keysOf = (pages) => pages.map(({ key }) => key).sort()

/** No worker takes up a queue that another has leased. */
const leaseIndexQueue = (until) =>
  env.DB.prepare("UPDATE lanes SET leased_until = ? WHERE name = 'index'").bind(until).run()
const queued = () =>
  env.DB.prepare("SELECT count(*) AS n FROM outbox WHERE lane = 'index'").first('n')

/** The pages that wait for no job, and whose entries say otherwise than they. A wrong mark seldom shows at once. */
async function wronglyMarked({ pages }) {
  const wanted = pages.map(({ id, root, template, parent_id, access, concealed }) => [
    id,
    [
      `${marks.language(root === '/' ? 'en' : 'de')} ${marks.template(template)} ${marks.parent(parent_id ?? 0)}`,
      `${access === '[]' ? 'NOT' : 'AND'} ${marks.restricted}`,
      `${concealed ? 'AND' : 'NOT'} ${marks.concealed}`,
    ].join(' '),
  ])
  const { results } = await env.DB.prepare(
    `SELECT pages.key FROM json_each(?) CROSS JOIN pages ON pages.id = value ->> 0
     WHERE (status = 'published') <> EXISTS (SELECT 1 FROM search WHERE search MATCH value ->> 1 AND rowid = pages.id)
       AND NOT EXISTS (SELECT 1 FROM outbox WHERE lane = 'index' AND job = CAST(pages.id AS TEXT))`,
  )
    .bind(JSON.stringify(wanted))
    .all()
  return results
}

async function simulate(seed, rounds) {
  const clock = skippingClock()
  const lots = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 5_000 * rounds })
  let drawn = 0
  const chance = (odds) => lots[drawn++ % lots.length] / 10_000 < odds
  const pick = (list) => list[lots[drawn++ % lots.length] % list.length]
  const shuffled = (list) =>
    list
      .map((each) => [lots[drawn++ % lots.length], each])
      .sort(([a], [b]) => a - b)
      .map(([, each]) => each)

  let code = { isGateProtected: chance(0.5), isLessonRestricted: chance(0.5) }
  let [writer, warm] = [deploy(code), deploy(code)]
  let model = { pages: [] }
  let made = 0
  const words = () => [rareWord(++made), ...COMMON.filter(() => chance(0.35))].join(' ')
  const editable = () => model.pages.filter(({ key }) => !TOOLS.some(({ path }) => path === key))
  const some = (isFit = () => true) =>
    pick(editable().filter(isFit)) ?? pick(editable()) ?? { key: '/none/', id: 9_999, root: '/' }
  const branch = () => some(({ child_count }) => child_count > 0 || chance(0.2))
  const guarded = () => some(({ access }) => access !== '[]')
  const place = (root = chance(0.8) ? '/' : '/de/') =>
    chance(0.7) ? (pick(editable().filter((page) => page.root === root))?.key ?? root) : root
  const newPath = (root) => `${place(root)}p${++made}/`
  const document = (template = pick(['page', 'page', 'page', 'lesson', 'note'])) => ({
    template,
    title: words(),
    fields: {
      lead: chance(0.7) ? words() : '',
      content: [paragraph(words()), ...(chance(0.4) ? [block('gate'), paragraph(words(), 1)] : [])],
      ...(template !== 'note' && {
        colors: COLORS.filter(() => chance(0.4)),
        maker: editable().length > 0 && chance(0.6) ? some().id : null,
        brand: pick(['', 'Acme', 'Bolt']),
        stock: chance(0.5),
        date: pick([DATES.past, DATES.past, DATES.future, null]),
      }),
    },
  })
  const protection = () =>
    pick([{ access: ['member'] }, { access: ['member'], concealed: true }, {}, {}, {}, {}])

  const api = (...call) => pick([writer, warm]).api(...call)
  const patch = ({ key }, changes) => api('PATCH', `/pages${key}`, changes)
  const move = ({ key }, to) => api('POST', '/move', { from: key, to })
  const imports = []
  async function runImport(body) {
    const { id } = await writer.call('POST', '/imports', { fingerprint: `${++made}`, label: '' })
    const response = await api('POST', '/import', { ...body, import: id })
    if (response.ok) imports.push(id)
    return response
  }
  const backUp = async () => (await writer.call('GET', '/backup/pages')).records
  let backup
  let isOutdated = false
  function redeploy(name) {
    code = { ...code, [name]: !code[name] }
    ;[writer, warm] = [deploy(code), deploy(code)]
    isOutdated = true
    return { ok: true }
  }
  const operations = {
    create: () => api('PUT', `/pages${newPath()}`, { ...document(), ...protection() }),
    save: ({ key, template } = some()) => api('PUT', `/pages${key}`, document(template)),
    'change template': () => api('PUT', `/pages${branch().key}`, document()),
    restrict: () => patch(branch(), { access: ['member'] }),
    conceal: () => patch(branch(), { access: ['member'], concealed: true }),
    lift: () => patch(guarded(), { access: [], concealed: false }),
    'lift in bulk': () =>
      api('POST', '/bulk', {
        action: 'restrict',
        pages: [{ id: guarded().id, access: pick([[], ['member']]), concealed: false }],
      }),
    hide: () => patch(some(), { status: pick(['hidden', 'unpublished']) }),
    move: (page = some()) => move(page, `${guarded().key}p${++made}/`),
    rename: (page = branch()) => move(page, page.key.replace(/[^/]+\/$/, `p${++made}/`)),
    'move across languages': (page = branch()) =>
      move(page, newPath(page.root === '/' ? '/de/' : '/')),
    'bulk move': () =>
      api('POST', '/bulk', {
        action: 'move',
        pages: [...new Set([some(), some(), branch()])].map(({ id }) => ({
          id,
          parent: some().id,
        })),
      }),
    duplicate: () => api('POST', '/duplicate', { id: branch().id, recursive: true }),
    translate: ({ id, root } = some(({ parent_id }) => parent_id <= 2)) =>
      api('POST', `/translations/${id}`, { language: root === '/' ? 'de' : 'en' }),
    publish: () =>
      api('POST', '/bulk', {
        action: 'publish',
        pages: editable().flatMap(({ id, status }) => (status === 'published' ? [] : { id })),
      }),
    trash: () => api('DELETE', `/pages${branch().key}?trash=true&recursive=true`),
    'restore from the trash': async () =>
      api('POST', `/trash/${pick((await writer.call('GET', '/trash')).trash)?.id}/restore`, {
        parent: place(),
      }),
    import: () =>
      runImport({
        pages: [branch().key, newPath()].map((path) => ({ path, ...document(), ...protection() })),
      }),
    'undo an import': () => api('POST', `/imports/${imports.pop()}/undo`),
    async 'restore a backup'() {
      const pages = backup
      backup = await backUp()
      return runImport({ pages, lenient: true, ownBackup: true })
    },
    'deploy a template': () => redeploy('isLessonRestricted'),
    'deploy a block': () => redeploy('isGatePrivate'),
  }

  function someFilters() {
    const { key } = branch()
    const byFacet = (facet, value) => ({
      facet,
      selector: `${facet}=${value}`,
      test: (page) => model.valuesOf(page, facet).includes(value),
    })
    return [
      { selector: 'template=page|lesson', test: ({ template }) => /page|lesson/.test(template) },
      { selector: 'date<=now', test: ({ fields }) => Date.parse(fields.date) <= Date.now() },
      {
        selector: `has_parent=${key}`,
        test: (page) => page.key.startsWith(key) && page.key !== key,
      },
      byFacet('colors', pick(COLORS)),
      byFacet('brand', 'Acme'),
      byFacet('stock', pick(['0', '1'])),
    ].filter((_, index) => chance(index < 2 ? 0.4 : 0.15))
  }

  /** Asked again after each operation, so that the warm isolate has them in memory. */
  const STANDING = [
    'template=page|lesson|note, date<=now',
    'template=page, colors=red',
    'has_parent=/de/',
    'template=page|lesson, maker.count>0',
  ]
  const standing = (ctx) =>
    Promise.all([
      ...STANDING.map((selector) => ctx.count(selector)),
      ctx.facets('template=page', FACETS),
      ctx.search(COMMON[0], { facets: FACETS }).then(({ total, facets }) => [total, facets]),
      ctx
        .find('template=page, sort=-date, start=2, limit=3')
        .then((pages) => pages.implode('', '{path}')),
    ])

  const seen = { hits: 0, secrets: 0, corrections: 0, behind: 0, done: new Set() }

  async function checkSearch(at) {
    const root = pick(['/', '/', '/de/'])
    const asked = pick([[COMMON[0]], [COMMON[1]], COMMON])
    const typed = asked.join(' ')
    const filters = chance(0.5) ? someFilters() : []
    const within = selectorOf(filters)
    const inLanguage = model.listed.filter((page) => page.root === root)
    const matching = inLanguage.filter(({ shown }) => asked.every((word) => shown.includes(word)))
    const secrets = model.pages.flatMap(({ rare }) =>
      rare.filter((word) => !inLanguage.some(({ shown }) => shown.includes(word))),
    )
    const [secret, open] = [
      pick(secrets) ?? rareWord(0),
      pick(inLanguage.flatMap(({ shown }) => shown.match(RARE) ?? [])) ?? rareWord(0),
    ]
    const misspelt = (word) => word.replace(/x$/, pick(['q', 'qq']))
    const isCorrected = chance(0.3)
    const options = { limit: PER_PAGE, within }
    const [first, capped, suggested, corrected, ...hidden] = await warm.inside(root, 1, (ctx) =>
      Promise.all([
        ctx.search(typed, { ...options, facets: FACETS }),
        ctx.search(typed, { within, maxTotal: 3 }),
        ctx.suggest(typed.slice(0, -1), { within, limit: 100 }),
        isCorrected && ctx.search(misspelt(open)),
        // A correction takes longer than all the rest, so each step has one.
        ctx.search(isCorrected ? `"${secret}"` : misspelt(secret)),
        ctx.suggest(`"${secret}"`),
      ]),
    )
    const hits = [...first.hits]
    for (let number = 2; number <= first.pageCount; number++)
      hits.push(...(await warm.inside(root, number, (ctx) => ctx.search(typed, options))).hits)
    const urls = hits.map(({ url }) => url)
    const where = `${at}: "${typed}" at ${root} within "${within}"`

    expect(hidden, `${where}, ${secret}`).toMatchObject([
      { total: 0, hits: [], correction: undefined },
      [],
    ])
    const printed = hits.map(({ title, excerpt }) => `${title} ${excerpt}`).join()
    expect(
      (printed.match(RARE) ?? []).filter((word) => secrets.includes(word)),
      where,
    ).toEqual([])
    expect(
      [
        first.total,
        new Set(urls).size,
        capped.total,
        capped.isCapped,
        suggested.map(({ url }) => url).sort(),
      ],
      where,
    ).toEqual([
      urls.length,
      urls.length,
      Math.min(urls.length, 3),
      urls.length > 3,
      urls.toSorted(),
    ])
    const wanted = passing(matching, filters)
    seen.hits += urls.length
    seen.secrets += secrets.length
    // Until its entry is made by the running code, a page may be found by its title alone.
    if (isOutdated) {
      const byTitle = wanted.filter(({ title }) => asked.every((word) => title.includes(word)))
      expect(keysOf(wanted), where).toEqual(expect.arrayContaining(urls))
      expect(urls, where).toEqual(expect.arrayContaining(keysOf(byTitle)))
      return
    }
    expect(urls.toSorted(), where).toEqual(keysOf(wanted))
    expect(flatFacets(first.facets, filters), where).toEqual(facetsOf(model, matching, filters))
    if (isCorrected) expect(corrected.correction ?? rareWord(0), where).toBe(open)
    seen.corrections += Boolean(corrected.correction)
  }

  async function checkLists(at) {
    const filters = someFilters()
    const selector = selectorOf(filters)
    const where = `${at}: "${selector}"`
    const wanted = passing(model.listed, filters)
    const number = 1 + Math.floor(Math.max(wanted.length - 1, 0) / PER_PAGE / pick([1, 2]))
    const [remembered, facets, counts] = await warm.inside('/', 1, async (ctx) => {
      const [remembered, facets] = await Promise.all([standing(ctx), ctx.facets(selector, FACETS)])
      const counts = FACETS.flatMap((name) =>
        facets[name]
          .filter(({ count }) => count > 0)
          .slice(0, 2)
          .map(async ({ value }) => {
            const others = filters.filter(({ facet }) => facet !== name)
            const count = await ctx.count(selectorOf([...others, { selector: `${name}=${value}` }]))
            return `${name}=${value} ${count}`
          }),
      )
      return [remembered, flatFacets(facets, filters), await Promise.all(counts)]
    })
    expect(facets, where).toEqual(expect.arrayContaining(counts))
    expect(facets, where).toEqual(facetsOf(model, model.listed, filters))
    expect(remembered, at).toEqual(await deploy(code).inside('/', 1, standing))
    const { total, pages } = await warm.inside('/', number, (ctx) =>
      ctx.paginate(selectorOf([...filters, { selector: `sort=id, limit=${PER_PAGE}` }])),
    )
    expect([total, Array.from(pages, ({ id }) => id)], where).toEqual([
      wanted.length,
      wanted.slice((number - 1) * PER_PAGE, number * PER_PAGE).map(({ id }) => id),
    ])
  }

  await writer.import([TOOLS[0], { ...TOOLS[1], translationOf: '/' }, ...TOOLS.slice(2)])
  // What each seed should meet: matches that are secret by their parents, and references to a concealed page.
  const ripe = (path, fields) => ({
    path,
    fields: { content: [paragraph(COMMON.join(' '))], ...fields },
  })
  await writer.import([
    { path: '/club/', access: ['member'] },
    { path: '/vault/', access: ['member'], concealed: true },
    ripe('/club/a/'),
    ripe('/vault/a/'),
    ripe('/open/', { maker: '/vault/a/' }),
  ])
  for (let level = 0; level < 3; level++) {
    model = await readModel(code)
    await writer.import(
      Array.from({ length: 6 }, () => ({
        path: newPath(),
        ...document(),
        ...(level > 0 && protection()),
      })),
    )
  }
  model = await readModel(code)
  backup = await backUp()

  const names = Array.from({ length: rounds }, () => shuffled(Object.keys(operations))).flat()
  for (const [step, name] of names.entries()) {
    const isHeld = chance(0.4)
    await leaseIndexQueue(isHeld ? Date.now() + 3_600_000 : 0)
    if ((await operations[name]()).ok) seen.done.add(name)
    await settle()
    if (!isHeld) {
      while (isOutdated || (await queued()) > 0) {
        await writer.cron()
        await settle()
        isOutdated = false
      }
    }
    // Within a second, the warm isolate has not read the log.
    clock.advance(pick([0, 1_000]))
    model = await readModel(code)
    seen.behind += (await queued()) > 0
    const at = `step ${step}, ${name}${isHeld ? ', with the queue held' : ''}`
    expect(await wronglyMarked(model), at).toEqual([])
    await checkSearch(at)
    await checkLists(at)
    await settle()
  }
  return { ...seen, undone: Object.keys(operations).filter((name) => !seen.done.has(name)) }
}

/** `VITE_SEEDS=1,2,3` runs those, and each for longer. */
const SEEDS = import.meta.env.VITE_SEEDS?.split(',').map(Number) ?? [1]

it.each(SEEDS)(
  'finds, counts and corrects just what a stranger may see, whatever is written, moved or deployed (seed %i)',
  async (seed) => {
    const seen = await simulate(seed, SEEDS.length > 1 ? 3 : 1)
    expect(seen.undone.length).toBeLessThan(4)
    expect(Math.min(seen.hits, seen.secrets, seen.corrections, seen.behind)).toBeGreaterThan(0)
  },
)

it('marks anew the later pages that a restored backup leaves restricted, or puts elsewhere', async () => {
  const code = {}
  const site = deploy(code)
  await site.import([{ path: '/' }, { path: '/a/' }, { path: '/b/' }, { path: '/b/c/' }])
  const { records: pages } = await site.call('GET', '/backup/pages')
  await site.patch('/a/', { access: ['member'], concealed: true })
  await site.put('/a/later/', {})
  await site.call('POST', '/move', { from: '/b/c/', to: '/c/' })
  await site.call('POST', '/move', { from: '/b/', to: '/d/' })
  await site.import([{ path: '/b/' }, { path: '/b/c/' }])
  await site.call('POST', '/import', { pages, lenient: true, ownBackup: true })
  await site.cron()
  expect([await queued(), await wronglyMarked(await readModel(code))]).toEqual([0, []])
})

it('counts no text of a block that has become protected, while its page waits for the index', async () => {
  const content = [block('gate'), paragraph('kiwi', 1)]
  await deploy({}).import([{ path: '/', fields: { content } }, TOOLS[2]])
  await leaseIndexQueue(Date.now() + 3_600_000)
  const total = async (code) =>
    (await deploy(code).inside('/', 1, (ctx) => ctx.search('kiwi'))).total
  expect([await total({}), await total({ isGateProtected: true })]).toEqual([1, 0])
})
