import { env } from 'cloudflare:workers'
import {
  defineBlock,
  defineRenderer,
  defineTemplate,
  excerpt,
  field,
  head,
  headFields,
  html,
} from 'flexedge'
import {
  contentRenderer,
  image,
  include,
  map,
  markdown,
  pageList,
  sitemapEntry,
  sitemapRenderer,
  text,
} from 'flexedge/uikit'
import { describe, expect, it, vi } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { png, upload } from '../support/images.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { block, exampleSite, locs, startSite } from '../support/site.ts'

const gate = defineBlock({ name: 'gate', protected: true, render: () => 'GATE' })
const slow = defineBlock({ name: 'slow', render: async () => 'slow' })
const early = defineBlock({ name: 'early', load: (_block, ctx) => ctx.redirect('/elsewhere/') })
const late = defineBlock({ name: 'late', render: (_block, ctx) => ctx.notFound() })
const content = field.blocks({
  renderer: contentRenderer,
  blocks: [gate, early, late, image, include, map, markdown, pageList, slow, text],
})
const fields = { content, other: field.page(), ...headFields }
const templates = [
  defineTemplate({
    name: 'page',
    fields,
    render: (page, ctx) => html`${ctx.assets}${page.fields.content.render()}`,
  }),
  defineTemplate({ name: 'own', fields, render: (page) => excerpt(page).text }),
  defineTemplate({
    name: 'leaving',
    fields: {
      content: field.blocks({
        renderer: defineRenderer({ name: 'leaving', load: (_list, ctx) => ctx.redirect('/') }),
        blocks: [slow],
      }),
    },
  }),
  defineTemplate({
    name: 'forgetful',
    fields,
    render: ({ fields }) => fields.other.fields.content.render(),
  }),
  defineTemplate({
    name: 'list',
    load: async (page) => (await page.children()).load(),
    render: (_page, _ctx, pages) =>
      pages.map(excerpt).map(({ image, text }) => `${text}:${image?.alt ?? ''};`),
  }),
  defineTemplate({
    name: 'head',
    fields,
    render: (page, ctx) =>
      head(ctx, { siteName: 'Site', description: 'Default', jsonLd: { name: page.title } }),
  }),
  defineTemplate({
    name: 'sitemap',
    fields: { entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }) },
    render: ({ fields }) => fields.entries.render(),
  }),
]
const say = (words, depth = 0) => block('text', depth, { html: words })
const including = (page) => block('include', 0, { page })
const page = (path, content, more) => ({ path, fields: { content }, ...more })

async function start(pages) {
  const site = startSite({
    templates,
    roles: ['member'],
    visitor: () => ({ name: 'A member', roles: ['member'] }),
  })
  await site.import([{ path: '/' }, ...pages])
  return site
}

it('prints no assets for the blocks that a protected one withholds', async () => {
  const site = startSite({ templates })
  await site.import([page('/', [block('map')]), page('/a/', [block('gate'), block('map', 1)])])
  expect([await site.text('/'), await site.text('/a/')]).toEqual([
    expect.stringContaining('leaflet'),
    'GATE',
  ])
})

describe('load()', () => {
  it("brings a list's blocks in one round trip, for excerpts that follow each edit", async () => {
    const site = await start([{ path: '/list/', template: 'list' }])
    const { id, url } = await upload(site, await png(9, 9))
    await site.import([
      page('/list/a/', [
        block('gate'),
        say('<p>Secret</p>', 1),
        block('image', 1, { image: { id, alt: 'Secret' } }),
        say(
          '<h2>No</h2><p> </p><p>One<sup><a href="#n">1</a></sup><br>&amp; <b>two</b></p><p>Three</p>',
        ),
        block('image', 0, { image: { id, alt: 'Field' } }),
      ]),
      page('/list/b/', [block('markdown', 0, { source: `# No\n\n![Inline](${url}) Words` })]),
      page('/list/c/', [say('<p>Secret</p>')], { access: ['member'] }),
      page('/list/d/', [say('<p>First</p>'), say(`<p><img src="${url}" alt="Later"></p>`)]),
      ...Array.from({ length: 100 }, (_, n) => page(`/list/p${n}/`, [])),
    ])
    let listed
    const calls = await site.calls(async () => {
      listed = await site.text('/list/')
    })
    expect([listed, calls.length, await site.cacheStatus('/list/')]).toEqual([
      `One &amp; two:Field;Words:Inline;:;First:Later;${':;'.repeat(100)}`,
      3,
      'hit',
    ])
    await site.patch('/list/b/', { fields: { content: [say('<p>Edited</p>')] } })
    expect(await site.text('/list/')).toContain('Edited:;')
  })

  it('is not needed for the excerpt of the page itself, which has nothing protected for a member either', async () => {
    const site = await start([
      page('/a/', [block('gate'), say('<p>Secret</p>', 1), say('<p>Open</p>')], {
        template: 'own',
      }),
    ])
    expect(await site.text('/a/')).toBe('Open')
  })

  it('is named in the error of a template that forgets it', async () => {
    const site = await start([{ path: '/a/', template: 'forgetful', fields: { other: '/' } }])
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    expect([await site.status('/a/'), String(logged.mock.calls[0])]).toEqual([
      500,
      expect.stringContaining('await page.load()'),
    ])
  })
})

describe('the include block', () => {
  it('prints blocks at any depth, with their loads, assets and ids of their own', async () => {
    const site = await start([
      page('/a/', [say('<h2>Top</h2>'), including('/b/')]),
      page('/b/', [say('<h2>Top</h2><a href="#top">up</a>'), including('/c/')], { id: 50 }),
      page('/c/', [block('page-list', 0, { selector: 'path=/a/' }), block('slow'), block('map')], {
        status: 'hidden',
      }),
    ])
    expect(await site.text('/a/')).toMatch(
      /fx-map.*<h2 id="h-top">Top<\/h2><h2 id="h50-top">Top<\/h2><a href="#h50-top">up<\/a><ul.*href="\/a\/".*slow$/s,
    )
  })

  it('passes over a block that would redirect or answer 404 on its own page', async () => {
    const site = await start([
      page('/a/', [block('early'), block('late'), say('Rest')]),
      page('/c/', [block('slow')], { template: 'leaving' }),
      page('/b/', [including('/a/'), including('/c/')]),
    ])
    expect([
      await site.text('/b/'),
      await site.cacheStatus('/b/'),
      (await site.fetch('/a/')).status,
    ]).toEqual(['Rest', 'hit', 302])
  })

  it('prints nothing that is protected, restricted or unpublished, for a member too, and stays cached', async () => {
    const site = await start([
      page('/a/', ['/b/', '/club/c/', '/d/'].map(including)),
      page('/b/', [say('Open'), block('gate'), say('Secret', 1)]),
      { path: '/club/', access: ['member'] },
      page('/club/c/', [say('Secret')]),
      page('/d/', [say('Secret')], { status: 'unpublished' }),
    ])
    expect([await site.text('/a/'), await site.cacheStatus('/a/'), await site.text('/b/')]).toEqual(
      ['Open', 'hit', 'OpenGATESecret'],
    )
  })

  it('refuses a loop, within one import too, and ends one that was stored all the same', async () => {
    const site = await start([
      page('/a/', [say('A'), block('slow'), including('/b/')]),
      page('/b/', [say('B'), including('/c/')]),
      page('/c/', []),
    ])
    const closing = page('/c/', [say('C'), block('slow'), including('/a/')], {
      template: 'page',
      title: '',
    })
    const refusal = async (pages) =>
      (await (await site.api('POST', '/import', { pages })).json()).detail
    expect(await refusal([closing])).toMatch(/content.2.fields.page: .*would make a loop/)
    expect(
      await refusal(
        [
          ['/x/', '/y/'],
          ['/y/', '/x/'],
        ].map(([path, other]) => page(path, [including(other)], { template: 'page', title: '' })),
      ),
    ).toMatch(/loop/)
    await site.patch('/c/', { fields: { other: '/a/' } })

    await site.call('POST', '/import', { pages: [closing], lenient: true })
    await site.put('/d/', { fields: { content: [including('/b/'), including('/c/')] } })
    vi.spyOn(console, 'error').mockImplementation(() => {})
    expect([await site.text('/a/'), await site.text('/d/')]).toEqual([
      'AslowBCslow',
      'BCslowAslowCslowAslowB',
    ])
  })
})

it("refreshes all that shows an edited post or included page, in the example's CDN", async () => {
  skippingClock()
  const site = await exampleSite()
  const { visit } = behindCdn(site)
  const post = '/blog/turning-a-shade/'
  const paths = [
    '/blog/',
    '/blog/tag/light/',
    '/blog/archive/',
    '/blog/feed.xml',
    post,
    '/blog/a-table-that-comes-apart/',
    '/about/',
  ]
  const showing = async (words) => {
    const visits = await Promise.all(paths.map(visit))
    return paths.filter((_, index) => visits[index].body.includes(words))
  }
  await showing('')
  expect((await Promise.all(paths.map(visit))).every(({ hit }) => hit)).toBe(true)
  const { fields } = await site.read(post)
  await site.patch(post, { fields: { content: [say('<p>New words</p>'), ...fields.content] } })
  expect(await showing('New words')).toEqual(['/blog/', '/blog/tag/light/', '/blog/feed.xml', post])
  await site.patch(post, { title: 'New title' })
  expect(await showing('New title')).toEqual(paths.slice(0, 5))
  await site.patch('/blog-note/', { fields: { content: [say('New note')] } })
  expect([await showing('New note'), (await visit('/about/')).hit]).toEqual([
    paths.slice(3, 6),
    true,
  ])
  expect(await env.DB.prepare('SELECT count(*) AS count FROM outbox').first('count')).toBe(0)
})

describe('head()', () => {
  it("keeps editors' text as text, in tags and in JSON-LD", async () => {
    const title = '</title></script><!--"A" & B'
    const site = await start([{ path: '/a/', template: 'head', title }])
    const markup = await site.text('/a/')
    const [, json] = /ld\+json">([^<]*)<\/script>$/.exec(markup)
    expect(JSON.parse(json)).toEqual({ '@context': 'https://schema.org', name: title })
    expect(markup).toContain(
      '<title>&lt;/title&gt;&lt;/script&gt;&lt;!--&quot;A&quot; &amp; B · Site</title>\n<link rel="canonical" href="https://site.test/a/">\n<meta name="description" content="Default">',
    )
    expect(markup).not.toMatch(/robots|og:image/)
  })

  it('keeps the query in the canonical link of a later page that is not for search engines', async () => {
    const results = defineTemplate({
      name: 'results',
      query: ['q'],
      paginated: true,
      render: (_page, ctx) => head(ctx, { noindex: true }),
    })
    const site = startSite({ templates: [results] })
    await site.import([{ path: '/', template: 'results' }])
    const canonical = async (url) => /"canonical" href="(.*?)"/.exec(await site.text(url))[1]
    expect([await canonical('/?q=oak'), await canonical('/page2?q=oak&x=1')]).toEqual([
      'https://site.test/',
      'https://site.test/page2?q=oak',
    ])
  })

  it('takes its fields first, and a page with noindex leaves the sitemap', async () => {
    const site = await start([
      { path: '/a/', template: 'head' },
      { path: '/a/b/' },
      {
        path: '/map/',
        template: 'sitemap',
        status: 'hidden',
        fields: { entries: [block('sitemap-entry', 0, { page: '/a/', descendants: true })] },
      },
    ])
    expect(locs(await site.text('/map/')).length).toBe(2)
    const socialImage = await upload(site, await png(1300, 700))
    await site.patch('/a/', {
      fields: { seoTitle: 'Own', description: 'Two\nlines', noindex: true, socialImage },
    })
    expect(await site.text('/a/')).toMatch(
      /<title>Own · Site.*content="Two lines".*"robots" content="noindex".*"og:image" content="https:\/\/site.test\/media\/[^"]*\/1200x630-/s,
    )
    expect(locs(await site.text('/map/'))).toEqual(['https://site.test/a/b/'])
  })
})
