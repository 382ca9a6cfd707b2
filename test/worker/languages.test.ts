import { env } from 'cloudflare:workers'
import { createWorker, defineTemplate, field } from 'flexedge'
import { formBlocks, forms } from 'flexedge/modules/forms'
import { breadcrumb, contentRenderer, embed } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import content from '../../site/content.json'
import { site as example } from '../../site/site.ts'
import { skippingClock } from '../support/clock.ts'
import { alternatesIn, polyglot, translatedSite } from '../support/languages.ts'
import { behindCdn } from '../support/model-cdn.ts'
import {
  addChildren,
  block,
  coldExample,
  exampleSite,
  locs,
  ORIGIN,
  startSite,
} from '../support/site.ts'

const ABOUT = ['en /about/', 'de /de/über/', 'x-default /about/']
const switcherIn = (markup) =>
  Array.from(
    markup.matchAll(/<a href="([^"]*)" hreflang.*?>(.*?)</g),
    ([, url, name]) => `${name} ${decodeURI(url)}`,
  )
const lineIn = (markup) => /<p>(.*?)<\/p>/.exec(markup)[1]

describe('the example', () => {
  it('is crawled: each hreflang is reciprocal and answers 200, and no German page has the English menu', async () => {
    const site = await exampleSite()
    const pages = new Map()
    const paths = new Set(['/'])
    for (const path of paths) {
      const response = await site.fetch(path)
      const markup = await response.text()
      const links = Array.from(
        markup.matchAll(/href="(?:https:\/\/site\.test)?(\/[^"#]*)"/g),
        ([, url]) => decodeURI(url),
      )
      pages.set(path, { status: response.status, markup })
      for (const url of links) if (!/^\/(assets|media|admin)\//.test(url)) paths.add(url)
    }
    const german = [...pages].filter(([path]) => path.startsWith('/de/') && !path.endsWith('.xml'))
    expect(german.length).toBeGreaterThan(20)
    for (const [path, { status, markup }] of german) {
      expect([path, status, markup.includes('<html lang="de" dir="ltr">')]).toEqual([
        path,
        200,
        true,
      ])
      const menu = /<nav class="uk-container uk-navbar".*?<\/nav>/s.exec(markup)[0]
      expect(menu, path).toContain('>Katalog<')
      expect(menu.match(/href="(?!\/de\/).*?"|Catalogue|Menu</g), path).toBeNull()
    }
    const linked = [...pages].filter(
      ([path, { markup }]) => path !== '/sitemap.xml' && alternatesIn(markup).length > 0,
    )
    expect(linked).toHaveLength(
      2 *
        content.pages.filter(({ path }) => /^\/de\/(?!_|404|schlagworte|konto)/.test(path)).length,
    )
    for (const [path, { markup }] of linked) {
      const own = alternatesIn(markup)
      expect(own.map((each) => each.split(' ')[0])).toEqual(['en', 'de', 'x-default'])
      expect(own).toContain(`${path.startsWith('/de/') ? 'de' : 'en'} ${path}`)
      for (const other of own.map((each) => pages.get(each.split(' ')[1])))
        expect([other.status, alternatesIn(other.markup)], path).toEqual([200, own])
    }

    const entries = (await site.text('/sitemap.xml'))
      .match(/<url>.*/g)
      .filter((entry) => entry.includes('xhtml:link'))
    // The search page is hidden.
    expect(entries).toHaveLength(linked.length - 2)
    for (const entry of entries) {
      const path = decodeURI(/<loc>(.*?)</.exec(entry)[1].replace(ORIGIN, ''))
      expect(alternatesIn(entry)).toEqual(alternatesIn(pages.get(path).markup))
    }
  })

  it('takes no more round trips for a translated page than for one without, or than without languages', async () => {
    await exampleSite()
    const trips = async (site, path) => (await site.calls(() => site.text(path))).length
    const monolingual = startSite({ ...example, languages: undefined })
    expect([
      await trips(coldExample(), '/de/katalog/bocktisch/'),
      await trips(coldExample(), '/catalogue/trestle-table/'),
      await trips(coldExample(), '/catalogue/plank-bench/'),
      await trips(monolingual, '/catalogue/plank-bench/'),
    ]).toEqual([1, 1, 1, 1])
  })

  it('has dates, prices, feeds and search in German', async () => {
    const site = await exampleSite()
    expect(await site.text('/de/blog/')).toContain('>2. März 2026<')
    expect(await site.text('/de/katalog/bocktisch/')).toContain('1.850\u00a0€')
    expect(await site.text('/de/blog/feed.xml')).toContain('<language>de</language>')
    const found = async (path) =>
      Array.from(
        (await site.text(path)).matchAll(/<li><a class="teaser-title" href="(.*?)"/g),
        ([, url]) => url,
      )
    expect([
      await found('/de/suche/?q=Northlight'),
      await found('/search/?q=Northlight'),
      await found('/de/suche/?q=Keil'),
    ]).toEqual([['/de/'], ['/'], ['/de/katalog/bocktisch/']])
  })

  it("has menu links that lead to translations as soon as those are published, in the default's menu too", async () => {
    const site = await exampleSite()
    const menu = async () =>
      /<nav class="uk-container uk-navbar".*?<details/s
        .exec(await site.text('/de/'))[0]
        .match(/(?<=<a href=")[^"]*(?:guides|ratgeber|wer-wir|about\/")[^<]*/g)
    await site.remove('/de/_menu/')
    expect(await menu()).toEqual(['/de/wer-wir-sind/">Wer wir sind', '/guides/">Guides'])
    await site.put('/de/ratgeber/', {
      title: 'Ratgeber',
      translationOf: '/guides/',
      status: 'unpublished',
    })
    expect(await menu()).toContain('/guides/">Guides')
    await site.patch('/de/ratgeber/', { status: 'published' })
    expect([await menu(), /ratgeber/.test(await site.text('/about/'))]).toEqual([
      ['/de/wer-wir-sind/">Wer wir sind', '/de/ratgeber/">Ratgeber'],
      false,
    ])
    expect(await site.text('/de/nichts/')).toContain('>Ratgeber<')
  })

  it('never redirects by Accept-Language', async () => {
    const response = await (await exampleSite()).fetch('/', {
      headers: { 'Accept-Language': 'de' },
    })
    expect([response.status, response.headers.get('Vary')]).toEqual([200, null])
  })
})

it.each([
  [['en', 'de'], 'List the languages with their paths'],
  [{ english: '/' }, '"english" is no language code'],
  [{ 'en-UK': '/' }, '"en-UK" is no language code'],
  [{ 'es-419': '/' }, '"es-419" is no language code'],
  [{ en: '/', de: 'de' }, 'The language "de" has a bad path. Expected one such as "/de/"'],
  [{ en: '/', de: '/api/de/' }, '/api is reserved'],
  [{ en: '/', de: '/x', fr: '/X/' }, '"de" and "fr" both have the path /x/'],
])('refuses the languages %j', (languages, message) => {
  expect(() => createWorker({ templates: [], languages })).toThrow(message)
})

it('refuses a shared blocks field, and warns of a shared field of a block and of a country for a language', async () => {
  const sharing = (fields) => ({
    templates: [defineTemplate({ name: 'page', fields })],
    languages: { en: '/', dk: '/dk/' },
  })
  expect(() =>
    createWorker(sharing({ content: field.blocks({ blocks: [], shared: true }) })),
  ).toThrow('cannot be shared')
  const types = [{ name: 'offer', fields: { price: field.number({ shared: true }) } }]
  const { warnings } = await startSite(sharing({ content: field.blocks({ blocks: types }) })).call(
    'GET',
    '/check/code',
  )
  expect(warnings).toEqual([
    expect.stringContaining('"dk", which is no language'),
    expect.stringContaining('has no effect in a block'),
  ])
})

describe('a page', () => {
  it('knows its language and its published translations, and so does another once it is loaded', async () => {
    const site = await translatedSite()
    await site.put('/fa/درباره/', { translationOf: '/de/über/', status: 'unpublished' })
    const known = (page) => [
      page.language,
      page.translations.map(({ path, language }) => `${language} ${path}`),
    ]
    expect(await site.inside('/de/über/', known)).toEqual(['de', ['en /about/']])
    await site.patch('/fa/درباره/', { status: 'hidden' })
    expect(await site.inside('/about/', known)).toEqual(['en', ['de /de/über/', 'fa /fa/درباره/']])
    const other = async (ctx) => (await ctx.find('path=/about/')).first()
    expect(
      await site.inside('/', async (_page, ctx) => known(await (await other(ctx)).load())),
    ).toEqual(['en', ['de /de/über/', 'fa /fa/درباره/']])
    expect(await site.inside('/', (_page, ctx) => other(ctx).then(known).catch(String))).toContain(
      'call await page.load()',
    )
    expect(await site.text('/fa/درباره/')).toContain('<html lang="fa" dir="rtl">')
  })

  it('is in a tree of its own, and selectors can ask for its language', async () => {
    const site = await translatedSite({
      languages: { en: '/', de: '/de/', fa: '/fa/', 'de-CH': '/de/ch/' },
    })
    await site.import([{ path: '/de/ch/' }, { path: '/de/ch/x/' }, { path: '/design/' }])
    const paths = (pages) => pages.map(({ path }) => path)
    expect(await site.inside('/', async (page) => paths(await page.children()))).toEqual([
      '/about/',
      '/design/',
    ])
    expect(
      await site.inside('/de/über/', (page) => [paths(page.parents), page.parent.parent]),
    ).toEqual([['/de/'], null])
    for (const [selector, found] of [
      ['language=de', ['/de/', '/de/über/']],
      ['language=en|de-ch', ['/', '/about/', '/de/ch/', '/de/ch/x/', '/design/']],
      ['language!=en, parent.language=de', ['/de/über/', '/de/ch/']],
    ])
      expect(
        await site.inside('/', async (_page, ctx) => [
          paths(await ctx.find(selector)),
          paths((await ctx.find('')).find(selector)),
        ]),
      ).toEqual([found, found])
    expect(await site.refusal('GET', '/pages?selector=language=fr')).toContain(
      'Expected en or de or fa or de-CH',
    )
  })

  it("leaves `language` in selectors to a site's own field of that name", async () => {
    const site = polyglot({
      templates: [defineTemplate({ name: 'page', fields: { language: field.text() } })],
    })
    await site.put('/', { fields: { language: 'Rust' } })
    expect((await site.call('GET', '/pages?selector=language=rust')).total).toBe(1)
  })

  it('has no trace of languages on a site that declares none', async () => {
    const site = polyglot({ languages: undefined })
    await site.import([{ path: '/' }, { path: '/de/' }])
    expect(await site.text('/de/')).not.toMatch(/hreflang|<nav/)
    expect([
      Object.hasOwn(await site.call('GET', '/schema'), 'languages'),
      await site.inside('/de/', (page) => [page.language, page.parent.path]),
    ]).toEqual([false, ['en', '/']])
    expect(await site.refusal('PATCH', '/pages/de/', { translationOf: '/' })).toContain(
      'The site has no other languages',
    )
  })
})

describe('hreflang', () => {
  it.each([
    ['unpublished', { status: 'unpublished' }],
    ['restricted', { access: ['member'] }],
    ['kept out of search engines', { fields: { noindex: true } }],
  ])('names no version that is %s, and that one names none', async (_state, changes) => {
    const site = await translatedSite()
    await site.put('/fa/x/', { translationOf: '/about/' })
    await site.patch('/fa/x/', changes)
    const asStaff = polyglot({ visitor: () => ({ name: 'A', roles: ['editor'] }) })
    expect([
      alternatesIn(await asStaff.text('/about/')),
      alternatesIn(await asStaff.text('/fa/x/')),
    ]).toEqual([ABOUT, []])
  })

  it('leaves those out of the sitemap too, with hidden ones and those below a restricted page', async () => {
    const site = await exampleSite()
    const entry = async () =>
      alternatesIn(
        /<loc>[^<]*\/catalogue\/trestle-table\/.*/.exec(await site.text('/sitemap.xml'))[0],
      ).length
    const counts = [await entry()]
    for (const [path, changes, undone] of [
      ['/de/katalog/bocktisch/', { status: 'hidden' }, { status: 'published' }],
      ['/de/katalog/bocktisch/', { fields: { noindex: true } }, { fields: { noindex: false } }],
      ['/de/katalog/', { access: ['member'] }, { access: [] }],
    ]) {
      await site.patch(path, changes)
      counts.push(await entry())
      await site.patch(path, undone)
    }
    expect([...counts, await entry()]).toEqual([3, 0, 0, 0, 3])
  })

  it('is refreshed in a sitemap that lists only one branch', async () => {
    const site = await exampleSite()
    await site.patch('/sitemap.xml', {
      fields: { entries: [block('sitemap-entry', 0, { page: '/about/' })] },
    })
    expect(alternatesIn(await site.text('/sitemap.xml'))).toHaveLength(3)
    await site.patch('/de/wer-wir-sind/', { status: 'unpublished' })
    expect(alternatesIn(await site.text('/sitemap.xml'))).toEqual([])
  })

  it('is not printed on a page that its template keeps out of search engines', async () => {
    const site = await translatedSite()
    await site.patch('/about/', { title: 'No index' })
    expect(alternatesIn(await site.text('/about/'))).toEqual([])
  })

  it('is spread over more files where there are many languages, and lists no 404 page', async () => {
    const codes = 'fr it es pt nl da sv fi pl cs hu tr ru uk el ar he ja ko'.split(' ')
    const site = startSite({
      ...example,
      languages: {
        ...example.languages,
        ...Object.fromEntries(codes.map((code) => [code, `/${code}/`])),
      },
    })
    await site.import([
      ...content.pages,
      ...codes.map((code) => ({ path: `/${code}/`, translationOf: '/' })),
      { path: '/fr/404/' },
    ])
    expect(await site.text('/sitemap.xml')).not.toContain('/404/')
    await addChildren('/fr/', 9_100)
    await site.call('POST', '/purge', { everything: true })
    expect(locs(await site.text('/sitemap.xml'))).toHaveLength(2)
  })

  it('is served on a site with more languages than SQLite nests expressions', async () => {
    const regions = 'AT BE CA CH CL CO ES FR GB IE IN IT LU MX NL NZ PE PT US ZA'.split(' ')
    const codes = 'en de fr es pt it'
      .split(' ')
      .flatMap((code) => regions.map((region) => `${code}-${region}`))
    const site = startSite({
      ...example,
      languages: {
        ...example.languages,
        ...Object.fromEntries(codes.map((code) => [code, `/${code.toLowerCase()}/`])),
      },
    })
    await site.import([...content.pages, { path: '/it-ch/', translationOf: '/' }])
    expect(locs(await site.text('/sitemap.xml')).join()).toContain('/it-ch/')
  })

  it('is not printed for a segment, and has no x-default without the default language', async () => {
    const site = await translatedSite()
    await site.put('/fa/x/', { translationOf: '/about/' })
    expect(alternatesIn(await site.text('/about/print/'))).toEqual([])
    await site.remove('/about/')
    expect(alternatesIn(await site.text('/fa/x/'))).toEqual(['de /de/über/', 'fa /fa/x/'])
  })

  it('stays reciprocal where two versions have come to be in one language, which the check names', async () => {
    await translatedSite().then((earlier) => earlier.import([{ path: '/de/neu/' }]))
    await env.DB.prepare(
      "UPDATE pages SET translation_of = (SELECT id FROM pages WHERE key = '/about/') WHERE key = '/de/neu/'",
    ).run()
    const site = polyglot()
    expect(
      await Promise.all(
        ['/about/', '/de/über/', '/de/neu/'].map((path) => site.text(path).then(alternatesIn)),
      ),
    ).toEqual([ABOUT, ABOUT, []])
    expect(
      (await site.call('GET', '/check')).findings.map(({ page, message }) => `${page} ${message}`),
    ).toContain(
      "/de/neu/ It and /de/über/ both count as German. If a language's path has changed, move its home page there. Else unlink one",
    )
    await site.patch('/de/über/', { status: 'unpublished' })
    expect(alternatesIn(await site.text('/about/'))).toContain('de /de/neu/')
  })
})

it('has a switcher that leads to the translation, else to the home page, and not to a language without one', async () => {
  const site = await translatedSite()
  expect(switcherIn(await site.text('/about/'))).toEqual([
    'English /about/',
    'Deutsch /de/über/',
    'فارسی /fa/',
  ])
  expect(await site.text('/de/über/')).toMatch(
    /<nav aria-label="Sprache">.*lang="de" dir="ltr" aria-current="true">Deutsch/,
  )
  await site.patch('/fa/', { status: 'unpublished' })
  expect(switcherIn(await site.text('/about/'))).toEqual(['English /about/', 'Deutsch /de/über/'])
})

it('refreshes the other versions behind the CDN as one is published, linked, unpublished or deleted, and no other page', async () => {
  skippingClock()
  const site = await translatedSite()
  await site.put('/other/')
  const { visit } = behindCdn(site)
  const seen = async () =>
    (await Promise.all(['/about/', '/de/%C3%BCber/', '/fa/x/'].map(visit))).map(
      ({ body }) => alternatesIn(body).length,
    )
  await site.put('/fa/x/', { translationOf: '/about/', status: 'unpublished' })
  expect(await seen()).toEqual([3, 3, 0])
  await visit('/other/')
  for (const [write, counts] of [
    [() => site.patch('/fa/x/', { status: 'published' }), [4, 4, 4]],
    [() => site.patch('/about/', { status: 'unpublished' }), [0, 2, 2]],
    [() => site.patch('/about/', { status: 'published' }), [4, 4, 4]],
    [() => site.patch('/fa/x/', { translationOf: null }), [3, 3, 0]],
    [() => site.patch('/fa/x/', { translationOf: '/de/über/' }), [4, 4, 4]],
    [() => site.remove('/fa/x/'), [3, 3, 0]],
  ]) {
    await write()
    expect(await seen(), String(write)).toEqual(counts)
  }
  expect((await visit('/other/')).hit).toBe(true)
})

describe('regions and error pages', () => {
  const settings = (path, fields, more) => ({ path, template: '_settings', fields, ...more })

  it('fall back to the default language value by value, and follow a write', async () => {
    const site = await translatedSite()
    await site.import([settings('/_settings/', { name: 'Shop', motto: 'Less' })])
    expect(lineIn(await site.text('/de/'))).toBe('/de/||Shop|Less')
    await site.import([settings('/de/_settings/', { name: 'Laden' })])
    expect([lineIn(await site.text('/de/')), lineIn(await site.text('/fa/'))]).toEqual([
      '/de/||Laden|Less',
      '/fa/||Shop|Less',
    ])
    await site.patch('/de/_settings/', { status: 'unpublished' })
    expect(lineIn(await site.text('/de/'))).toBe('/de/||Shop|Less')
    expect(
      await site.refusal('PUT', '/pages/about/_settings/', { template: '_settings', title: '' }),
    ).toContain('expected /_settings/ or /de/_settings/ or /fa/_settings/')
  })

  it('need a home page in the default language, which the check asks for', async () => {
    const site = polyglot({ languages: { en: '/en/', de: '/de/' } })
    await site.put('/')
    expect((await site.call('GET', '/check')).findings).toEqual([
      { page: '/en/', path: 'path', message: 'The default language has no home page' },
    ])
  })

  it('are found where the default language has a branch too', async () => {
    const site = polyglot({ languages: { en: '/en/', de: '/de/' } })
    await site.import([
      ...['/', '/en/', '/de/', '/en/404/'].map((path) => ({ path })),
      settings('/_settings/', { name: 'Old', motto: 'Less' }),
      settings('/en/_settings/', { name: 'Shop' }),
    ])
    expect([
      lineIn(await site.text('/de/nothing/')),
      await site.inside('/', async (page) =>
        (await page.children('sort=name')).implode(' ', 'path'),
      ),
    ]).toEqual(['/en/404/||Shop|Less', '/de/ /en/'])
  })

  it("are the language's own 404 and 403, else the default's with the language's regions, else a plain one", async () => {
    const site = await translatedSite()
    await site.import([
      settings('/de/_settings/', { name: 'Laden' }),
      { path: '/de/geheim/', access: ['member'] },
    ])
    expect(
      [
        await site.text('/de/nichts/'),
        await site.text('/de/geheim/'),
        await site.text('/fa/x/'),
      ].map((markup) => /lang="(\w+)".*<h1>(.*?)</s.exec(markup).slice(1).join()),
    ).toEqual([
      'de,Seite nicht gefunden',
      'de,Sie haben keinen Zugang zu dieser Seite',
      'en,Page not found',
    ])
    await site.import([{ path: '/404/' }, { path: '/403/' }])
    expect(lineIn(await site.text('/de/nichts/'))).toBe('/404/||Laden|')
    await site.import([{ path: '/de/404/', translationOf: '/404/' }, { path: '/de/403/' }])
    const responses = await Promise.all(
      ['/de/nichts/', '/de/404/', '/de/geheim/', '/nothing/'].map((path) => site.fetch(path)),
    )
    const texts = await Promise.all(responses.map((response) => response.text()))
    expect(
      responses.map(({ status }, index) => `${status} ${lineIn(texts[index]).split('|')[0]}`),
    ).toEqual(['404 /de/404/', '404 /de/404/', '403 /de/403/', '404 /404/'])
    expect(texts.flatMap(alternatesIn)).toEqual([])
    expect(await site.inside('/de/', async (_page, ctx) => (await ctx.search('404')).total)).toBe(0)
  })

  it('follow a change to their blocks, and are restricted in the language that they fall back to', async () => {
    const site = await exampleSite()
    await site.text('/de/')
    await site.patch('/de/_footer/', {
      fields: { content: [block('text', 0, { html: 'Anders' })] },
    })
    expect(await site.text('/de/')).toContain('Anders')
    await site.patch('/de/_footer/', { access: ['member'] })
    const member = startSite({ ...example, visitor: () => ({ name: 'A', roles: ['member'] }) })
    expect(
      [await site.text('/de/'), await member.text('/de/')].map((markup) =>
        markup.includes('Anders'),
      ),
    ).toEqual([false, true])
  })

  it('come from KV in the right language while D1 is down', async () => {
    const healthy = await translatedSite()
    await healthy.import([settings('/de/_settings/', { name: 'Laden' })])
    const inOutage = polyglot({}, { DB: undefined, DOCUMENTS: env.DOCUMENTS })
    expect(alternatesIn(await inOutage.text('/de/'))).toEqual([])
    const markup = await inOutage.text('/de/über/')
    expect([lineIn(markup), alternatesIn(markup), switcherIn(markup)]).toEqual([
      '/de/über/|10|Laden|',
      [],
      ['English /', 'Deutsch /de/über/', 'فارسی /fa/'],
    ])
  })
})

describe('the words of blocks and modules', () => {
  async function shown(settings, path) {
    const fields = {
      content: field.blocks({
        renderer: contentRenderer,
        blocks: [breadcrumb, embed, ...formBlocks],
      }),
    }
    const site = startSite({
      templates: [
        defineTemplate({ name: 'page', fields, render: (page) => page.fields.content.render() }),
      ],
      languages: { en: '/', 'de-AT': '/de/', fr: '/fr/' },
      modules: [forms({ to: 'a@site.test' })],
      settings,
    })
    const blocks = [
      block('breadcrumb'),
      block('embed', 0, { url: 'https://vimeo.com/1' }),
      block('form', 0, { name: 'A' }),
      block('form-input', 1, { question: 'B', required: true }),
    ]
    await site.import([
      ...['/', '/de/', '/fr/'].map((path) => ({ path })),
      ...['/x/', '/de/x/', '/fr/x/'].map((path) => ({ path, fields: { content: blocks } })),
    ])
    const response = await site.fetch(`${path}?form=i3-a`, {
      method: 'POST',
      body: new URLSearchParams(),
    })
    return (await response.text()).replace(/<[^>]*>/g, '|').replace(/[|\s*]*\|[|\s*]*/g, '|')
  }

  it('ship in German', async () => {
    expect(await shown({}, '/de/x/')).toBe(
      '|Startseite|/de/x/|Abspielen|Es wird von Vimeo geladen, das dabei Ihre IP-Adresse erfährt.|Es wurde noch nichts gesendet. Bitte prüfen Sie die markierten Felder.|B|Bitte füllen Sie dieses Feld aus.|Bitte leer lassen|Senden|',
    )
  })

  it.each([
    [{ fr: 'Lire' }, ['Play', 'Abspielen', 'Lire']],
    [{ en: 'Watch' }, ['Watch', 'Abspielen', 'Watch']],
    [{ de: 'Ansehen' }, ['Play', 'Ansehen', 'Play']],
    ['Go', ['Go', 'Go', 'Go']],
  ])('can be given as %j', async (button, expected) => {
    const words = []
    for (const path of ['/x/', '/de/x/', '/fr/x/'])
      words.push((await shown({ embed: { button } }, path)).split('|')[3])
    expect(words).toEqual(expected)
  })

  it("can replace a field's default too, and a language that the site lacks is warned of", async () => {
    const form = { button: { fr: 'Envoyer' } }
    expect(
      [
        await shown({ form }, '/fr/x/'),
        await shown({ form }, '/de/x/'),
        await shown({ form }, '/x/'),
      ].map((text) => text.split('|').at(-2)),
    ).toEqual(['Envoyer', 'Senden', 'Send'])
    const { warnings } = await startSite({
      ...example,
      settings: { embed: { button: { DE: '', de: '', fe: '' } } },
    }).call('GET', '/check/code')
    expect(warnings).toEqual(
      ['DE', 'fe'].map((code) => expect.stringContaining(`has a message for "${code}"`)),
    )
  })

  it('have a German default wherever they have an English one', async () => {
    const lacking = example.templates
      .flatMap(({ fields = {} }) => fields.content?.items ?? [])
      .flatMap(({ name, fields, settings }) =>
        Object.entries({ ...fields, ...settings }).map(([key, each]) => [`${name}.${key}`, each]),
      )
      .filter(
        ([, { type, settings }]) =>
          /^(text|markup)/.test(type) && settings.default && !settings.translations?.de,
      )
    expect(lacking).toEqual([])
  })
})
