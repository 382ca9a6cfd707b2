import { env } from 'cloudflare:workers'
import { stemmer as french } from '@orama/stemmers/french'
import { stemmer as russian } from '@orama/stemmers/russian'
import fc from 'fast-check'
import { asciiNames } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { nameFrom } from '../../src/core/url/name-from.ts'
import { isName, keyOf } from '../../src/core/url/path.ts'
import { settle } from '../support/background.ts'
import { polyglot } from '../support/languages.ts'
import { block, exampleSite } from '../support/site.ts'

describe('a name', () => {
  it.each([
    ['İzmir', 'en', 'izmir'],
    ['I\u0307zmir', 'en', 'izmir'],
    ['IŞIK İzmir', 'tr', 'ışık-izmir'],
    ["L'atelier d’été", 'fr', 'l-atelier-d-été'],
    ['Ìtaka Jį', 'lt', 'ìtaka-jį'],
    ['Donau\u00addampf\u200bschiff', 'de', 'donaudampfschiff'],
    ['Auf\u200clage \u202eeins\ufeff\u2060', 'de', 'auflage-eins'],
    ['\u3164', 'ko', 'page'],
    ['Acme™ ℹ️ 1️⃣ ©2026', 'en', 'acme-1-2026'],
    ['Family 👨‍👩‍👧 trip', 'en', 'family-trip'],
    ['1½ cups', 'en', '1-1-2-cups'],
    ['Rock´n`roll in Hawaiʻi', 'en', 'rocknroll-in-hawaii'],
    ['葛\u{e0100}城', 'ja', '葛城'],
    ['می\u200cخواهم \u200cبروم\u200c', 'fa', 'می\u200cخواهم-بروم'],
    ['مـــرحبا', 'ar', 'مرحبا'],
    ['ශ්\u200dරී ලංකා', 'si', 'ශ්\u200dරී-ලංකා'],
    ['র\u200d্যাব', 'bn', 'র\u200d্যাব'],
    ['അവന്\u200d', 'ml', 'അവന്\u200d'],
  ])('for %s in %s is %s', (title, language, name) => expect(nameFrom(title, language)).toBe(name))

  it('is always valid, its own key, its own name, and free of what nobody can see', () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 2 }),
      fc.constantFrom(...'İaж \u200c\u200d\u00ad\u0301\ufe0f.-می्™'),
    )
    fc.assert(
      fc.property(fc.array(piece), fc.constantFrom('en', 'tr', 'lt'), (pieces, language) => {
        const name = nameFrom(pieces.join(''), language)
        expect([
          isName(name),
          keyOf(name),
          nameFrom(name, language),
          /[\p{DI}--\p{Join_C}]|^\p{Join_C}|[a-z\-]\p{Join_C}/v.test(name),
        ]).toEqual([true, `/${name}/`, name, false])
      }),
      { seed: 14, numRuns: 3000 },
    )
  })

  it("is ASCII where the site asks, by its branch's language, while existing pages keep theirs", async () => {
    const languages = { en: '/', de: '/de/', da: '/da/', fi: '/fi/', uk: '/uk/', ja: '/ja/' }
    const site = polyglot({ languages, pageNames: asciiNames })
    await site.import(
      [...Object.values(languages), '/de/für/', '/i\u0307zmir/'].map((path) => ({ path })),
    )
    const made = []
    for (const [parent, title] of [
      ['/de/', 'Für Bücher'],
      ['/', 'Für Bücher'],
      ['/da/', 'Smørrebrød på Ærø'],
      ['/fi/', 'Hyvää yötä'],
      ['/uk/', 'Львів'],
      ['/ja/', '東京 2026'],
    ])
      made.push((await site.call('POST', '/pages', { parent, title, template: 'page' })).path)
    expect(made).toEqual([
      '/de/fuer-buecher/',
      '/fur-bucher/',
      '/da/smoerrebroed-paa-aeroe/',
      '/fi/hyvaa-yota/',
      '/uk/lviv/',
      '/ja/2026/',
    ])
    expect([
      await site.status('/de/für/'),
      await site.status('/İzmir/'),
      await site.status('/i\u0307zmir/'),
      await site.call('GET', '/name?title=Größe&parent=/de/'),
    ]).toEqual([200, 301, 200, { name: 'groesse' }])
  })

  it("leaves headings' ids as links have them", async () => {
    const site = await exampleSite()
    await site.put('/x/', {
      fields: { content: [block('text', 0, { html: '<h2>Donau\u00addampf™</h2>' })] },
    })
    expect(await site.text('/x/')).toContain('id="h-donau-dampftm"')
  })
})

describe('search', () => {
  async function siteWith(texts, options = { languages: undefined }) {
    const site = polyglot(options)
    await site.import([
      { path: '/' },
      ...texts.map((page, index) => ({
        path: `/p${index}/`,
        title: '',
        ...(page.fields || page.title ? page : { fields: { body: page } }),
      })),
    ])
    return site
  }
  const found = (site, typed, part = 'excerpt', from = '/') =>
    site.inside(from, async (_page, ctx) =>
      (await ctx.search(typed)).hits.map((hit) =>
        String(hit[part])
          .replace(/<\/?mark>/g, '*')
          .replaceAll('&#39;', "'"),
      ),
    )

  it.each([
    ["Ask O'Brien", 'obrien', "Ask *O'Brien*"],
    ['Ask O’Brien’s son', 'obrien', 'Ask *O’Brien’s* son'],
    ['Ask OBrien', "o'brien", 'Ask *OBrien*'],
    ["Ask O'Brien", 'brien', "Ask O'*Brien*"],
    ['Free Wi-Fi', 'wifi', 'Free *Wi-Fi*'],
    ['Free Wi\u2011Fi', 'wi fi', 'Free *Wi*\u2011*Fi*'],
    ['Free WiFi', 'Wi-Fi', 'Free *WiFi*'],
    ['Free WiFi here', '"free wi-fi here"', '*Free WiFi here*'],
    ['Ein Heim-Wi-Fi-Netz', 'wifi', 'Ein Heim-*Wi-Fi-Netz*'],
    ['The U.S.A. and Node.js', 'usa nodejs', 'The *U.S.A*. and *Node.js*'],
    ['COVID-19', 'covid19', '*COVID-19*'],
    ['Donau\u00addampf\u2060er', 'donaudampfer', '*Donau\u00addampf\u2060er*'],
    ['كتاب علي', 'کتاب علی', '*كتاب* *علي*'],
    ['کیک', 'كيك', '*کیک*'],
    ['سال ۱۴۰۳', '١٤٠٣', 'سال *۱۴۰۳*'],
    ['عام ٢٠٢٦ और २५', '2026 25', 'عام *٢٠٢٦* और *२५*'],
    ['مَدْرَسَة أحمـد', 'مدرسه احمد', '*مَدْرَسَة* *أحمـد*'],
    ['می\u200cخواهم', 'میخواهم', '*می\u200cخواهم*'],
    ['میخواهم', 'می\u200cخواهم', '*میخواهم*'],
    ['می خواهم', 'می\u200cخواهم', '*می خواهم*'],
    ['שָׁלוֹם', 'שלום', '*שָׁלוֹם*'],
    ['Learn C++17, or C#.', 'c++ c#', 'Learn *C++*17, or *C#*.'],
    ['Notepad++', 'notepad', '*Notepad*++'],
  ])('finds %s by %s', async (text, typed, excerpt) => {
    expect(await found(await siteWith([text]), typed)).toEqual([excerpt])
  })

  it.each([
    ['Vitamin C', 'C++'],
    ['Vitamin C and C++', 'C#'],
    ['C++', 'C'],
    ['3.5 or 3-5', '35'],
    ['wi, fi', 'wifi'],
    ['Wi-Fi and an e-mail', '"wifi email"'],
    ['gimlet', 'gimlets'],
  ])('does not find %s by %s, without a language', async (text, typed) => {
    expect(await found(await siteWith([text]), typed)).toEqual([])
  })

  it('folds the same in selectors', async () => {
    const site = await siteWith([{ title: 'C++ ۱' }, { title: 'Vitamin C' }, { title: 'علي' }])
    const titles = async (selector) =>
      (await site.call('GET', `/pages?${new URLSearchParams({ selector })}`)).pages.map(
        ({ title }) => title,
      )
    expect([await titles('title~=c++ 1'), await titles('title=علی')]).toEqual([['C++ ۱'], ['علي']])
  })

  it('finds other forms with a language declared, and exact matches first', async () => {
    const site = await siteWith(
      [
        { title: 'A gimlet' },
        'gimlet '.repeat(9).trim(),
        `Two gimlets ${'and '.repeat(20)}more`,
        'An e-mail',
      ],
      { languages: { en: '/' } },
    )
    expect([
      await found(site, 'gimlets', 'url'),
      await found(site, 'gimlet', 'url'),
      await found(site, '"gimlets"', 'url'),
    ]).toEqual([['/p2/', '/p0/', '/p1/'], ['/p0/', '/p1/', '/p2/'], ['/p2/']])
    expect([await found(site, 'gimlets', 'title'), await found(site, 'emails')]).toEqual([
      ['', 'A *gimlet*', ''],
      ['An *e-mail*'],
    ])
  })

  it('puts a whole word before one that only begins so', async () => {
    const site = await siteWith(['lamps '.repeat(9), `lamp ${'and '.repeat(20)}`], {
      languages: { en: '/' },
    })
    expect(await found(site, 'lamp', 'url')).toEqual(['/p1/', '/p0/'])
  })

  it.each([
    ['de', 'Ein Buch', 'Bücher'],
    ['fr', 'Un cheval', 'chevaux'],
    ['ru', 'Новый дом', 'новая'],
    ['fr', 'Un éclair', "l'éclair"],
    ['fr', "L'atelier", 'd’ateliers'],
  ])("stems %s, by the built-in stemmer or the site's", async (code, text, typed) => {
    const site = await siteWith([text], {
      languages: { [code]: '/' },
      stemmers: { fr: french, ru: russian },
    })
    expect(await found(site, typed, 'url')).toEqual(['/p0/'])
  })

  it('does not tell by its order what a restricted page says', async () => {
    const secret = (body) => ({ title: 'A gimlet', access: ['member'], fields: { body } })
    const site = await siteWith([secret('nothing'), secret('gimlets')], { languages: { en: '/' } })
    expect(await found(site, 'gimlets', 'url')).toEqual(['/p0/', '/p1/'])
  })

  it('rebuilds by itself once a language is declared, a page changes language, or the index is from older rules', async () => {
    await siteWith(['A gimlet and Wi-Fi', 'Ein Buch'])
    const site = polyglot()
    const rebuilt = async (isolate) => {
      await isolate.text('/')
      await settle()
    }
    await rebuilt(site)
    expect(await found(site, 'gimlets', 'url')).toEqual(['/p0/'])

    await site.import([{ path: '/de/' }, { path: '/p1/a/', fields: { body: 'Ein Haus' } }])
    await site.call('POST', '/move', { from: '/p1/', to: '/de/buch/' })
    expect(await found(site, 'Häuser', 'url', '/de/')).toEqual(['/de/buch/a/'])
    expect([await found(site, 'Bücher', 'url', '/de/'), await found(site, 'Buch', 'url')]).toEqual([
      ['/de/buch/'],
      [],
    ])

    await env.DB.batch(
      [
        "UPDATE shapes SET shape = 'old'",
        "UPDATE indexed SET shape = 'old'",
        'UPDATE texts SET digest = NULL',
        "UPDATE search SET title = '', body = 'a gimlet and wi fi'",
        "UPDATE terms SET words = ' old ' WHERE field = 'body'",
      ].map((text) => env.DB.prepare(text)),
    )
    const later = polyglot()
    await rebuilt(later)
    expect([
      await found(later, 'wifi', 'url'),
      (await later.call('GET', '/pages?selector=body~=gimlet')).total,
    ]).toEqual([['/p0/'], 1])
  })
})
