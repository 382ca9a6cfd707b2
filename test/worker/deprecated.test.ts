// The names of earlier releases. Those releases' whole sites run in test/cli/release-1 and release-2.
import * as flexedge from 'flexedge'
import {
  defineBlock,
  defineItem,
  defineRenderer,
  defineTemplate,
  field,
  HttpError,
  html,
  TextIndex,
} from 'flexedge'
import * as core from 'flexedge/core'
import * as importing from 'flexedge/import'
import * as module from 'flexedge/module'
import * as forms from 'flexedge/modules/forms'
import * as members from 'flexedge/modules/members'
import * as sync from 'flexedge/modules/sync'
import * as plugins from 'flexedge/plugins'
import { renderBlocks } from 'flexedge/testing'
import * as uikit from 'flexedge/uikit'
import { expect, it } from 'vitest'
import { MediaFile } from '../../src/core/media/file.ts'
import { Site } from '../../src/core/schema/site.ts'
import { moduleSite } from '../support/modules.ts'
import { COURSE, paidSite, paidTemplate } from '../support/paid-site.ts'
import { block, blocksSite, copiesInKv, startSite } from '../support/site.ts'

const { card, contentRenderer, text } = uikit

it('has each old export, which is the new one', () => {
  const pairs = [
    [flexedge, { defineItem: 'defineBlock', teaser: 'excerpt', among: 'inArray' }],
    [field, { flex: 'blocks', markup: 'richText', markupLine: 'richTextLine' }],
    [importing, { readFacts: 'readMetadata', roleOf: 'fileKind', Unreadable: 'ParseError' }],
    [forms, { formItems: 'formBlocks' }],
    [members, { accountItem: 'accountBlock' }],
  ].flatMap(([exports, names]) =>
    Object.entries(names).map((pair) => pair.map((name) => exports[name])),
  )
  const tools = ({ action, coreTables, defineModule, route, screen }) => [
    action,
    coreTables,
    defineModule,
    route,
    screen,
  ]
  const moved = tools(flexedge).map((old, index) => [old, tools(module)[index]])
  for (const [old, current] of [
    ...pairs,
    ...moved,
    [plugins.card, card],
    [core.defineTemplate, defineTemplate],
    [flexedge.githubSync, sync.githubSync],
  ])
    expect(old ?? 'missing').toBe(current)
})

it('has each old member', () => {
  const issues = [{ path: 'a', message: 'b' }]
  const file = new MediaFile(`${'0'.repeat(32)}-9.pdf`, 'a')
  expect([
    new HttpError(422, '', issues).faults,
    { ...file }.ending,
    card.head,
    card.textindex,
  ]).toEqual([issues, 'pdf', card.summary, card.searchText])
})

const siteOf = (names) => {
  const { blocks, head, isProtected, searchText, isPersonalised, paywall, isPublic } = names
  const note = defineBlock({
    name: 'note',
    fields: { a: field.text() },
    [head]: '{a}',
    [isProtected]: true,
    [searchText]() {},
  })
  const presets = [{ title: 'One', [blocks]: [{ type: 'note' }] }]
  const fields = {
    lead: field.text({ [isPublic]: true }),
    content: field.blocks({ [blocks]: [note], presets }),
  }
  return {
    roles: ['member'],
    templates: [
      defineTemplate({
        name: 'page',
        fields,
        [isPersonalised]: true,
        [paywall]: (page) => `${page.fields.lead} ${page.served}`,
        render: () => '',
      }),
    ],
  }
}

it('makes the same site of the old keys as of the new, so that changing them reindexes nothing', async () => {
  const old = siteOf({
    blocks: 'items',
    head: 'head',
    isProtected: 'private',
    searchText: 'textindex',
    isPersonalised: 'private',
    paywall: 'teaser',
    isPublic: 'teaser',
  })
  const current = siteOf({
    blocks: 'blocks',
    head: 'summary',
    isProtected: 'protected',
    searchText: 'searchText',
    isPersonalised: 'personalised',
    paywall: 'paywall',
    isPublic: 'public',
  })
  expect(new Site(old).schemaHashOf('page')).toBe(new Site(current).schemaHashOf('page'))
  const site = startSite(old)
  const schema = await site.call('GET', '/schema')
  expect(schema).toEqual(await startSite(current).call('GET', '/schema'))
  expect(schema.templates[0].fields).toMatchObject([
    { teaser: true },
    {
      type: 'flex',
      items: [{ head: '{a}', private: true }],
      presets: [{ items: [{ type: 'note' }] }],
    },
  ])
  await site.put('/', { access: ['member'], fields: { lead: 'Lead' } })
  expect([await site.text('/'), await copiesInKv()]).toEqual([
    'Lead true',
    expect.not.stringContaining('Lead'),
  ])
  expect((await site.call('GET', '/check/code')).warnings).toEqual([])
})

it.each([
  ['defineItem', () => defineItem({ ...card, private: true })],
  [
    'a new key after an old one',
    () => defineBlock({ ...card.with({}), ...{ private: false }, protected: true }),
  ],
  ['both in with', () => card.with({ protected: false }).with({ private: false, protected: true })],
  ['a spread alone', () => ({ ...card, private: true })],
  ['with', () => card.with({ private: true })],
  ['a later assignment', () => Object.assign(card.with({}), { private: true })],
  [
    'a new key over an old one',
    () => defineBlock({ ...defineItem({ ...card, private: false }), protected: true }),
  ],
])(
  'keeps the children of a block from strangers that is made private by %s',
  async (_how, make) => {
    const site = blocksSite({ renderer: contentRenderer, blocks: [make(), text] })
    expect(
      await site.show([block('card'), block('text', 1, { html: '<p>Secret</p>' })]),
    ).not.toContain('Secret')
    expect(await copiesInKv()).not.toContain('Secret')
  },
)

it.each([
  [{ personalised: true, private: false }],
  [{ private: true, personalised: false, paywall: true }],
])('keeps a page out of the caches whose template has %j', async (keys) => {
  const site = startSite({
    roles: ['member'],
    templates: [defineTemplate({ name: 'page', ...keys, render: () => '' })],
  })
  await site.import([{ path: '/' }, { path: '/a/', access: ['member'] }])
  expect([(await site.fetch('/')).headers.get('Cache-Control'), await site.status('/a/')]).toEqual([
    expect.stringContaining('no-store'),
    403,
  ])
})

it('keeps a field private where either spelling says so', () => {
  const isPublic = (own, override) =>
    new Site({
      fields: { lead: field.text(own) },
      templates: [
        defineTemplate({
          name: 'page',
          fields: { lead: field.site({ type: 'text', ...override }) },
        }),
      ],
    }).schemaHashOf('page') !==
    new Site({
      templates: [
        defineTemplate({ name: 'page', fields: { lead: field.text({ public: false }) } }),
      ],
    }).schemaHashOf('page')
  expect([
    isPublic({ teaser: true }, { public: false }),
    isPublic({ public: true }, { teaser: false }),
    isPublic({ teaser: true }, {}),
  ]).toEqual([false, false, true])
})

it("still invokes a block's own methods whose names are now taken, and lets old keys win in a spread", async () => {
  const own = defineItem({
    name: 'own',
    head: 'Row',
    summary: () => 'A',
    searchText: () => 'B',
    textindex: (_block, index) => index.add('C'),
  })
  const tile = defineItem({ ...card, name: 'tile', head: 'Tile', textindex: undefined })
  const report = defineBlock({
    name: 'report',
    render(_block, { page }) {
      const { content } = page.fields
      return [
        [...content].map(({ head }) => head.text),
        content.invoke('summary'),
        content.invoke('textindex', new TextIndex()).text(),
      ].join('|')
    },
  })
  expect(
    await renderBlocks([{ type: report }, { type: own }, { type: tile, fields: { title: 'D' } }]),
  ).toMatch(/^report,Row,Tile\|A\|C</)
})

it("calls a renderer's old hooks", async () => {
  const seen = []
  const renderer = defineRenderer({
    name: 'old',
    setup: () => ({
      beforeItem: () => seen.push('before'),
      afterItem: (outcome) => seen.push(outcome),
    }),
  })
  await renderBlocks([{ type: defineItem({ name: 'a', render: () => html`<hr>` }) }], { renderer })
  expect(seen).toEqual(['before', 'printed'])
})

it('leaves a private module out of an ordinary backup', async () => {
  const migrations = (name) => [[`CREATE TABLE ${name} (a)`]]
  const site = moduleSite(
    [
      { name: 'old', private: true },
      { name: 'new', excludeFromExport: true },
      { name: 'open' },
    ].map((each) => ({ ...each, migrations: migrations(`${each.name}_rows`) })),
  )
  const listed = JSON.stringify(await site.call('GET', '/backup/modules'))
  expect(listed.match(/(?<="name":")\w+(?=")|(?<="isPrivate":)\w+/g).join(' ')).toMatch(
    /^(?=.*old true)(?=.*new true)(?=.*open false)/,
  )
})

it("still invokes a block's own searchText, beside its textindex", async () => {
  const own = defineItem({
    name: 'own',
    searchText: () => 'Own',
    textindex: (_block, index) => index.add('Indexed'),
  })
  const report = defineBlock({
    name: 'report',
    render: (_block, { page }) => page.fields.content.invoke('searchText'),
  })
  expect(await renderBlocks([{ type: report }, { type: own }])).toBe('Own')
})

it("takes the members module's messages from words, and has a product's standing", async () => {
  const account = members.accountItem(({ products, parts }) => [
    products.map(({ standing, status }) => `(${standing} ${status})`),
    parts.signIn,
  ])
  const site = await paidSite({
    options: { words: { accessSubject: 'Yours: {products}' } },
    definition: { templates: [paidTemplate(account)] },
  })
  await site.sell('a@site.test', [COURSE])
  expect(site.mailsTo('a@site.test')).toMatchObject([{ subject: 'Yours: The course' }])
  const browser = await site.signIn('a@site.test')
  expect((await browser.get('/account/')).text).toContain('(bought bought)')
})

it("takes a file tree's metadata from facts", () => {
  const facts = new Map([['intro.md', { slug: 'start' }]])
  expect(new importing.FileTree(['intro.md'], '/docs/', { facts }).files.get('/docs/start/')).toBe(
    'intro.md',
  )
})
