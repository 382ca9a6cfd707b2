import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { contentRenderer, heading, ruler } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { nameFrom } from '../../src/core/url/name-from.ts'
import { settle } from '../support/background.ts'
import { addChildren, block, blocksSite, exampleSite, startSite } from '../support/site.ts'

const json = async (pending) => (await pending).json()
const outline = (site, selector) =>
  json(site.api('GET', `/outline?${new URLSearchParams({ selector })}`))
const create = (site, title, more) =>
  json(site.api('POST', '/pages', { parent: '/', template: 'page', title, ...more }))

describe('a new page', () => {
  it.each([
    ['Tom & Jerry’s', 'tom-jerrys'],
    ['U\u0308ber uns!', 'über-uns'],
    ['音楽 と 映画', '音楽-と-映画'],
    ['हिन्दी भाषा', 'हिन्दी-भाषा'],
    ['I ❤️ v1.2.', 'i-v1.2'],
    ['???', 'page'],
  ])('titled %s is named %s', (title, name) => expect(nameFrom(title)).toBe(name))

  it('gets a number where its name is taken or reserved, and is unpublished', async () => {
    const site = await exampleSite()
    const made = [
      await create(site, 'About'),
      await create(site, 'About'),
      await create(site, 'API'),
    ]
    expect(made.map(({ path, status }) => `${path} ${status}`)).toEqual([
      '/about-1/ unpublished',
      '/about-2/ unpublished',
      '/api-1/ unpublished',
    ])
  })

  it('needs its required fields only to be published', async () => {
    const site = startSite({
      templates: [
        defineTemplate({ name: 'page', fields: { lead: field.text({ required: true }) } }),
      ],
    })
    await site.put('/', { fields: { lead: 'x' } })
    const { id } = await create(site, 'A')
    for (const refused of [
      site.api('POST', `/drafts/${id}/publish`, { version: null }),
      site.api('PATCH', '/pages/a/', { status: 'hidden' }),
    ]) {
      expect((await json(refused)).errors).toEqual([{ path: 'fields.lead', message: 'Required' }])
    }
  })

  it('as a duplicate has new ids throughout, and keeps unknown blocks', async () => {
    await blocksSite({ renderer: contentRenderer, blocks: [heading, ruler] }).show([
      block('ruler'),
      block('heading', 1, { text: 'x' }),
    ])
    const site = blocksSite({ renderer: contentRenderer, blocks: [ruler] })
    const original = await site.read('/')
    const copy = await json(site.api('POST', '/duplicate', { id: original.id }))
    const [old, fresh] = [original, copy].map(({ fields }) => fields.content)
    expect(fresh).toEqual(old.map((each) => ({ ...each, id: expect.any(String) })))
    expect(new Set([...old, ...fresh].map(({ id }) => id)).size).toBe(4)
  })
})

describe('the tree', () => {
  it('reorders siblings, also where their positions are equal', async () => {
    const site = await exampleSite()
    await site.import(['/x/', '/x/a/', '/x/b/', '/x/c/'].map((path) => ({ path, sort: 5 })))
    const move = async (name, side, sibling) => {
      await site.api('POST', '/reorder', { path: `/x/${name}/`, side, sibling: `/x/${sibling}/` })
      return (await outline(site, 'parent=/x/')).pages.map(({ path }) => path[3]).join('')
    }
    expect([
      await move('c', 'before', 'b'),
      await move('a', 'after', 'b'),
      await move('a', 'before', 'c'),
    ]).toEqual(['acb', 'cba', 'acb'])
  })

  it('lists the first of 50,000 children by reading a few hundred rows', async () => {
    const site = await exampleSite()
    await addChildren('/contact/', 50_000)
    const { id } = await site.read('/contact/')
    let listed
    const calls = await site.calls(async () => {
      listed = await outline(site, `parent=${id}, include=all, limit=100`)
    })
    expect([listed.pages.length, listed.more, calls.length]).toEqual([100, true, 2])
    expect(calls[0].rowsRead).toBeLessThan(1_000)
  })
})

describe('the trash', () => {
  const trash = (site, path) => site.api('DELETE', `/pages${path}?trash=true&recursive=true`)

  it('hides a branch from everything, and gives it back whole', async () => {
    const site = await exampleSite()
    await site.api('POST', '/move', { from: '/about/materials/', to: '/about/timber/' })
    const { id, rev } = await site.read('/about/')
    await site.api('PUT', `/drafts/${id}`, {
      version: 'a',
      replaces: [null],
      baseRev: rev,
      content: { template: 'page', title: 'Draft', fields: {} },
    })
    const everything = async () => {
      await settle()
      const pages = ['/', '/about/timber/', '/sitemap.xml', '/search/?q=lathe'].map(site.text)
      const calls = [
        '/export',
        `/drafts/${id}`,
        `/revisions/${id}`,
        '/outline?selector=parent=/',
      ].map((path) => json(site.api('GET', path)))
      return Promise.all([
        ...pages,
        ...calls,
        site.status('/about/materials/'),
        env.DOCUMENTS.get('page:/about/'),
      ])
    }
    const before = await everything()

    await trash(site, '/about/')
    const gone = await everything()
    expect(JSON.stringify(gone.slice(0, 4))).not.toContain('/about/')
    expect(gone.slice(-2)).toEqual([404, null])
    expect((await json(site.api('GET', '/trash'))).trash).toMatchObject([
      { id, path: '/about/', pages: 3 },
    ])

    await site.api('POST', `/trash/${id}/restore`, {})
    expect(await everything()).toEqual(before)
  })

  it('restores beside a page that took the name, and asks for a parent that is gone', async () => {
    const site = await exampleSite()
    const [child, parent] = [await site.read('/about/workshop/'), await site.read('/about/')]
    await trash(site, child.path)
    await trash(site, parent.path)
    const restore = ({ id }) => json(site.api('POST', `/trash/${id}/restore`, {}))
    expect((await restore(child)).detail).toMatch(/parent \/about\/ is gone/)
    await site.put('/about/', {})
    expect([(await restore(parent)).path, (await restore(child)).path]).toEqual([
      '/about-1/',
      '/about-1/workshop/',
    ])
  })

  it('gives references back to a page that was published meanwhile, and leaves them out of exports', async () => {
    const site = await exampleSite()
    const [{ id }, menu] = [await site.read('/guides/'), await site.read('/_menu/')]
    await trash(site, '/guides/')
    await site.api('POST', `/drafts/${menu.id}/publish`, { version: null })
    const exported = await (await site.api('GET', '/export')).text()
    expect([exported.includes(`"page":${id}}`), (await site.read('/_menu/')).rev]).toEqual([
      false,
      2,
    ])
    await site.api('POST', `/trash/${id}/restore`, {})
    expect(await site.text('/contact/')).toContain('<a href="/guides/">Guides</a></li><li>')
    expect((await site.read('/_menu/')).fields).toEqual(menu.fields)
  })

  it('ends the cached 404 at an old address of what it restores', async () => {
    const site = await exampleSite()
    const { id } = await json(site.api('POST', '/move', { from: '/contact/', to: '/ask/' }))
    await trash(site, '/ask/')
    expect(await site.status('/contact/')).toBe(404)
    await site.api('POST', `/trash/${id}/restore`, {})
    expect(await site.status('/contact/')).toBe(301)
  })

  it('keeps no revision of what is deleted for good', async () => {
    const site = await exampleSite()
    const { id } = await site.read('/about/')
    await trash(site, '/about/')
    await site.api('DELETE', `/trash/${id}`)
    await site.remove('/contact/')
    const orphans = env.DB.prepare(
      'SELECT count(*) AS n FROM revisions WHERE page_id NOT IN (SELECT id FROM pages)',
    )
    expect(await orphans.first('n')).toBe(0)
  })
})
