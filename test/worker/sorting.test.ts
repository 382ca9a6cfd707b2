import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { sortKey } from '../../src/core/selector/sort-key.ts'
import { settle } from '../support/background.ts'
import { polyglot } from '../support/languages.ts'
import { addChildren } from '../support/site.ts'

const LATIN = 'a b c d e f g h i j k l m n o p q r s t u v w x y z'
const CYRILLIC = 'а б в г д е ж з и й к л м н о п р с т у ф х ц ч ш щ ь ю я'
const ARABIC = 'ا آ ب ت ث ج ح خ د ذ ر ز س ش ص ض ط ظ ع غ ف ق ل م ن ه و'
const ALPHABETS = {
  en: `${LATIN} é ñ æ ø`,
  de: `${LATIN} ä ö ü ß`,
  fr: `${LATIN} à â ç é è ê ë î ô œ ù û`,
  es: `${LATIN} á é í ñ ó ú ü ll`,
  da: `${LATIN} æ ø å aa é ü`,
  sv: `${LATIN} å ä ö é ü`,
  fi: `${LATIN} å ä ö š ž`,
  et: `${LATIN} š ž õ ä ö ü`,
  lt: `${LATIN} ą č ę ė į š ų ū ž`,
  pl: `${LATIN} ą ć ę ł ń ó ś ź ż`,
  cs: `${LATIN} á č ď é ě ch í ň ó ř š ť ú ů ý ž`,
  hr: `${LATIN} č ć dž đ lj nj š ž`,
  hu: `${LATIN} á cs dz dzs é gy í ly ny ó ö ő sz ssz ty ú ü ű zs`,
  tr: `${LATIN} ç ğ ı ö ş ü â`,
  vi: `${LATIN} ă â đ ê ô ơ ư ấ ặ ệ ở ừ`,
  uk: `${CYRILLIC} ґ є і ї a z`,
  ru: `${CYRILLIC} ё ъ ы э a z`,
  el: 'α ά β γ δ ε έ ζ η θ ι ί ϊ κ λ μ ν ξ ο π ρ σ ς τ υ φ χ ψ ω ώ a',
  ar: `${ARABIC} ء أ إ ك ي ة ى ١ ٢`,
  fa: `${ARABIC} پ چ ژ ک گ ی ۱ ۲`,
  he: 'א ב ג ד ה ו ז ח ט י כ ך ל מ ם נ ן ס ע פ ף צ ץ ק ר ש ת',
  ko: '가 각 나 다 라 마 하 힣',
}

function titlesIn(code) {
  const letter = fc.constantFrom(...ALPHABETS[code].split(' '))
  const other = fc.constantFrom(' ', '-', "'", ', ', '.', ' (', '&', '2', '9', '10', '007')
  return (
    fc
      .tuple(
        letter,
        fc.array(fc.oneof({ weight: 6, arbitrary: letter }, { weight: 1, arbitrary: other }), {
          maxLength: 5,
        }),
        fc.boolean(),
      )
      .map(
        ([first, rest, isCapital]) =>
          (isCapital ? [...first].with(0, first[0].toLocaleUpperCase(code)).join('') : first) +
          rest.join('').trimEnd(),
      )
      // The two known differences: the collator finds the Danish aa in "aå", and splits a number where its script changes.
      .filter((title) => !/aå|\d[\p{Nd}--\d]|[\p{Nd}--\d]\d/iv.test(title))
  )
}

/** The neighbours that the collator has the other way round. */
function outOfOrder(titles, code) {
  const { compare } = new Intl.Collator(code, { numeric: true, sensitivity: 'base' })
  return titles
    .slice(1)
    .flatMap((title, index) =>
      compare(titles[index], title) > 0 ? `${titles[index]} > ${title}` : [],
    )
}

async function siteWith(code, titles) {
  const site = polyglot({ languages: code && { [code]: '/' } })
  await site.import([
    { path: '/', template: 'plain' },
    ...titles.map((title, index) => ({ path: `/p${index}/`, title, fields: { lead: title } })),
  ])
  return site
}

/** From the index, without it, and in memory, which must agree. */
async function sorted(site, sort = 'title') {
  const [indexed, ...others] = await site.inside('/', async (page, ctx) =>
    [
      await ctx.find(`template=page, sort=${sort}, limit=999`),
      await page.children(`sort=${sort}`),
      (await page.children()).find(`sort=${sort}`),
    ].map((pages) => pages.map(({ title }) => title)),
  )
  expect(others).toEqual([indexed, indexed])
  return indexed
}

it.each(Object.keys(ALPHABETS))(
  'sorts words of "%s" as Intl.Collator does, in the database and in memory',
  async (code) => {
    expect(Intl.Collator.supportedLocalesOf(code)).toEqual([code])
    const titles = fc.sample(titlesIn(code), { numRuns: 4000, seed: 14 })
    const keys = titles.map((title) => [
      new TextEncoder().encode(sortKey(title, code)).toHex(),
      title,
    ])
    expect(
      outOfOrder(
        keys.sort(([a], [b]) => (a < b ? -1 : Number(a > b))).map(([, title]) => title),
        code,
      ).slice(0, 5),
    ).toEqual([])

    const stored = await sorted(await siteWith(code, titles.slice(0, 120)))
    expect([stored.length, outOfOrder(stored, code)]).toEqual([120, []])
  },
)

it.each([
  [
    'en',
    [
      '',
      '2',
      'Apple',
      '“Banana”',
      'Banana split',
      'Part 2',
      'Part 10',
      'resume',
      'résumé',
      'resumes',
      "'Tis",
    ],
  ],
  ['es', ['Nube', 'Ñandú', '¿Qué?', '«Zorro»']],
  ['da', ['Abe', 'Zebra', 'Æble', 'Ørn', 'Aarhus']],
  ['de', ['Abend', 'Äpfel', '„Birne“', 'Zebra']],
  ['uk', ['Гора', 'Ґанок', 'Дім', 'Іван', 'Їжак', 'Яблуко', 'Apple']],
])('has the order of "%s", by title and by field, both ways', async (code, titles) => {
  const site = await siteWith(code, titles.toReversed())
  expect([await sorted(site), await sorted(site, '-lead')]).toEqual([titles, titles.toReversed()])
})

it('sorts by code point on a site that declares no language', async () => {
  expect(await sorted(await siteWith(undefined, ['Part 2', 'Part 10', 'Ørn', 'Zebra']))).toEqual([
    'Ørn',
    'Part 10',
    'Part 2',
    'Zebra',
  ])
})

it("sorts a list of several languages, each title by its own page's", async () => {
  const site = polyglot({ languages: { en: '/', da: '/da/' } })
  await site.import(
    Object.entries({
      '/': 'Middle',
      '/a/': 'Ørn',
      '/b/': 'Zebra',
      '/da/': 'Ørn ',
      '/da/a/': 'Nat',
    }).map(([path, title]) => ({ path, title })),
  )
  expect(
    (await site.call('GET', '/pages?selector=sort=title')).pages.map(({ path }) => path),
  ).toEqual(['/', '/da/a/', '/a/', '/b/', '/da/'])
})

it('loses no page from a list while the index is rebuilt for a new language', async () => {
  await siteWith(undefined, ['Part 10', 'Part 2'])
  const site = polyglot({ languages: { en: '/' } })
  const titles = async () =>
    (
      await (await site.api('GET', '/pages?selector=template=page,sort=title,limit=5')).json()
    ).pages.map(({ title }) => title)
  expect(await titles()).toEqual(['Part 10', 'Part 2'])
  await env.DB.batch(
    [
      "DELETE FROM shapes WHERE template = 'page'",
      "INSERT INTO outbox SELECT 'index', id, 0 FROM pages",
    ].map((text) => env.DB.prepare(text)),
  )
  expect(await titles()).toEqual(['Part 10', 'Part 2'])
  await site.cron()
  await settle()
  expect(await titles()).toEqual(['Part 2', 'Part 10'])
})

it('does not sort a restricted page by a secret field', async () => {
  const site = await siteWith('en', ['B', 'A'])
  await site.import([
    { path: '/secret/', title: 'Z', access: ['member'], fields: { link: '/z' } },
    { path: '/p0/', title: 'B', fields: { link: '/b' } },
    { path: '/p1/', title: 'A', fields: { link: '/a' } },
  ])
  expect(await sorted(site, 'link')).toEqual(['Z', 'A', 'B'])
})

it('reads few rows for the first of 20,000 pages, and for a translated page among them', async () => {
  const site = polyglot()
  await site.import([{ path: '/' }, { path: '/de/', translationOf: '/' }])
  await addChildren('/de/', 20_000)
  await env.DB.prepare(
    "INSERT INTO terms SELECT id, 'title in order', template, 1, lower(title), NULL FROM pages WHERE key GLOB '/de/p*'",
  ).run()
  const calls = await site.calls(() =>
    site.inside('/de/', (_page, ctx) =>
      ctx.find('template=page, language=de, sort=title, limit=10'),
    ),
  )
  expect(Math.max(...calls.map(({ rowsRead }) => rowsRead))).toBeLessThan(400)
})
