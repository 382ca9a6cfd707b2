/** One workerd process with the sites, their baselines and their data. */

import { convertV4MiniflareOptions, Miniflare, Response } from 'miniflare'
import { bundle, split } from '../scripts/bundle.ts'
import { inGroups } from '../src/core/utils/groups.ts'
import { once } from '../src/core/utils/once.ts'
import { GROW, type Page, sitePages, target } from './content.ts'
import { timed } from './load.ts'
import { releasedSite } from './release.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

export const AUTHORIZED = { Authorization: 'Bearer bench' }

/** A worker's modules by name, the main one first. */
export type Modules = Record<string, string>

export interface Stage {
  runtime: Miniflare
  /** By worker. Each has a socket of its own, with no proxy between. */
  ports: Record<string, number>
  code: Record<string, Modules>
  /** How many of each kind have had no request. */
  coldIsolates: number
  /** Called whenever the probe asks for a sample of its heap. */
  onSample: () => Promise<void>
}

interface Role {
  database: string
  /** By default its file in `workers/`, split as a deploy splits it. */
  script?(): string
  /** Whether it has a twin, named with `-large`, on a database of ten times the pages. */
  hasLarge?: boolean
  /** Whether it has copies, named `cold-site-0` and so on, for first requests. */
  hasCold?: boolean
}

const release = once(releasedSite)

const ROLES: Record<string, Role> = {
  site: { database: 'site', hasLarge: true, hasCold: true },
  probe: { database: 'site', hasLarge: true },
  release: { database: 'release', hasCold: true, script: release },
  'release-importer': { database: 'release', script: release },
  bare: { database: 'site', hasCold: true, script: () => bundle('bench/workers/bare.ts') },
  preact: { database: 'site', script: () => bundle('bench/preact/worker.ts') },
  loops: { database: 'site' },
  loader: { database: 'site' },
  blog: { database: 'blog', hasLarge: true },
  'blog-probe': { database: 'blog', hasLarge: true },
  'all-modules': { database: 'all-modules', hasCold: true },
  'no-modules': { database: 'no-modules', hasCold: true },
}

export async function importPages(stage: Stage, worker: string, all: Page[]): Promise<void> {
  for (const pages of inGroups(all, 1_000)) {
    await timed(stage.ports[worker] as number, '/api/import', {
      method: 'POST',
      headers: AUTHORIZED,
      body: JSON.stringify({ pages }),
    })
  }
}

async function modulesOf(name: string, { script }: Role): Promise<Modules> {
  if (script) return { 'index.js': script() }
  const { chunks } = await split(`bench/workers/${name}.ts`)
  return Object.fromEntries(chunks.map(({ name, text }) => [name, text]))
}

export async function setUp(coldIsolates: number): Promise<Stage> {
  const code: Stage['code'] = {}
  for (const [name, role] of Object.entries(ROLES)) code[name] = await modulesOf(name, role)
  const cast = Object.entries(ROLES).flatMap(([name, { database, hasLarge, hasCold }]) => {
    const own = { name, database, modules: code[name] as Modules }
    const large = { ...own, name: `${name}-large`, database: `${database}-large` }
    const cold = Array.from({ length: hasCold ? coldIsolates : 0 }, (_, index) => ({
      ...own,
      name: `cold-${name}-${index}`,
    }))
    return [own, ...(hasLarge ? [large] : []), ...cold]
  })

  const workers = cast.map(({ name, modules, database }) => ({
    name,
    modulesRoot: '/',
    modules: Object.entries(modules).map(([file, text]) => ({
      type: 'ESModule' as const,
      path: `/${file}`,
      // V8 would otherwise share what it has compiled among isolates with the same source.
      contents: `${text}\n// ${name}`,
    })),
    compatibilityDate: '2026-12-01',
    d1Databases: { DB: database },
    workerLoaders: { LOADER: {} },
    bindings: { ADMIN_TOKEN: 'bench', SITE_URL: 'https://bench.test' },
    serviceBindings: { SAMPLE: () => stage.onSample().then(() => new Response()) },
    unsafeDirectSockets: [{ host: '127.0.0.1' }],
  }))
  const runtime = new Miniflare(convertV4MiniflareOptions({ inspectorPort: 0, workers }))
  const stage: Stage = { runtime, ports: {}, code, coldIsolates, onSample: async () => {} }
  for (const { name } of cast)
    stage.ports[name] = Number((await runtime.unsafeGetDirectURL(name)).port)

  // Through other workers, so that the isolates under load do not start with an import's heap.
  for (const name of ['probe', 'probe-large', 'release-importer'])
    await importPages(stage, name, sitePages())
  const large = await runtime.getD1Database('DB', 'site-large')
  await large.batch(GROW.map((statement) => large.prepare(statement)))

  const { text } = await timed(stage.ports.site as number, '/reference/')
  const small = await runtime.getD1Database('DB', 'site')
  await small.exec('CREATE TABLE baseline (id INTEGER PRIMARY KEY, body TEXT)')
  await small.prepare('INSERT INTO baseline VALUES (1, ?)').bind(text).run()
  await timed(stage.ports.bare as number, '/constant', { method: 'PUT', body: text })
  const read = async (path: string): Promise<string> =>
    (await timed(stage.ports.site as number, `/api/pages${path}`, { headers: AUTHORIZED })).text
  const documents = await Promise.all(
    ['/reference/', ...Array.from({ length: 20 }, (_, index) => target(index))].map(read),
  )
  await timed(stage.ports.preact as number, '/', { method: 'PUT', body: `[${documents}]` })
  return stage
}
