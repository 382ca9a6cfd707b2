import { defineTemplate, field } from 'flexedge'
import { contentRenderer, image, markdown, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { skippingClock } from '../support/clock.ts'
import { png, upload } from '../support/images.ts'
import { block, saveDraft, startSite } from '../support/site.ts'
import { browserOf, PASSWORD, signUp } from '../support/users.ts'

const fields = {
  key: field.text(),
  see: field.page(),
  content: field.blocks({ renderer: contentRenderer, blocks: [image, text, markdown] }),
}
const templates = [
  defineTemplate({
    name: 'page',
    fields,
    segments: ['s'],
    render: (page) => `${page.title} ${page.published?.toISOString()}`,
  }),
  defineTemplate({ name: 'data' }),
  defineTemplate({
    name: 'list',
    query: ['q'],
    load: (_page, ctx) => ctx.find(ctx.query.get('q')),
    render: (_page, _ctx, pages) => pages.implode(' ', 'path'),
  }),
]

async function siteWithPages(...paths) {
  const site = startSite({ templates, roles: ['member'] })
  await site.import([
    { path: '/' },
    { path: '/list/', template: 'list' },
    ...paths.map((path) => ({ path })),
  ])
  return { ...site, list: (q) => site.text(`/list/?${new URLSearchParams({ q })}`) }
}

const move = (site, from, to) => site.call('POST', '/move', { from, to })

describe('a redirect', () => {
  const answerAt = async (site, path) => {
    const response = await site.fetch(path)
    return response.headers.get('Location') ?? response.status
  }
  async function redirected() {
    const site = await siteWithPages('/old/')
    await move(site, '/old/', '/new/')
    return site
  }
  const unpublished = { status: 'unpublished' }

  it.each([
    ['is created unpublished', (site) => site.put('/old/', unpublished)],
    ['has no render', (site) => site.put('/old/', { template: 'data' })],
    [
      'moves there unpublished',
      (site) => site.put('/x/', unpublished).then(() => move(site, '/x/', '/old/')),
    ],
    [
      'comes and moves on',
      (site) => site.put('/old/', unpublished).then(() => move(site, '/old/', '/x/')),
    ],
    [
      'comes and is deleted',
      (site) => site.put('/old/', unpublished).then(() => site.remove('/old/')),
    ],
    [
      'is there while its own page visits the trash',
      async (site) => {
        const { id } = await site.read('/new/')
        await site.put('/old/', unpublished)
        await site.call('DELETE', '/pages/new/?trash=true')
        await site.call('POST', `/trash/${id}/restore`, {})
      },
    ],
  ])('outlasts a page at its path that %s', async (_name, change) => {
    const site = await redirected()
    await change(site)
    expect([await answerAt(site, '/old/'), await answerAt(site, '/old/s/')]).toEqual([
      '/new/',
      '/new/s/',
    ])
  })

  it('leaves that page its preview, and ends when it is published', async () => {
    const site = await redirected()
    const { id } = await site.put('/old/', unpublished)
    const preview = await site.api('POST', `/drafts/${id}/preview`, {
      template: 'page',
      title: 'Coming',
      fields: {},
    })
    expect([await preview.text(), await answerAt(site, '/old/')]).toEqual([
      expect.stringMatching(/^Coming/),
      '/new/',
    ])
    await site.patch('/old/', { status: 'published' })
    expect(await answerAt(site, '/old/')).toBe(200)
    await site.patch('/old/', unpublished)
    expect(await answerAt(site, '/old/')).toBe(404)
  })

  it('to an unpublished page does not lead on to whichever had that path before', async () => {
    const site = await redirected()
    await site.put('/x/', {})
    await site.patch('/x/', unpublished)
    await move(site, '/x/', '/old/')
    expect(await answerAt(site, '/x/')).toBe(404)
  })
})

describe('published', () => {
  it('is the first publishing, in the API, in templates and in selectors', async () => {
    const clock = skippingClock()
    const site = await siteWithPages()
    expect((await site.put('/late/', { status: 'unpublished' })).published).toBeNull()
    clock.advance(60_000)
    await site.put('/early/', {})
    clock.advance(60_000)
    const first = new Date(Date.now()).toISOString()
    await site.patch('/late/', { status: 'published' })
    for (const status of ['unpublished', 'published']) {
      clock.advance(60_000)
      await site.put('/late/', { status })
    }
    expect([
      new Date((await site.read('/late/')).published).toISOString(),
      await site.text('/late/'),
    ]).toEqual([first, `Untitled ${first}`])
    expect([
      await site.list('name=late|early, sort=published'),
      await site.list(`published>=${first}`),
    ]).toEqual(['/early/ /late/', '/late/'])
  })

  it('can be given, and is otherwise the creation of a page that brings one', async () => {
    const site = await siteWithPages()
    await site.import([
      { path: '/a/', created: '2020-01-01' },
      { path: '/b/', created: '2020-01-01', published: '2021-01-01' },
    ])
    expect([
      await site.list('published=2020-01-01'),
      await site.list('published=2021-01-01'),
    ]).toEqual(['/a/', '/b/'])
  })
})

describe('a schedule', () => {
  async function scheduledInTrash() {
    const clock = skippingClock()
    const site = await siteWithPages()
    const { id } = await site.put('/a/', { status: 'unpublished' })
    await site.call('POST', `/drafts/${id}/publish`, {
      version: null,
      at: new Date(Date.now() + 60_000).toISOString(),
    })
    await site.call('DELETE', '/pages/a/?trash=true')
    return { site, id, clock, restore: () => site.call('POST', `/trash/${id}/restore`, {}) }
  }

  it('returns from the trash with its page', async () => {
    const { site, clock, restore } = await scheduledInTrash()
    await restore()
    clock.advance(61_000)
    await site.cron()
    expect(await site.status('/a/')).toBe(200)
  })

  it('whose time has passed there says so, and publishes nothing', async () => {
    const { site, id, clock, restore } = await scheduledInTrash()
    clock.advance(61_000)
    await site.cron()
    await restore()
    await site.cron()
    expect([
      await site.status('/a/'),
      (await site.call('GET', `/drafts/${id}`)).draft.schedule.problem,
    ]).toEqual([404, expect.stringContaining('in the trash')])
  })
})

it.each([
  ['a patch', (site) => site.patch('/c/', { title: 'C' }), '/c/'],
  ['a put', (site) => site.put('/c/', {}), '/c/'],
  ['a rename', (site) => move(site, '/c/', '/d/'), '/d/'],
])('keeps a reorder that comes in the middle of %s', async (_name, write, path) => {
  const site = await siteWithPages('/a/', '/b/', '/c/')
  site.d1.before = async ({ sql }) => {
    if (!/INSERT INTO changes/.test(sql)) return
    site.d1.before = undefined
    await startSite({ templates }).api('POST', '/reorder', {
      path: '/c/',
      side: 'before',
      sibling: '/a/',
    })
  }
  await write(site)
  expect(await site.list('parent=/, template=page')).toBe(`${path} /a/ /b/`)
})

describe('an image that was deleted', () => {
  async function replaced() {
    const site = await siteWithPages()
    const { id: gone, url } = await upload(site, await png(3, 3))
    const content = [
      block('image', 0, { image: { id: gone } }),
      block('text', 0, { html: `<p>Kept<img src="${url}"></p>` }),
    ]
    const page = await site.put('/p/', { fields: { content } })
    const { id } = await site.call('POST', '/imports', { fingerprint: 'f', label: 'l' })
    await site.call('POST', '/import', {
      import: id,
      pages: [{ path: '/p/', template: 'page', title: 'x' }],
    })
    await site.call('DELETE', `/media/${gone}`)
    return { site, gone, url, page, id }
  }
  const WITHOUT = [{ fields: { image: null } }, { fields: { html: '<p>Kept</p>' } }]

  it('does not come back with an undo, which names it', async () => {
    const { site, gone, id } = await replaced()
    const { notes } = await site.call('POST', `/imports/${id}/undo`)
    expect((await site.read('/p/')).fields.content).toMatchObject(WITHOUT)
    expect(notes).toEqual([{ path: '/p/', note: expect.stringContaining(gone) }])
  })

  it('does not come back with a revision, which names it', async () => {
    const { site, gone, page } = await replaced()
    expect(await site.call('GET', `/revisions/${page.id}/1`)).toMatchObject({
      fields: { content: WITHOUT },
      deletedImages: [gone],
    })
  })

  it('is refused in rich text, and found by check wherever it is', async () => {
    const { site, gone, url } = await replaced()
    const rich = block('text', 0, { html: `<img src="${url}">` })
    const refused = await site.api('PATCH', '/pages/p/', { fields: { content: [rich] } })
    expect((await refused.json()).detail).toContain(`No image has the id ${gone}`)
    await site.import([
      { path: '/p/', fields: { content: [rich] } },
      { path: '/q/', fields: { content: [block('markdown', 0, { source: `![](${url})` })] } },
      {
        path: '/r/',
        fields: { content: [block('markdown', 0, { source: `![](https://other.test${url})` })] },
      },
    ])
    expect(
      (await site.call('GET', '/check')).findings.map(({ page, message }) => [
        page,
        message.includes(gone),
      ]),
    ).toEqual([
      ['/p/', true],
      ['/q/', true],
    ])
  })
})

it('refreshes a listing on a subfield named "key"', async () => {
  const site = startSite({ templates: [...templates, defineTemplate({ name: 'tag', fields })] })
  await site.import([
    { path: '/', fields: { see: '/t/' } },
    { path: '/t/', template: 'tag' },
    { path: '/list/', template: 'list' },
  ])
  const url = '/list/?q=template=page,see.key=gold'
  expect(await site.text(url)).toBe('')
  await site.patch('/t/', { fields: { key: 'gold' } })
  expect(await site.text(url)).toBe('/')
})

describe('a page that the code has left behind', () => {
  const stranded = async (template) => {
    const site = await siteWithPages()
    await site.call('POST', '/import', {
      lenient: true,
      pages: [{ path: '/a/', template, title: '', fields: { old: 1, older: 2 } }],
    })
    return site
  }

  it.each(['gone', 'page'])(
    'with the template "%s" can be unpublished, restricted and cleared',
    async (template) => {
      const site = await stranded(template)
      const patched = await site.patch('/a/', {
        status: 'unpublished',
        access: ['member'],
        fields: { old: null },
      })
      expect([patched.status, patched.access, patched.fields]).toEqual([
        'unpublished',
        ['member'],
        { older: 2 },
      ])
      for (const fields of [{ older: 3 }, { never: null }])
        expect((await site.api('PATCH', '/pages/a/', { fields })).status).toBe(422)
    },
  )
})

describe('a preview link that is made without a draft', () => {
  async function shared() {
    const site = await siteWithPages()
    const page = await site.put('/embargo/', { status: 'unpublished', title: 'First' })
    const { url } = await site.call('POST', `/drafts/${page.id}/links`, {})
    expect(await site.text(url)).toMatch(/^First/)
    return { site, page, url }
  }

  it('shows no later draft', async () => {
    const { site, page, url } = await shared()
    await saveDraft(site, page, { title: 'Secret' })
    expect(await site.text(url)).toMatch(/^First/)
  })

  it.each([
    ['the page is published', (site) => site.patch('/embargo/', { status: 'published' })],
    ['it is discarded', (site, page) => site.call('DELETE', `/drafts/${page.id}`)],
  ])('ends when %s', async (_name, change) => {
    const { site, page, url } = await shared()
    await change(site, page)
    expect(await site.status(url)).toBe(404)
  })
})

it('counts only wrong passwords against an address', async () => {
  const site = await siteWithPages()
  await signUp(site, 'member', { password: PASSWORD })
  const signIn = async (email, password) =>
    (
      await browserOf(site)(
        'POST',
        '/api/session',
        { email, password },
        { 'CF-Connecting-IP': '127.0.0.1' },
      )
    ).status
  for (let count = 0; count < 49; count++) await signIn(`nobody${count}@site.test`, 'wrong')
  const statuses = []
  for (const password of [PASSWORD, PASSWORD, PASSWORD, 'wrong', PASSWORD])
    statuses.push(await signIn('member@site.test', password))
  expect(statuses).toEqual([200, 200, 200, 401, 429])
})
