import { env } from 'cloudflare:workers'
import { defineTemplate, field, html } from 'flexedge'
import { card, contentRenderer } from 'flexedge/uikit'
import { expect, it, vi } from 'vitest'
import { settle } from '../support/background.ts'
import { png } from '../support/images.ts'
import { behindCdn } from '../support/model-cdn.ts'
import { block, startSite } from '../support/site.ts'
import { loadSnapshot } from '../support/snapshots.ts'

const page = defineTemplate({
  name: 'page',
  fields: { content: field.blocks({ renderer: contentRenderer, blocks: [card] }) },
  render: ({ title, fields }) => html`${title}${fields.content.render()}`,
})
const content = (title) => ({
  template: 'page',
  title,
  fields: { content: [block('card', 0, { title, link: '/b/' })] },
})
const PATHS = ['/a/', '/a/x/', '/b/', '/c/', '/t/']

const WRITES = {
  'a save': ['PUT', '/pages/a/', content('new')],
  'an import': [
    'POST',
    '/import',
    { pages: ['/a/', '/c/'].map((path) => ({ path, ...content('new') })) },
  ],
  'a move': ['POST', '/move', { from: '/a/', to: '/c/' }],
  'a publish': ['POST', '/drafts/2/publish', { version: 'v' }],
  'a move to the trash': ['DELETE', '/pages/a/?trash=true&recursive=true'],
  'a restore': ['POST', '/trash/5/restore', {}],
}

/** All that a write changes, without times and without the ids that an attempt may use up. */
async function snapshot() {
  const queries = [
    'SELECT key, title, rev, listed, child_count FROM pages ORDER BY key',
    'SELECT key, field, target_id FROM refs JOIN pages ON id = page_id ORDER BY key',
    "SELECT key FROM pages WHERE id IN (SELECT rowid FROM search WHERE search MATCH 'new OR old') ORDER BY key",
    'SELECT body FROM texts ORDER BY body',
    ...['revisions', 'drafts', 'trash', 'redirects', 'terms', 'changes'].map(
      (table) => `SELECT count(*) FROM ${table}`,
    ),
  ]
  return (await env.DB.batch(queries.map((query) => env.DB.prepare(query)))).map(
    ({ results }) => results,
  )
}

async function addContent() {
  const site = startSite({ templates: [page] })
  await site.import([
    { path: '/' },
    { path: '/a/', ...content('old') },
    { path: '/a/x/' },
    { path: '/b/' },
    { path: '/t/', ...content('old') },
  ])
  await site.api('PUT', '/drafts/2', {
    version: 'v',
    replaces: [null],
    baseRev: 1,
    content: content('new'),
  })
  await site.remove('/t/?trash=true')
}

/** Makes a write in which one call to D1, KV or the CDN fails, before or after it takes effect. */
async function attempt(write, failing, lands) {
  await loadSnapshot('write faults', addContent)
  let [calls, isArmed] = [0, false]
  const isNext = () => isArmed && ++calls === failing
  const flaky =
    (act) =>
    async (...words) => {
      if (!isNext()) return act(...words)
      if (lands) await act(...words)
      throw new Error('injected')
    }
  const kv = env.DOCUMENTS
  const site = startSite(
    { templates: [page] },
    {
      DOCUMENTS: {
        get: kv.get.bind(kv),
        put: flaky(kv.put.bind(kv)),
        delete: flaky(kv.delete.bind(kv)),
      },
    },
  )
  const { cdn, visit } = behindCdn(site)
  for (const path of PATHS) await visit(path)
  await settle()
  const before = await snapshot()

  cdn.purge = flaky(cdn.purge)
  site.d1.before = (call) => {
    call.fails = isNext()
    if (call.fails && !lands) throw new Error('injected')
  }
  site.d1.after = ({ fails }) => fails && Promise.reject(new Error('injected'))
  isArmed = true
  const { status } = await site.api(...write)
  await settle()
  isArmed = false

  // By then every lease has run out.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000)
  await site.cron()
  const fresh = startSite({ templates: [page] })
  for (const path of PATHS) {
    const truth = await fresh.fetch(path)
    expect(await visit(path), `${path} after call ${failing}`).toMatchObject({
      status: truth.status,
      body: await truth.text(),
    })
    const copy = await kv.get(`page:${path}`, 'json')
    expect(copy?.record.rev, `the copy of ${path} after call ${failing}`).toBe(
      truth.ok ? (await fresh.read(path)).rev : undefined,
    )
  }
  await settle()
  clock.mockRestore()
  return { before, after: await snapshot(), status, calls }
}

it.each(Object.keys(WRITES))(
  'leaves %s whole or undone, and the caches right, whichever call to D1, KV or the CDN fails',
  async (name) => {
    vi.spyOn(scheduler, 'wait').mockResolvedValue()
    const whole = await attempt(WRITES[name], 0)
    expect(whole.after).not.toEqual(whole.before)
    const statuses = new Set()
    for (let failing = 1; failing <= whole.calls; failing++) {
      for (const lands of [false, true]) {
        const { status, after } = await attempt(WRITES[name], failing, lands)
        expect(
          status < 300 ? [whole.after] : lands ? [whole.before, whole.after] : [whole.before],
          `call ${failing}`,
        ).toContainEqual(after)
        statuses.add(status)
      }
    }
    expect(statuses).toEqual(new Set([503, whole.status]))
  },
)

it.each(['R2', 'D1'])(
  'lists no image that is not stored when %s fails in an upload, which can then be sent again',
  async (store) => {
    const broken = startSite(
      { templates: [page] },
      store === 'R2' ? { MEDIA: { put: () => Promise.reject(new Error('injected')) } } : {},
    )
    await broken.put('/', {})
    if (store === 'D1') broken.d1.before = () => Promise.reject(new Error('injected'))
    const site = startSite({ templates: [page] })
    const listed = async () => (await (await site.api('GET', '/media')).json()).media
    expect([(await broken.api('POST', '/media', await png(4, 4))).status, await listed()]).toEqual([
      503,
      [],
    ])
    await site.api('POST', '/media', await png(4, 4))
    expect(await (await site.fetch((await listed())[0].url)).bytes()).toEqual(await png(4, 4))
  },
)
