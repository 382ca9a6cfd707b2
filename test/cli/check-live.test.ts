import { expect, it } from 'vitest'
import { emptySite } from '../support/cli.ts'
import {
  ADDRESS,
  addWorker,
  deployableSite,
  SECRETS,
  varsFile,
  workerScript,
} from '../support/deployable-site.ts'

const isPollOfCron = ({ method, url }) => method === 'GET' && url.endsWith('/probe/cron')

/** A deployed site whose cron runs whenever the command has begun to wait for it. */
async function liveSite(secrets) {
  const site = await deployableSite({
    files: {
      '.deploy.vars': varsFile({ ...SECRETS, SITE_URL: ADDRESS, WORKER: 'site', ENVIRONMENT: '' }),
    },
  })
  const worker = addWorker(site.account, 'site', secrets)
  const edge = site.cloudflare.edgeOf(worker)
  site.cloudflare.beforeVisit = async (call) => {
    if (site.cloudflare.visits.slice(-2).filter(isPollOfCron).length === 2) await edge.cron()
    return site.beforeVisit?.(call)
  }
  return Object.assign(site, {
    worker,
    edge,
    async check() {
      const { code, output } = await site.run(['check', '--live', '--json'])
      const { checks } = JSON.parse(output.slice(output.indexOf('{')))
      const failures = checks.filter(({ result }) => result === 'failed')
      expect(code).toBe(failures.length > 0 ? 1 : 0)
      return {
        results: checks.map(({ result }) => result).join(' '),
        messages: failures.map(({ message }) => message).join('\n'),
      }
    },
    /** Every row, key and object that the site holds. */
    async stored() {
      const runtime = await edge.runtime()
      const db = await runtime.getD1Database('DB')
      const tables = ['pages', 'trash', 'drafts', 'redirects', 'media', 'changes', 'outbox']
      const rows = await db.batch(tables.map((table) => db.prepare(`SELECT * FROM ${table}`)))
      const { keys } = await (await runtime.getKVNamespace('DOCUMENTS')).list()
      const { objects } = await (await runtime.getR2Bucket('MEDIA')).list()
      return [...rows.flatMap(({ results }) => results), ...keys, ...objects]
    },
  })
}

it('passes on the site that was deployed from here, with times, and leaves nothing', async () => {
  const site = await liveSite()
  const { code, output } = await site.run(['check', '--live'])
  expect([code, output.replace(/\d+ ms/g, 'N ms').replace(/^Waiting.*\n/gm, '')]).toEqual([
    0,
    `${ADDRESS}
passed   The CDN stores a page (N ms)
passed   A purge from a request reaches it (N ms)
passed   A purge from cron reaches it, counting the wait for cron (N ms)
passed   Images are resized (N ms)
`,
  ])
  expect(await site.stored()).toEqual([])
})

it.each([
  ['no purge arrives', { deafTo: ['request', 'cron'] }, 'failed failed', /still had the page/],
  ["only cron's purge arrives", { deafTo: ['request'] }, 'failed passed', /from a request/],
  ["only a request's purge arrives", { deafTo: ['cron'] }, 'passed failed', /purge from cron/],
  ['cron has no ctx.cache', { handlersWithCache: ['request'] }, 'passed failed', /no ctx\.cache/],
  ['cron never runs', { cron() {} }, 'passed failed', /Cron did not run within 150 s/],
])('fails when %s, and leaves nothing', async (_name, fault, purges, message) => {
  const site = await liveSite()
  Object.assign(site.edge, fault)
  expect(await site.check()).toEqual({
    results: `passed ${purges} passed`,
    messages: expect.stringMatching(message),
  })
  expect(await site.stored()).toEqual([])
})

it('gives the reason for which the CDN refuses a purge', async () => {
  const site = await liveSite()
  site.edge.cdn.fault = () => ({
    success: false,
    errors: [{ code: 1134, message: 'rate limited' }],
  })
  expect((await site.check()).messages.match(/refused a purge: rate limited/g)).toHaveLength(2)
})

it.each([
  [1, /still had the page/],
  [2, /cannot tell/],
])("does not take %i of an editor's purges of everything for cron's", async (times, message) => {
  const site = await liveSite()
  const { cron } = site.edge
  let left = times
  site.edge.deafTo = ['cron']
  site.edge.cron = async () => {
    await cron()
    if (left-- > 0) await site.edge.cdn.purge({ purgeEverything: true })
  }
  expect(await site.check()).toEqual({
    results: 'passed passed failed passed',
    messages: expect.stringMatching(message),
  })
})

it.each([
  ['SITE_URL is not set', (site) => site.worker.bindings.pop(), /SITE_URL is not set/],
  ['the cache is off', (site) => Object.assign(site.worker, { cache: false }), /under \[cache\]/],
  [
    'it stores nothing',
    (site) => Object.assign(site.edge.cdn.entries, { set() {} }),
    /did not store/,
  ],
])('says that there is no CDN when %s', async (_name, change, message) => {
  const site = await liveSite()
  change(site)
  expect(await site.check()).toEqual({
    results: 'failed skipped skipped passed',
    messages: expect.stringMatching(message),
  })
})

it('tells an image that is not resized from a site that resizes none', async () => {
  const site = await liveSite()
  const gif = Buffer.from('R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==', 'base64')
  site.beforeVisit = ({ url }) => (url.endsWith('/image') ? new Response(gif) : undefined)
  expect((await site.check()).messages).toBe('An image came back 1 pixels wide, not 16.')
  site.worker.bindings = site.worker.bindings.filter(({ name }) => name !== 'IMAGES')
  expect((await site.check()).results).toBe('passed passed passed skipped')
})

it.each([
  ['SIGINT', 0],
  ['SIGKILL', 1],
])('leaves nothing after %s, once cron has run', async (signal, leftUntilCron) => {
  const site = await liveSite()
  const { cron } = site.edge
  const { child, done } = site.start(['check', '--live'])
  site.edge.cron = () => child.kill(signal)
  expect((await done).code).not.toBe(0)
  expect(await site.stored()).toHaveLength(leftUntilCron)
  await cron()
  expect(await site.stored()).toEqual([])
})

it('asks for a deploy where the worker lacks its routes', async () => {
  const site = await liveSite()
  site.beforeVisit = ({ url }) =>
    url.includes('/probe/')
      ? Response.json({ detail: 'There is no route' }, { status: 404 })
      : undefined
  expect((await site.run(['check', '--live'])).output).toContain('Deploy it first')
})

it('has "purge" say so when it is left to a worker with a CDN', async () => {
  const site = await liveSite()
  await site.edge.cron()
  site.edge.handlersWithCache = []
  const { code, output } = await site.run(['purge', '/', '--env='])
  expect([code, output]).toEqual([1, expect.stringContaining('queued for the deployed worker')])
})

it('says that a local site has no CDN', async () => {
  const { code, out } = await (await emptySite(workerScript())).run('check', '--live')
  expect([code, out]).toEqual([1, expect.stringContaining('A local site has no CDN')])
})
