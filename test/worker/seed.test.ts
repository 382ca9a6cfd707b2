import { env } from 'cloudflare:workers'
import manifest from 'flexedge/manifest'
import { describe, expect, it, onTestFinished } from 'vitest'
import { loadSeed } from '../../src/core/seed/load-seed.ts'
import content from '../fixtures/sample-site/content.json'
import samples from '../fixtures/sample-site/samples.json'
import { site as definition } from '../fixtures/sample-site/site.ts'
import { saveDraft, startSite } from '../support/site.ts'
import { browserOf, cookieIn, PASSWORD, signUp } from '../support/users.ts'

const MEDIA = import.meta.glob('../fixtures/sample-site/media/*', {
  query: '?raw',
  import: 'default',
  eager: true,
})
const pictureOf = (path) => samples.pages.find((page) => page.path === path).fields.picture
const source = {
  hasSamples: true,
  media: Object.entries({ logo: '', hero: '/', chair: '/work/chair/', table: '/work/table/' }).map(
    ([name, path]) => ({ name: `${name}.svg`, sampleId: path ? pictureOf(path).id : undefined }),
  ),
  read: async (file) =>
    new TextEncoder().encode(
      MEDIA[`../fixtures/sample-site/${file}`] ??
        JSON.stringify(file === 'content.json' ? content : samples),
    ),
}

const FRAME = ['/', '/_settings/', '/work/']
const WHOLE = [...new Set([...FRAME, ...samples.pages.map(({ path }) => path)])].sort()

function emptySite(settings) {
  const site = startSite(definition, settings)
  const column = async (query) => (await env.DB.prepare(query).raw()).flat()
  async function call(...request) {
    const response = await site.api(...request)
    const text = await response.text()
    if (!response.ok) throw new Error(text)
    return text && JSON.parse(text)
  }
  return {
    ...site,
    paths: () => column('SELECT key FROM pages ORDER BY key'),
    files: () => column('SELECT name FROM media ORDER BY name'),
    state: () => site.call('GET', '/seed'),
    plan: () => site.call('GET', '/seed/samples'),
    /** `around` gets each request, as a function that sends it. */
    load: ({ samples = true, around = (send) => send() } = {}) =>
      loadSeed((...request) => around(() => call(...request), ...request), source, { samples }),
    async removeSamples() {
      const kept = {}
      for (let remaining = 1; remaining > 0; ) {
        const step = await call('DELETE', '/seed/samples')
        for (const { path, reason } of step.kept) kept[path] = reason
        remaining = step.remaining
      }
      return kept
    },
  }
}

async function seededSite() {
  const site = emptySite()
  await site.load()
  return site
}

const stopAt = (route) => (send, _, path) =>
  path === route ? Promise.reject(new Error('Stopped')) : send()

describe('the first content', () => {
  it('leaves the images of the samples out with them, and adds neither later', async () => {
    const site = emptySite()
    await site.load({ samples: false })
    expect(await site.load()).toEqual([])
    expect([await site.paths(), await site.files()]).toEqual([FRAME, ['logo.svg']])
    expect(await site.state()).toMatchObject({ next: null, hasSamples: false })
  })

  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'is whole after a run that ended with request %i',
    async (last) => {
      const site = emptySite()
      let count = 0
      async function around(send) {
        const answer = ++count <= last && (await send())
        if (count >= last) throw new Error('Stopped')
        return answer
      }
      await expect(site.load({ around })).rejects.toThrow('Stopped')
      await site.load()
      expect([await site.paths(), (await site.files()).length]).toEqual([WHOLE, 4])
      await site.removeSamples()
      expect([await site.paths(), await site.files()]).toEqual([FRAME, ['logo.svg']])
    },
  )

  it('is loaded once by two at the same time', async () => {
    const site = emptySite()
    const loaded = await Promise.all([site.load(), site.load()])
    expect(loaded.flat().sort()).toEqual(['content', 'samples'])
    expect((await site.read('/')).rev).toBe(2)
  })

  it.each([
    ['an edit', (site) => site.patch('/', { title: 'Mine' })],
    ['a draft', async (site) => saveDraft(site, await site.read('/'), {})],
    ['a deletion', (site) => site.remove('/work/')],
  ])('gets no samples after %s, and their images can still be removed', async (_, use) => {
    const site = emptySite()
    await expect(site.load({ around: stopAt('/seed/samples') })).rejects.toThrow('samples.json')
    await use(site)
    expect(await site.load()).toEqual([])
    expect((await site.api('POST', '/seed/samples', samples)).status).toBe(409)
    expect(await site.state()).toMatchObject({ next: null, hasSamples: true })
    await site.removeSamples()
    expect(await site.files()).toEqual(['logo.svg'])
  })

  it('gets no samples after a draft that comes just before their batch', async () => {
    const site = emptySite()
    await site.load({ around: stopAt('/seed/samples') }).catch(() => {})
    const home = await site.read('/')
    justBefore(site, 'INSERT OR IGNORE INTO imported', () => saveDraft(emptySite(), home, {}))
    expect((await site.api('POST', '/seed/samples', samples)).status).toBe(409)
    expect(await site.paths()).toEqual(FRAME)
  })

  it('tells its folder to an admin alone, and only while it can be loaded', async () => {
    manifest.seed = '/admin/seed/secret/'
    onTestFinished(() => delete manifest.seed)
    const site = emptySite()
    const { call } = await signUp(site, 'editor')
    expect((await site.state()).source).toBe(manifest.seed)
    expect(await (await call('GET', '/api/seed')).text()).not.toContain('secret')
    await site.load()
    expect((await site.state()).source).toBeUndefined()
  })

  it('is announced at / by a 404 that leads to the editor, until there is a home page', async () => {
    const site = emptySite()
    expect([await site.status('/'), await site.text('/')]).toEqual([
      404,
      expect.stringContaining('href="/admin/"'),
    ])
    expect(await site.text('/other/')).toContain('Page not found')
    await site.load()
    expect(await site.text('/')).toContain('We make furniture')
  })
})

/** Runs `action` once, before the first batch that has this text. */
function justBefore(site, text, action) {
  site.d1.before = async (call) => {
    if (!JSON.stringify(call).includes(text)) return
    site.d1.before = undefined
    await action()
  }
}

describe('removing the samples', () => {
  it('says what goes, leaves the frame, and is for good', async () => {
    const site = await seededSite()
    const { deleted, restored, kept, media } = await site.plan()
    expect([deleted.length, restored.length, kept, media]).toEqual([5, 2, [], 3])
    await Promise.all([site.removeSamples(), site.removeSamples()])
    expect(await site.load()).toEqual([])
    expect([await site.paths(), await site.files()]).toEqual([FRAME, ['logo.svg']])
    expect((await env.MEDIA.list()).objects).toHaveLength(1)
    expect(await site.text('/')).toContain('Your words here')
    expect((await site.state()).hasSamples).toBe(false)

    await site.remove('/?recursive=true')
    expect(await site.load()).toEqual(['content'])
    expect([await site.paths(), await site.files()]).toEqual([FRAME, ['logo.svg']])
  })

  it('works a year later, after another import and a renamed section, and is in no list of imports', async () => {
    const site = await seededSite()
    expect((await site.call('GET', '/imports')).imports).toEqual([])
    expect((await site.api('POST', '/imports/0/undo')).status).toBe(404)
    await env.DB.prepare('UPDATE imports SET started = started - 365 * 86400000').run()
    expect((await site.call('POST', '/imports', { fingerprint: 'a', label: 'Mine' })).id).toBe(1)
    await site.call('POST', '/move', { from: '/work/', to: '/pieces/' })
    expect(await site.removeSamples()).toEqual({})
    expect(await site.paths()).toEqual(['/', '/_settings/', '/pieces/'])
    expect(await site.text('/pieces/')).not.toContain('Our pieces')
  })

  it('keeps an edited home page with its image, and says which links it loses', async () => {
    const site = await seededSite()
    await site.patch('/', { title: 'Mine' })
    const chair = await site.read('/work/chair/')
    const { kept, media } = await site.plan()
    expect(kept).toMatchObject([{ path: '/', reason: 'It was edited', lostLinks: [chair.id] }])
    expect(await site.removeSamples()).toEqual({ '/': 'It was edited' })
    expect([media, await site.paths(), await site.files()]).toEqual([
      2,
      FRAME,
      ['hero.svg', 'logo.svg'],
    ])
    expect((await site.state()).hasSamples).toBe(false)
    expect(await env.DB.prepare('SELECT * FROM refs').raw()).toEqual([])
  })

  it("keeps a sample that the owner's page links to, but not what that links to", async () => {
    const site = await seededSite()
    await mine(site, { related: ['/work/chair/'] })
    expect(Object.keys(await site.removeSamples())).toEqual(['/work/chair/'])
    expect(await site.paths()).not.toContain('/team/ada/')
  })

  const TABLE = '/work/table/'
  const mine = (site, fields) => site.put('/mine/', { title: 'Mine', fields })
  it.each([
    ['It has a draft', (site, table) => saveDraft(site, table, {})],
    ['Its access was changed', (site) => site.patch(TABLE, { access: ['editor'] })],
    [
      'It was moved or renamed',
      (site) => site.call('POST', '/move', { from: TABLE, to: '/table/' }),
    ],
    ['"Leg" is below it', (site) => site.put(`${TABLE}leg/`, { title: 'Leg' })],
    [
      '"Leg", in the trash, was below it',
      (site) =>
        site
          .put(`${TABLE}leg/`, { title: 'Leg' })
          .then(() => site.remove(`${TABLE}leg/?trash=true`)),
    ],
    ['"Mine" links to it', (site) => mine(site, { related: [TABLE] })],
    ['"Mine" links to it', (site) => mine(site, { text: `[See](${TABLE})` })],
    [
      '"Mine" links to it',
      async (site) => {
        const { id } = await mine(site, { related: [TABLE] })
        await env.DB.exec(
          `DELETE FROM refs WHERE page_id = ${id}\nINSERT INTO outbox VALUES ('index', ${id}, 1)`,
        )
      },
    ],
    [
      'The draft of "Mine" links to it',
      async (site, { id }) => saveDraft(site, await mine(site, {}), { fields: { related: [id] } }),
    ],
    [
      'The redirect from "/old/" leads to it',
      (site) => site.call('POST', '/redirects', { from: '/old/', to: TABLE }),
    ],
  ])('keeps a sample with its image: %s', async (reason, use) => {
    const site = await seededSite()
    await use(site, await site.read(TABLE))
    expect(Object.values(await site.removeSamples())).toEqual([reason])
    expect(await site.files()).toEqual(['logo.svg', 'table.svg'])
  })

  it.each([
    ['link', (site) => site.patch('/mine/', { fields: { related: [TABLE] } })],
    [
      'draft',
      async (site) => {
        await scheduler.wait(5)
        await saveDraft(site, await site.read('/mine/'), { fields: { text: TABLE } })
      },
    ],
  ])('keeps a sample for a %s that comes just before its deletion', async (_, use) => {
    const site = await seededSite()
    await mine(site, {})
    justBefore(site, 'DELETE FROM pages', () => use(emptySite()))
    expect(Object.keys(await site.removeSamples())).toEqual([TABLE])
  })

  it('keeps an image that a draft shows', async () => {
    const site = await seededSite()
    await saveDraft(site, await mine(site, {}), { fields: { picture: pictureOf(TABLE) } })
    await site.removeSamples()
    expect(await site.files()).toEqual(['logo.svg', 'table.svg'])
  })

  it('is still offered after R2 has failed, and goes on', async () => {
    const site = await seededSite()
    const failing = emptySite({ MEDIA: { list: () => Promise.reject(new Error('Down')) } })
    await expect(failing.removeSamples()).rejects.toThrow()
    expect((await site.state()).hasSamples).toBe(true)
    await site.removeSamples()
    expect((await env.MEDIA.list()).objects).toHaveLength(1)
  })
})

describe('set-up', () => {
  const ADMIN_TOKEN = 'a'.repeat(20)
  const setUp = (site, token, email = 'owner@site.test') =>
    browserOf(site)(
      'POST',
      '/api/session/setup',
      { email, password: PASSWORD },
      token && { Authorization: `Bearer ${token}` },
    )

  it('gives a stranger nothing, and signs one of two owners in', async () => {
    const site = emptySite({ ADMIN_TOKEN })
    for (const token of [undefined, 'guess']) expect((await setUp(site, token)).status).toBe(401)
    const answers = await Promise.all(
      ['a@site.test', 'b@site.test'].map((email) => setUp(site, ADMIN_TOKEN, email)),
    )
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409])
    const call = browserOf(site, cookieIn(answers.find(({ ok }) => ok)))
    expect((await (await call('GET', '/api/users')).json()).users).toMatchObject([
      { roles: ['admin'], hasPassword: true },
    ])
  })

  it('refuses a short token, and says so only to someone who has it', async () => {
    const site = emptySite({ ADMIN_TOKEN: 'short' })
    expect(await (await setUp(site, 'guess')).text()).not.toContain('characters')
    expect(await (await setUp(site, 'short')).text()).toContain('only 5 characters')
    expect((await (await site.fetch('/api/session')).json()).hasUsers).toBe(false)
  })
})
