import { reset } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { defineTemplate, field } from 'flexedge'
import { contentRenderer, text } from 'flexedge/uikit'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/background.ts'
import { club, startClub } from '../support/club.ts'
import { addChildren, dump, saveDraft, startSite } from '../support/site.ts'

const siteWith = (fields) =>
  startSite({
    roles: ['member'],
    templates: [
      defineTemplate({
        name: 'page',
        fields,
        render: ({ title, fields }) => `${title} ${fields.see?.path ?? '-'}`,
      }),
    ],
  })
const linking = () => siteWith({ see: field.page() })

async function backup(site, kind = 'pages') {
  const records = []
  for (let after = ''; after !== null; ) {
    const step = await site.call('GET', `/backup/${kind}?${new URLSearchParams({ after })}`)
    records.push(...step.records)
    after = step.next
  }
  return records
}

/** As `flexedge import` does it. */
async function restore(site, pages, history = {}) {
  const { id } = await site.call('POST', '/imports', {
    fingerprint: crypto.randomUUID(),
    label: '',
  })
  const result = await site.call('POST', '/import', { pages, lenient: true, import: id })
  for (const [kind, records] of Object.entries(history))
    await site.call('POST', `/backup/${kind}`, { import: id, records })
  return { id, ...result }
}

async function undo(site, { id }) {
  const notes = []
  for (let step; step?.remaining !== 0; notes.push(...step.notes))
    step = await site.call('POST', `/imports/${id}/undo`)
  return notes
}

const lose = () => settle().then(reset)
const withoutRevs = (pages) => pages.map(({ rev: _rev, ...page }) => page)
const move = (site, from, to) => site.call('POST', '/move', { from, to })

describe('a backup restores into the site that it came from', () => {
  async function backedUp() {
    const site = linking()
    await site.import([
      { path: '/', fields: { see: '/a/' } },
      { path: '/a/' },
      { path: '/a/x/' },
      { path: '/b/' },
    ])
    return { site, pages: await backup(site) }
  }

  it.each([
    ['was renamed', (site) => move(site, '/a/', '/c/'), /moves back from \/c\//, []],
    [
      'was trashed',
      (site) => site.call('DELETE', '/pages/a/?trash=true&recursive=true'),
      /returns from the trash/,
      [],
    ],
    [
      'was recreated',
      (site) => site.call('DELETE', '/pages/a/?recursive=true').then(() => site.put('/a/', {})),
      /has taken this path, and moves to \/a-5\//,
      ['/a-5/'],
    ],
    [
      'swapped places with another',
      (site) =>
        move(site, '/a/', '/t/')
          .then(() => move(site, '/b/', '/a/'))
          .then(() => move(site, '/t/', '/b/')),
      /moves back from \/b\//,
      [],
    ],
    [
      'went below its own child',
      (site) => move(site, '/a/x/', '/x/').then(() => move(site, '/a/', '/x/a/')),
      /moves back from \/x\/a\//,
      [],
    ],
    [
      'got a child and moved',
      (site) => site.put('/a/new/', {}).then(() => move(site, '/a/', '/b/a/')),
      /with all that is below it/,
      ['/a/new/'],
    ],
    [
      'was restricted',
      (site) => site.patch('/a/', { access: ['member'] }),
      /no longer restricted to member/,
      [],
    ],
    [
      'went with a root that was made anew',
      (site) =>
        site
          .call('DELETE', '/pages/?recursive=true')
          .then(() => site.import([{ path: '/' }, { path: '/a/' }])),
      /moves to \/home-5\//,
      ['/home-5/', '/home-5/a/'],
    ],
  ])('after a page %s, and the dry run says so', async (_name, change, note, others) => {
    const { site, pages } = await backedUp()
    await change(site)
    await site.text('/')
    const before = await dump()
    const planned = await site.call('POST', '/import', { pages, lenient: true, dryRun: true })
    expect([JSON.stringify(planned.notes), await dump()]).toEqual([
      expect.stringMatching(note),
      before,
    ])

    expect(await restore(site, pages)).toMatchObject(planned)
    const after = await backup(site)
    expect(withoutRevs(after.filter(({ id }) => id <= 4))).toEqual(withoutRevs(pages))
    expect(after.filter(({ id }) => id > 4).map(({ path }) => path)).toEqual(others)
    expect([
      await site.text('/'),
      await site.status('/a/x/'),
      (await site.call('GET', '/trash')).trash,
    ]).toEqual(['/ /a/', 200, []])
  })

  it('and leaves in the trash what the backup lacks', async () => {
    const { site, pages } = await backedUp()
    await site.import([{ path: '/a/new/' }, { path: '/a/new/deep/' }])
    await site.call('DELETE', '/pages/a/?trash=true&recursive=true')
    await restore(site, pages)
    const { trash } = await site.call('GET', '/trash')
    expect(trash).toMatchObject([{ path: '/a/new/', pages: 2 }])
    await site.call('POST', `/trash/${trash[0].id}/restore`, {})
    expect(await site.status('/a/new/deep/')).toBe(200)
  })

  it('and keeps the references to pages that it lacks only because they are in the trash', async () => {
    const { site } = await backedUp()
    await site.call('DELETE', '/pages/a/?trash=true&recursive=true')
    expect(await restore(site, await backup(site))).toMatchObject({ updated: 0 })
    await site.call('POST', '/trash/2/restore', {})
    expect(await site.text('/')).toBe('/ /a/')
  })

  it('where the name for a page that steps aside is taken', async () => {
    const { site, pages } = await backedUp()
    await site.remove('/b/')
    await site.import([{ path: '/b/' }, { path: '/b-5/' }])
    await restore(site, pages)
    expect((await site.read('/b-5-1/')).id).toBe(5)
  })

  it('where only its site number tells that a page is the same', async () => {
    const { site, pages } = await backedUp()
    await site.put('/b/', { created: '2020-01-01' })
    await move(site, '/b/', '/c/')
    await site.put('/b/', {})
    await site.call('POST', '/import', { pages, lenient: true, ownBackup: true })
    expect((await site.read('/b/')).id).toBe(4)
  })

  it.each([
    ['a page was moved', (site) => move(site, '/a/', '/b/c/')],
    [
      'a page was replaced',
      (site) =>
        site.call('DELETE', '/pages/b/?trash=true').then(() => site.put('/b/', { title: 'New' })),
    ],
    [
      'a branch was edited and trashed',
      (site) =>
        site
          .patch('/a/', { title: 'Edited', access: ['member'] })
          .then(() => site.call('DELETE', '/pages/a/?trash=true&recursive=true')),
    ],
  ])('and can be undone, after %s', async (_name, change) => {
    const { site, pages } = await backedUp()
    await change(site)
    const state = async () => [
      withoutRevs(await backup(site)),
      (await backup(site, 'trash')).map(({ path, root, title, access }) => ({
        path,
        root,
        title,
        access,
      })),
    ]
    const before = await state()
    await undo(site, await restore(site, pages))
    expect((await state()).map((list) => list.map(({ sort: _sort, ...page }) => page))).toEqual(
      before.map((list) => list.map(({ sort: _sort, ...page }) => page)),
    )
  })

  it("but another site's, whose ids mean other pages, is refused", async () => {
    const { pages } = await backedUp()
    await lose()
    const other = linking()
    await other.import([{ path: '/' }, { path: '/z/', created: '2020-01-01' }])
    const before = await dump()
    const { status, detail } = await (
      await other.api('POST', '/import', { pages, lenient: true })
    ).json()
    expect([status, detail, await dump()]).toEqual([
      409,
      expect.stringContaining('needs an empty one'),
      before,
    ])
  })
})

describe('a restore opens nothing that the backup lacks', () => {
  async function backedUp() {
    const site = await club([
      { path: '/a/' },
      { path: '/a/x/' },
      { path: '/m/', access: ['member'] },
    ])
    return { site, pages: await backup(site) }
  }
  const secret = { fields: { note: 'swordfish' } }

  it.each([
    ['its access', (site) => site.patch('/a/', { access: ['member'] }), '/a/'],
    ['its template', (site) => site.put('/a/', { template: 'lesson' }), '/a/'],
    ['its place', (site) => move(site, '/a/', '/m/a/'), '/m/a/'],
  ])(
    'where a page loses a restriction by %s, and neither does its undoing',
    async (_name, restrict, path) => {
      const { site, pages } = await backedUp()
      await restrict(site)
      await site.put(`${path}x/`, secret)
      await site.put(`${path}x/new/`, secret)
      const restored = await restore(site, pages)
      expect(restored.notes.map(({ path, note }) => `${path} ${note}`).join()).toMatch(
        /\/a\/ As in the backup, it is no longer restricted to member.*new\/ It is not in the backup, and so stays restricted/,
      )
      expect([
        await site.status('/a/x/'),
        await site.status('/a/x/new/'),
        (await site.as('member', '/a/x/new/')).status,
      ]).toEqual([200, 403, 200])

      // With this edit the page stays as the restore left it, and so no longer guards those below.
      await site.patch('/a/', { title: 'Edited' })
      expect(await undo(site, restored)).toEqual([
        { path: '/a/x/', note: expect.stringContaining('restricted to member') },
      ])
      expect([await site.search('swordfish'), (await site.read('/a/x/')).fields.note]).toEqual([
        '0',
        'swordfish',
      ])
    },
  )

  it('also where a save of such a page is under way', async () => {
    const { site, pages } = await backedUp()
    await site.patch('/a/', { access: ['member'] })
    await site.put('/a/new/', secret)
    site.d1.before = async ({ sql }) => {
      if (!/INSERT INTO changes/.test(sql)) return
      site.d1.before = undefined
      await startClub().api('POST', '/import', { pages, lenient: true })
    }
    await site.patch('/a/new/', { title: 'Saved' })
    expect([await site.status('/a/'), await site.status('/a/new/')]).toEqual([200, 403])
  })

  it('and its undoing moves no page out of a restricted branch', async () => {
    const { site } = await backedUp()
    await move(site, '/a/', '/m/a/')
    const pages = await backup(site)
    await move(site, '/m/a/', '/a/')
    const restored = await restore(site, pages)
    await site.put('/m/a/new/', secret)
    expect(await undo(site, restored)).toEqual([
      { path: '/m/a/', note: expect.stringContaining('would lift a restriction') },
    ])
    expect(await site.search('swordfish')).toBe('0')
  })

  it('and neither does a return from the trash to a place that is public', async () => {
    const site = await club([
      { path: '/m/', access: ['member', 'gold'] },
      { path: '/m/l/', template: 'lesson' },
      { path: '/m/l/s/', ...secret },
    ])
    const { id } = await site.read('/m/l/s/')
    await site.call('DELETE', '/pages/m/l/s/?trash=true')
    await site.call('DELETE', '/pages/m/?recursive=true')
    expect(await site.call('POST', `/trash/${id}/restore`, { parent: '/' })).toEqual({
      path: '/s/',
      access: ['member'],
    })
    expect(await site.status('/s/')).toBe(403)
  })
})

describe('a backup restores into an empty site', () => {
  it.each([
    [
      'rich text became blocks',
      field.richText(),
      '<p>old</p>',
      field.blocks({ renderer: contentRenderer, blocks: [text] }),
    ],
    ['an address became a reference', field.url(), '/downloads/terms.pdf', field.page()],
    ['plain text became rich text', field.textarea(), 'a < b <script>', field.richText()],
    ['a list of texts became blocks', field.roles(), ['member'], field.blocks({ blocks: [] })],
  ])('with the values as they were, after %s', async (_name, before, value, after) => {
    await siteWith({ body: before }).put('/', { fields: { body: value } })
    const changed = siteWith({ body: after })
    await changed.patch('/', { title: 'Saved' })
    const pages = await backup(changed)
    await lose()
    const empty = siteWith({ body: after })
    await restore(empty, pages)
    expect([await backup(empty), pages[0].fields.body]).toEqual([pages, value])
  })

  it('and no new page gets the id of one that a draft still references', async () => {
    const site = linking()
    const [home, gone] = [await site.put('/', {}), await site.put('/gone/', {})]
    await saveDraft(site, home, { fields: { see: gone.id } })
    await site.call('DELETE', '/pages/gone/?trash=true')
    const [pages, drafts] = [await backup(site), await backup(site, 'drafts')]
    await lose()
    const empty = linking()
    await restore(empty, pages, { drafts })
    await empty.put('/other/', {})
    await empty.call('POST', '/drafts/1/publish', { version: 'a' })
    expect(await empty.text('/')).toBe('Draft -')
  })

  it.each([
    ['nests deeper than SQLite reads', JSON.parse(`${'['.repeat(1100)}${']'.repeat(1100)}`)],
    ['doubles when it is escaped', '"'.repeat(520_000)],
    ['has NUL and half a surrogate pair', '\0\ud800'],
  ])('with a draft that %s', async (_name, see) => {
    const site = linking()
    await saveDraft(site, await site.put('/', {}), { fields: { see } })
    const [pages, drafts] = [await backup(site), await backup(site, 'drafts')]
    await lose()
    const empty = linking()
    await restore(empty, pages, { drafts })
    expect(JSON.stringify(await backup(empty, 'drafts')) === JSON.stringify(drafts)).toBe(true)
    expect(drafts).toHaveLength(1)
  })
})

it('reads rows for a backup in proportion to the site', async () => {
  const site = linking()
  await site.import([{ path: '/' }, { path: '/a/' }, { path: '/b/' }])
  const rowsWith = async (parent, count) => {
    await addChildren(parent, count)
    const content = '{"template":"page","title":"","fields":{}}'
    await env.DB.batch(
      [
        `INSERT OR IGNORE INTO revisions SELECT id, 1, 1, '', status, '${content}' FROM pages`,
        `INSERT OR IGNORE INTO drafts SELECT id, 1, 'a', 1, '', '${content}' FROM pages`,
        "INSERT OR IGNORE INTO redirects SELECT key || 'old/', id FROM pages",
      ].map((sql) => env.DB.prepare(sql)),
    )
    const rows = []
    for (const kind of ['pages', 'revisions', 'drafts', 'redirects']) {
      const calls = await site.calls(() => backup(site, kind))
      rows.push(calls.reduce((sum, { rowsRead }) => sum + rowsRead, 0))
    }
    return rows
  }
  const [small, large] = [await rowsWith('/a/', 3_000), await rowsWith('/b/', 12_000)]
  for (const [index, rows] of large.entries()) expect(rows / small[index]).toBeLessThan(5.5)
})
