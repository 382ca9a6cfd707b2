import { env } from 'cloudflare:workers'
import { createWorker, defineTemplate, field } from 'flexedge'
import { expect } from 'vitest'
import content from '../../site/content.json'
import { site as example } from '../../site/site.ts'
import { background, settle } from './background.ts'
import { isClockRight, loadSnapshot, storage } from './snapshots.ts'
import { strictD1 } from './strict-d1.ts'

export const ORIGIN = 'https://site.test'
export const TOKEN = 'test-token'

/** One isolate of a site. Several made in one test share the same storage. */
export function startSite(definition, settings = {}) {
  const worker = createWorker(definition)
  const d1 = { calls: [], before: undefined, after: undefined }
  const execution = { cache: undefined, waitUntil: (promise) => background.push(promise) }
  // Each isolate has a binding of its own, under which it keeps what it has read.
  const DOCUMENTS = Object.fromEntries(
    ['get', 'put', 'delete', 'list'].map((name) => [
      name,
      (...args) => env.DOCUMENTS[name](...args),
    ]),
  )

  const bindings = () => {
    storage.isUsed = true
    return {
      ...env,
      DB: strictD1(env.DB, d1),
      DOCUMENTS,
      SITE_URL: ORIGIN,
      ADMIN_TOKEN: TOKEN,
      ...settings,
    }
  }
  const fetch = (path, init) => {
    const request = new Request(path.startsWith('/') ? ORIGIN + path : path, init)
    return Promise.resolve(worker.fetch(request, bindings(), execution))
  }
  const api = (method, path, body, headers) =>
    fetch(`/api${path}`, {
      method,
      headers: { Authorization: `Bearer ${TOKEN}`, ...headers },
      body: body?.constructor === Object ? JSON.stringify(body) : body,
    })
  const succeed = async (pending) => {
    const response = await pending
    const text = await response.text()
    expect(response.ok, text).toBe(true)
    await settle()
    return text && JSON.parse(text)
  }
  const importPages = (pages) =>
    succeed(
      api('POST', '/import', {
        pages: pages.map((page) => ({ template: 'page', title: page.path, ...page })),
      }),
    )

  return {
    worker,
    d1,
    bindings,
    execution,
    cron: () => worker.scheduled({}, bindings(), execution),
    cacheStatus: async (path) =>
      (await fetch(path)).headers.get('Cache-Status').replace('Flexedge; ', ''),
    report: async () => (await api('GET', '/status')).json(),
    fetch,
    api,
    text: async (path) => (await fetch(path)).text(),
    status: async (path) => (await fetch(path)).status,
    read: (path) => succeed(api('GET', `/pages${path}`)),
    put: (path, page) =>
      succeed(api('PUT', `/pages${path}`, { template: 'page', title: 'Untitled', ...page })),
    patch: (path, changes) => succeed(api('PATCH', `/pages${path}`, changes)),
    /** The answer of a call that has to succeed. */
    call: (...call) => succeed(api(...call)),
    remove: (path) => succeed(api('DELETE', `/pages${path}`)),
    import: importPages,
    /**
     * Imports a fixture's pages, from a snapshot if this is the test's first step.
     * All sites that use one name must have the same definition, settings and pages.
     */
    async seed(name, pages) {
      if (!name || storage.isUsed || !isClockRight()) return importPages(pages)
      await loadSnapshot(name, () => startSite(definition, settings).import(pages))
      // As after an import, the isolate has checked the schema.
      await succeed(api('GET', '/pages/'))
    },
    /** The round trips to D1 while `action` runs. */
    async calls(action) {
      const from = d1.calls.length
      await action()
      return d1.calls.slice(from)
    },
  }
}

/** A snapshot's name for a fixture with these options, or none unless they are all plain values. */
export function nameFor(fixture, ...options) {
  const entries = options.map((each) => Object.entries(each ?? {}))
  const isPlain = entries.flat().every(([, value]) => Object(value) !== value)
  return isPlain ? JSON.stringify([fixture, ...entries]) : undefined
}

export const coldExample = (settings) => startSite(example, settings)

export async function exampleSite(settings) {
  const site = coldExample(settings)
  await site.seed(nameFor('example', settings), content.pages)
  return site
}

/** A site whose pages print one blocks field and nothing else. */
export function blocksSite(settings, options) {
  const page = defineTemplate({
    name: 'page',
    fields: { content: field.blocks(settings) },
    render: ({ fields }) => fields.content.render(options),
  })
  const site = startSite({ templates: [page] })
  const show = async (content) => {
    await site.put('/', { fields: { content } })
    return site.text('/')
  }
  return { ...site, show }
}

export const block = (type, depth = 0, fields = {}, more = {}) => ({ type, depth, fields, ...more })

export const locs = (xml) => Array.from(xml.matchAll(/<loc>(.*?)<\/loc>/g), (match) => match[1])

/** Every row that holds content, to show that nothing changed. */
export async function dump() {
  const tables = ['pages', 'refs', 'revisions', 'counters', 'changes', 'outbox', 'terms', 'texts']
  const results = await env.DB.batch(
    tables.map((table) => env.DB.prepare(`SELECT * FROM ${table}`)),
  )
  return results.map(({ results }) => results)
}

/** Many plain children of a page, made in SQL because the API would take a minute. */
export async function addChildren(parent, count, template = 'page') {
  await env.DB.prepare(
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?2)
     INSERT INTO pages (id, parent_id, key, template, title, status, sort, rev, created, modified, listed, bytes, fields, blocks)
     SELECT (SELECT value FROM counters WHERE name = 'page_id') + i, id, key || 'p' || i || '/', ?3, 'Page ' || i,
       'published', i, 1, created, modified, listed, 200, '{}', '{}'
     FROM n, pages WHERE key = ?1`,
  )
    .bind(parent, count, template)
    .run()
  await env.DB.prepare("UPDATE counters SET value = value + ? WHERE name = 'page_id'")
    .bind(count)
    .run()
}

/** All that KV holds, as one text. */
export async function copiesInKv() {
  const { keys } = await env.DOCUMENTS.list()
  return (await Promise.all(keys.map(({ name }) => env.DOCUMENTS.get(name)))).join('\n')
}

export const saveDraft = (site, { id, rev }, content, version = 'a', replaces = [null]) =>
  site.call('PUT', `/drafts/${id}`, {
    version,
    replaces,
    baseRev: rev,
    content: { template: 'page', title: 'Draft', fields: {}, ...content },
  })

export const failing = (message) => () => Promise.reject(new Error(message))
