/** One workerd process with the sites, their baselines and their data. */
import { convertV4MiniflareOptions, Miniflare, Response } from 'miniflare'
import { bundle } from '../scripts/bundle.ts'
import { inGroups } from '../src/utils/groups.ts'
import { GROW, sitePages, target } from './content.ts'
import { timed } from './load.ts'

process.env.CLOUDFLARE_CF_FETCH_ENABLED = 'false'

export const AUTHORIZED = { Authorization: 'Bearer bench' }

export interface Stage {
  runtime: Miniflare
  /** By worker. Each has a socket of its own, with no proxy between. */
  ports: Record<string, number>
  /** Called whenever the probe asks for a sample of its heap. */
  onSample: () => Promise<void>
}

export async function setUp(coldIsolates: number, minify = true): Promise<Stage> {
  const [site, bare, probe, loops] = ['site', 'bare', 'probe', 'loops'].map((name) =>
    bundle(`bench/workers/${name}.ts`, minify),
  ) as [string, string, string, string]
  const preact = bundle('bench/preact/worker.ts', minify)
  const cold = Array.from({ length: coldIsolates }, (_, index) => ({
    [`cold-site-${index}`]: site,
    [`cold-bare-${index}`]: bare,
  }))
  const scripts: Record<string, string> = Object.assign(
    { site, 'site-large': site, bare, probe, 'probe-large': probe, loops, preact },
    ...cold,
  )

  const workers = Object.entries(scripts).map(([name, script]) => ({
    name,
    // V8 would otherwise share what it has compiled among isolates with the same source.
    script: `${script}\n// ${name}`,
    modules: true,
    compatibilityDate: '2026-12-01',
    d1Databases: { DB: name.endsWith('large') ? 'large' : 'small' },
    bindings: { ADMIN_TOKEN: 'bench', SITE_URL: 'https://bench.test' },
    serviceBindings: { SAMPLE: () => stage.onSample().then(() => new Response()) },
    unsafeDirectSockets: [{ host: '127.0.0.1' }],
  }))
  const runtime = new Miniflare(convertV4MiniflareOptions({ inspectorPort: 0, workers }))
  const stage: Stage = { runtime, ports: {}, onSample: async () => {} }
  for (const name of Object.keys(scripts))
    stage.ports[name] = Number((await runtime.unsafeGetDirectURL(name)).port)

  // Through the probes, so that the isolates under load do not start with an import's heap.
  for (const name of ['probe', 'probe-large']) {
    for (const pages of inGroups(sitePages(), 1_000)) {
      await timed(stage.ports[name] as number, '/api/import', {
        method: 'POST',
        headers: AUTHORIZED,
        body: JSON.stringify({ pages }),
      })
    }
  }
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
