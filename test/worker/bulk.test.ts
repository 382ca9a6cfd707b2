import { env } from 'cloudflare:workers'
import { defineTemplate } from 'flexedge'
import { describe, expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { saveDraft, schedule, workOn } from '../support/drafts.ts'
import { addChildren, block, coldExample, startSite } from '../support/site.ts'

async function start(count = 3) {
  const site = coldExample()
  const paths = Array.from({ length: count }, (_, index) => `/p${index}/`)
  await site.import([
    { path: '/' },
    ...paths.map((path, index) => ({ path, template: 'product', fields: { price: index + 1 } })),
  ])
  const { pages } = await site.call('GET', '/pages?selector=template=product,limit=1000')
  const bulk = (action, more = {}) =>
    site.call('POST', '/bulk', { action, pages: pages.map(({ id }) => ({ id, ...more })) })
  const prices = () => Promise.all(paths.map(async (path) => (await site.read(path)).fields.price))
  return {
    site,
    ids: pages.map(({ id }) => id),
    bulk,
    prices,
    undo: (result) => site.call('POST', '/bulk', result.undo),
  }
}
const problems = ({ refused }) => refused.map(({ title, problem }) => `${title} ${problem}`)

describe('setting a field', () => {
  it('changes the site at once, and its undo spares what was changed since', async () => {
    const { site, ids, bulk, prices, undo } = await start()
    expect(await site.text('/p0/')).toContain('€1')
    const result = await bulk('set', { fields: { price: 3 } })
    expect(result).toMatchObject({ changed: ids.slice(0, 2), unchanged: [ids[2]], refused: [] })
    expect(await site.text('/p0/')).toContain('€3')
    await site.patch('/p1/', { fields: { price: 9 } })
    expect(problems(await undo(result))).toEqual(['/p1/ It was changed meanwhile'])
    expect(await prices()).toEqual([1, 9, 3])
  })

  it('names each page that is refused or gone, and changes the others', async () => {
    const { site, ids, prices } = await start()
    const pages = [
      { id: ids[0], fields: { price: -1 } },
      { id: ids[1], fields: { price: 7 } },
      { id: ids[2], fields: { nope: 1 } },
      { id: 999, fields: {} },
    ]
    expect(problems(await site.call('POST', '/bulk', { action: 'set', pages })).sort()).toEqual([
      expect.stringMatching(/^\/p0\/ Price in euros: It has to be at least 0$/),
      expect.stringMatching(/^\/p2\/ nope: Unknown field/),
      'Page 999 It is gone',
    ])
    expect(await prices()).toEqual([1, 7, 3])
  })

  it('reaches drafts and schedules that had the old value, which can then still be published', async () => {
    const { site, ids, bulk, prices } = await start()
    const old = await saveDraft(site, '/p0/', { title: 'Drafted' })
    await saveDraft(site, '/p1/', { fields: { price: 50 } })
    await schedule(site, '/p2/', { title: 'Later' })
    await bulk('set', { fields: { price: 8 } })
    const content = { template: 'product', title: 'Stale tab', fields: { price: 1 } }
    expect(
      (
        await site.api('PUT', `/drafts/${ids[0]}`, {
          version: 'x',
          replaces: [old],
          baseRev: 1,
          content,
        })
      ).status,
    ).toBe(409)
    expect(problems(await bulk('publish'))).toEqual(['/p2/ It is scheduled for later'])
    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 7_200_000)
    await site.cron()
    await settle()
    expect([await prices(), (await site.read('/p2/')).title]).toEqual([[8, 50, 8], 'Later'])
  })

  it("keeps a draft's former state in its history, and gives none a field that its template lacks", async () => {
    const { site, ids, bulk } = await start(2)
    await saveDraft(site, '/p0/', { title: 'Drafted' })
    await site.patch('/p1/', { fields: { price: null } })
    await site.call('PUT', `/drafts/${ids[1]}`, {
      version: 'a',
      replaces: [null],
      baseRev: 2,
      content: { template: 'page', title: 'Other', fields: {} },
    })
    await bulk('set', { fields: { price: 8 } })
    expect((await site.call('GET', `/drafts/${ids[0]}/history`)).states).toHaveLength(1)
    expect((await workOn(site, '/p1/')).draft.content.fields).toEqual({})
  })

  it.each(['set', 'publish'])(
    '%s starts again where a draft is saved just before its batch',
    async (action) => {
      const { site, bulk } = await start(1)
      await saveDraft(site, '/p0/', { title: 'First' })
      const other = coldExample()
      site.d1.before = async (call) => {
        if (!JSON.stringify(call).includes('INSERT INTO changes')) return
        site.d1.before = undefined
        const { page, draft } = await (await other.api('GET', '/drafts/2')).json()
        await other.api('PUT', '/drafts/2', {
          version: 'b',
          replaces: [draft.version],
          baseRev: page.rev,
          content: { ...draft.content, title: 'Second' },
        })
      }
      await bulk(action, action === 'set' ? { fields: { summary: 'Set' } } : {})
      const { page, draft } = await workOn(site, '/p0/')
      if (action === 'set')
        expect(draft.content).toMatchObject({ title: 'Second', fields: { summary: 'Set' } })
      else expect([page.title, draft]).toEqual(['Second', null])
    },
  )

  it('does not write over a change that comes just after it has read the page', async () => {
    const { site, bulk } = await start(1)
    site.d1.before = async ({ sql }) => {
      if (!sql.includes("'drafts' AS kind")) return
      site.d1.before = undefined
      await coldExample().api('PATCH', '/pages/p0/', { title: 'Theirs' })
    }
    await bulk('set', { fields: { summary: 'Set' } })
    expect(await site.read('/p0/')).toMatchObject({ title: 'Theirs', fields: { summary: 'Set' } })
  })

  it('takes 100 pages in a few calls to D1, and of large ones as many as fit', async () => {
    const { site, bulk } = await start(100)
    const calls = await site.calls(() =>
      site.api('POST', '/bulk', {
        action: 'set',
        pages: Array.from({ length: 100 }, (_, index) => ({ id: index + 2, fields: { price: 0 } })),
      }),
    )
    expect(calls.length).toBeLessThan(15)
    await settle()
    await env.DB.prepare('UPDATE pages SET bytes = 900000').run()
    expect(await bulk('set', { fields: { price: 5 } })).toMatchObject({
      changed: [2, 3, 4],
      unchanged: [],
      refused: [],
    })
  })
})

describe('publishing', () => {
  it('takes drafts and unpublished pages, and its undo gives both back', async () => {
    const { site, ids, bulk, undo } = await start()
    await saveDraft(site, '/p0/', { title: 'Drafted' })
    await site.patch('/p1/', { status: 'unpublished' })
    const result = await bulk('publish')
    expect(result).toMatchObject({ changed: ids.slice(0, 2), unchanged: [ids[2]] })
    expect([await site.status('/p1/'), (await site.text('/p0/')).includes('Drafted')]).toEqual([
      200,
      true,
    ])
    await undo(result)
    expect([await site.status('/p1/'), (await site.text('/p0/')).includes('Drafted')]).toEqual([
      404,
      false,
    ])
    expect([
      (await workOn(site, '/p0/')).draft.content.title,
      (await workOn(site, '/p1/')).draft,
    ]).toEqual(['Drafted', null])
    expect((await bulk('publish')).changed).toEqual(ids.slice(0, 2))
  })

  it('names the block of an error, a missing title, and a page that has changed under its draft', async () => {
    const { site, bulk } = await start()
    await saveDraft(site, '/p0/', { fields: { content: [block('ruler'), block('accordion')] } })
    await saveDraft(site, '/p1/', { title: ' ' })
    await saveDraft(site, '/p2/', { title: 'Mine' })
    await site.patch('/p2/', { fields: { price: 9 } })
    expect(problems(await bulk('publish')).sort()).toEqual([
      '/p0/ Block 2 (Accordion panel), Title: Required',
      '/p1/ It has no title',
      '/p2/ It was changed after its draft was begun',
    ])
  })

  it('can be undone to a page that lacked what it needs, but not past the history', async () => {
    const { site, ids, undo } = await start(1)
    await site.call('POST', '/import', {
      lenient: true,
      pages: [
        {
          path: '/p0/',
          template: 'product',
          title: 'T',
          status: 'unpublished',
          fields: { content: [block('accordion')] },
        },
      ],
    })
    await saveDraft(site, '/p0/', { fields: { content: [block('ruler')] } })
    const result = await site.call('POST', '/bulk', { action: 'publish', pages: [{ id: ids[0] }] })
    expect((await undo(result)).changed).toEqual(ids)
    expect(
      problems(
        await site.call('POST', '/bulk', { action: 'revert', pages: [{ id: ids[0], to: 99 }] }),
      ),
    ).toEqual(['T Its history no longer has that revision'])
  })

  it('keeps a hidden page hidden, and so does the undo of unpublishing it', async () => {
    const { site, bulk, undo } = await start(1)
    await site.patch('/p0/', { status: 'hidden' })
    await saveDraft(site, '/p0/', { title: 'New' })
    await bulk('publish')
    const result = await bulk('unpublish')
    expect(await site.status('/p0/')).toBe(404)
    await undo(result)
    expect(await site.read('/p0/')).toMatchObject({ title: 'New', status: 'hidden' })
  })
})

describe('moving and trashing', () => {
  async function tree(pages) {
    const site = coldExample()
    const inputs = pages.map((page) => (page.path ? page : { path: page }))
    await site.import([{ path: '/' }, ...inputs])
    const ids = {}
    for (const { path } of [{ path: '/' }, ...inputs]) ids[path] = (await site.read(path)).id
    const send = (action, paths, more) =>
      site.call('POST', '/bulk', {
        action,
        pages: paths.map((path) => ({ id: ids[path], ...more })),
      })
    const below = async (path) =>
      (await site.call('GET', `/outline?selector=parent=${path},include=all`)).pages.map(
        (page) => page.path,
      )
    return { site, ids, send, below }
  }

  it('moves branches in the order given, names the refused, and puts each back in its place', async () => {
    const { site, ids, send, below } = await tree([
      { path: '/from/', access: ['member'] },
      ...['/from/a/', '/from/a/kid/', '/from/b/', '/from/c/', '/from/d/', '/to/', '/to/c/'],
    ])
    const result = await send(
      'move',
      ['/to/', '/to/c/', '/from/d/', '/from/a/', '/from/c/', '/from/b/'],
      {
        parent: ids['/to/'],
      },
    )
    expect([problems(result), result.unchanged, result.impact[0].kind]).toEqual([
      [
        '/to/ /to/ cannot move to its own place, or below itself',
        '/from/c/ A page already has the path /to/c/',
      ],
      [ids['/to/c/']],
      'opened',
    ])
    expect(await below('/to/')).toEqual(['/to/c/', '/to/d/', '/to/a/', '/to/b/'])
    expect((await site.fetch('/from/a/kid/')).headers.get('Location')).toBe('/to/a/kid/')

    await site.call('POST', '/move', { from: '/to/b/', to: '/b/' })
    expect(problems(await site.call('POST', '/bulk', result.undo))).toEqual([
      '/from/b/ It was moved again meanwhile',
    ])
    expect(await below('/from/')).toEqual(['/from/a/', '/from/c/', '/from/d/'])
  })

  it('leaves for the next step a page that depends on an earlier one', async () => {
    const { ids, send } = await tree([
      ...['/a/', '/a/x/', '/b/', '/b/x/', '/to/', '/de/', '/fr/', '/fr/y/'],
      { path: '/de/z/', translationOf: '/fr/y/' },
    ])
    const parent = ids['/to/']
    expect(await send('move', ['/a/x/', '/b/x/'], { parent })).toMatchObject({
      changed: [ids['/a/x/']],
      refused: [],
    })
    expect(problems(await send('move', ['/b/x/'], { parent }))).toEqual([
      '/b/x/ A page already has the path /to/x/',
    ])
    expect(problems(await send('move', ['/de/z/'], { parent }))[0]).toContain('unlink it first')
    expect(problems(await send('move', ['/a/'], { parent: 999 }))[0]).toContain('999')
    expect((await send('trash', ['/b/x/', '/b/'])).changed).toEqual([ids['/b/x/']])
  })

  it('brings no two translations of a page into one language', async () => {
    const page = defineTemplate({ name: 'page' })
    const site = startSite({ templates: [page], languages: { en: '/', de: '/de/', fr: '/fr/' } })
    await site.import([
      ...['/', '/de/', '/fr/', '/a/'].map((path) => ({ path })),
      { path: '/de/b/', translationOf: '/a/' },
    ])
    const [a, b, fr] = await Promise.all(['/a/', '/de/b/', '/fr/'].map(site.read))
    const pages = [a, b].map(({ id }) => ({ id, parent: fr.id }))
    const send = () => site.call('POST', '/bulk', { action: 'move', pages })
    expect((await send()).changed).toEqual([a.id])
    expect(problems(await send())[0]).toContain('unlink it first')
  })

  it('trashes each page with its own branch, a large one in a step of its own', async () => {
    const { site, ids, send, below } = await tree([
      '/a/',
      '/a/x/',
      '/b/',
      '/c/',
      '/c/x/',
      '/d/',
      '/large/',
    ])
    await addChildren('/large/', 1_000)
    expect(problems(await send('trash', ['/']))).toEqual(['/ The root page cannot go to the trash'])
    await send('trash', ['/a/', '/b/', '/c/', '/d/', '/large/'])
    expect(await below('/')).toEqual(['/large/'])
    const { trash } = await site.call('GET', '/trash')
    expect(trash.map(({ path, pages }) => `${path} ${pages}`).sort()).toEqual([
      '/a/ 2',
      '/b/ 1',
      '/c/ 2',
      '/d/ 1',
    ])
    await site.call('POST', `/trash/${ids['/c/']}/restore`, {})
    expect([await site.status('/c/x/'), await site.status('/a/x/')]).toEqual([200, 404])
  })
})
