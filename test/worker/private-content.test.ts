import { env } from 'cloudflare:workers'
import { defineBlock, field, html, TextIndex } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { club, gate, paragraph, startClub } from '../support/club.ts'
import { png, upload } from '../support/images.ts'
import { block, copiesInKv, failing } from '../support/site.ts'

const content = [
  paragraph('before'),
  block('gate'),
  paragraph('swordfish', 1),
  block('card', 2, { link: '/' }),
  paragraph('after'),
]
const PAID = [{ path: '/paid/', title: 'Paid', fields: { content } }]
const WITHOUT = 'Paid||||<p>before</p><p>after</p>|'

const textAs = async (site, roles, path = '/paid/') => (await site.as(roles, path)).text()
const referrersOfHome = (site) =>
  site.inside(async (page) => (await page.parent.references('template=page')).implode(' ', 'path'))

describe('the blocks under a protected block', () => {
  it('are printed for a visitor who is known, and not for a stranger', async () => {
    const site = await club(PAID)
    expect(await textAs(site, '')).toContain('swordfish')
    expect(await site.text('/paid/')).toBe(WITHOUT)
  })

  it('are not in search or KV, and are not known to reference a page', async () => {
    const site = await club(PAID)
    expect([
      await site.search('swordfish'),
      await site.search('after'),
      await referrersOfHome(site),
    ]).toEqual(['0', '1 /paid/(before <mark>after</mark>)', ''])
    expect(await copiesInKv()).toMatch(/before.*after/)
    expect(await copiesInKv()).not.toContain('swordfish')
  })

  const fail = () => JSON.parse('!')
  it.each([
    ['its load throws', { load: fail }],
    ['its render throws', { render: fail }],
    ['its render rejects', { render: async () => fail() }],
    ['its upgrade throws', { version: 2, upgrade: fail }],
    ['showsChildren throws', { showsChildren: fail }],
    ['showsChildren says no', { showsChildren: () => false }],
    ['showsChildren returns a promise', { showsChildren: async () => false }],
  ])('are not printed where %s', async (_name, keys) => {
    await club(PAID)
    const site = startClub({ blocks: [defineBlock({ ...gate, ...keys })] })
    expect(await textAs(site, 'member')).toBe(WITHOUT)
  })

  it('need each protected block above them, and load only once they are admitted', async () => {
    const loaded = []
    const role = (name) =>
      defineBlock({
        name,
        protected: true,
        load: (_block, ctx) => loaded.push(name) && ctx.visitor.roles,
        showsChildren: (_block, _ctx, roles) => roles.includes(name),
      })
    const nested = [
      block('member'),
      paragraph('one', 1),
      block('gold', 1),
      paragraph('two', 2),
      paragraph('three', 1),
    ]
    const site = await club([{ path: '/paid/', fields: { content: nested } }], {
      blocks: [role('member'), role('gold')],
    })
    const words = async (roles) => (await textAs(site, roles)).match(/one|two|three/g)
    expect([await words('gold'), loaded]).toEqual([null, ['member']])
    expect([await words('member'), await words('member gold')]).toEqual([
      ['one', 'three'],
      ['one', 'two', 'three'],
    ])
  })

  it('are left out of iteration and invoke as well', async () => {
    const render = ({ fields }) =>
      html`${fields.content.length} ${fields.content.invoke('searchText', new TextIndex()).text()}`
    const site = await club([{ ...PAID[0], template: 'lesson' }], { lesson: { render } })
    expect([await site.text('/paid/'), await textAs(site, '')]).toEqual([
      '3 before after',
      '5 before swordfish after',
    ])
  })

  it('are not printed while D1 is down, also from a copy that an earlier release wrote', async () => {
    await club(PAID)
    const outage = () => {
      const site = startClub()
      site.d1.before = failing('D1 is down')
      return textAs(site, 'member')
    }
    expect(await outage()).toBe(WITHOUT)
    const {
      record: { access: _access, published: _published, ...record },
    } = await env.DOCUMENTS.get('page:/paid/', 'json')
    record.blocks.content.splice(2, 0, paragraph('swordfish', 1))
    await env.DOCUMENTS.put('page:/paid/', JSON.stringify({ record, links: [] }))
    expect(await outage()).toBe(WITHOUT)
  })

  it('stay hidden when its block type is taken out of the code', async () => {
    await club(PAID)
    const site = startClub({ blocks: [] })
    expect(await textAs(site, 'member')).toBe(WITHOUT)
    await site.patch('/paid/', { title: 'Saved' })
    expect([await site.search('swordfish'), /swordfish/.test(await copiesInKv())]).toEqual([
      '0',
      false,
    ])
  })

  it('leave search and references as soon as the block is made protected, while other pages are still found', async () => {
    const open = await club(
      [...PAID, { path: '/free/', fields: { content: [paragraph('swordfish')] } }],
      { blocks: [defineBlock({ name: 'gate' })] },
    )
    expect([await open.search('swordfish'), await referrersOfHome(open)]).toEqual([
      expect.stringMatching(/^2 /),
      '/paid/',
    ])
    const site = startClub()
    site.d1.before = ({ sql }) =>
      /UPDATE lanes/.test(sql) ? failing('The index is stuck')() : undefined
    expect([
      await site.search('swordfish'),
      await site.search('paid'),
      await referrersOfHome(site),
    ]).toEqual(['1 /free/(<mark>swordfish</mark>)', '1 /paid/()', ''])
  })

  it('stay out of search when the block was made protected and taken out before the index caught up', async () => {
    await club(PAID, { blocks: [defineBlock({ name: 'gate' })] })
    await startClub().put('/other/', { template: 'list' })
    expect(await startClub({ blocks: [] }).search('swordfish')).toBe('0')
  })

  it('are not printed under a second protected block where the first fails as it renders', async () => {
    const broken = defineBlock({ name: 'broken', protected: true, render: fail })
    const site = await club(
      [
        {
          path: '/paid/',
          fields: { content: [block('broken'), block('gate', 1), paragraph('swordfish', 2)] },
        },
      ],
      { blocks: [gate, broken] },
    )
    expect(await textAs(site, 'member')).not.toContain('swordfish')
  })

  it('are shown to staff whatever the block says', async () => {
    const site = await club(PAID, {
      blocks: [defineBlock({ ...gate, showsChildren: () => false })],
    })
    expect(await textAs(site, 'editor')).toContain('swordfish')
  })

  it('do not reach KV once their field has another type', async () => {
    await club([{ ...PAID[0], template: 'lesson' }], { lesson: {} })
    await startClub({ lesson: { fields: { content: field.richText() }, render: () => '' } }).patch(
      '/paid/',
      { title: 'Saved' },
    )
    expect(await copiesInKv()).toMatch(/^(?!.*swordfish).*Saved/s)
  })

  it('cannot be decided on by a block that is not protected', () => {
    expect(() => defineBlock({ name: 'a', showsChildren: () => false })).toThrow(
      'Add protected: true',
    )
  })
})

it('shows a restricted gallery, and what is under it, only to its roles', async () => {
  const site = await club([])
  const { id } = await upload(site, await png(4, 4))
  await site.put('/paid/', {
    fields: {
      content: [
        block('restricted-gallery', 0, { images: [{ id }], roles: ['gold'] }),
        paragraph('swordfish', 1),
      ],
    },
  })
  const shown = (body) => [id, 'swordfish'].map((secret) => body.includes(secret))
  expect(shown(await site.text('/paid/'))).toEqual([false, false])
  expect(shown(await textAs(site, 'member'))).toEqual([false, false])
  expect(shown(await textAs(site, 'gold'))).toEqual([true, true])
  expect(await copiesInKv()).not.toContain(id)
})

describe('a personalised template', () => {
  const pages = [
    { path: '/a/', template: 'lesson', title: 'Alpha', fields: { note: 'swordfish' } },
    { path: '/b/', fields: { see: '/a/' } },
  ]
  const lesson = {
    personalised: true,
    render: (page, ctx) => (ctx.visitor.roles.includes('member') ? page.fields.note : 'Join'),
  }

  it('is kept out of caches, search and KV', async () => {
    const site = await club(pages, { lesson })
    const member = await site.as('member', '/a/')
    expect([
      await member.text(),
      member.headers.get('Cache-Control'),
      await site.text('/a/'),
    ]).toEqual(['swordfish', 'no-store', 'Join'])
    expect([await site.search('alpha'), await env.DOCUMENTS.get('page:/a/')]).toEqual(['0', null])
    expect(
      await env.DB.prepare("SELECT count(*) AS n FROM texts WHERE title = 'Alpha'").first('n'),
    ).toBe(0)
  })

  it('can still be read through a reference', async () => {
    expect(await (await club(pages, { lesson })).text('/b/')).toContain('swordfish')
  })

  it('is out of search from the first request after the deploy that made it so', async () => {
    await club(pages, { lesson: {} })
    expect(await startClub({ lesson }).search('swordfish')).toBe('0')
    await settle()
    expect(await env.DOCUMENTS.get('page:/a/')).toBeNull()
  })
})
