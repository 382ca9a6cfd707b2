import assert from 'node:assert/strict'
import { smallSite } from '../content.ts'
import { median, timed } from '../load.ts'
import { RELEASE } from '../release.ts'
import { importPages, type Stage } from '../stage.ts'
import { bodyOf, type Measure, port } from './measure.ts'

interface Start {
  request: number
  /** With the time to load the script. */
  total: number
}

/** Long enough for the work that follows an isolate's first response, which would delay the next isolate's. */
const PAUSE_MS = 50

/** The median start of each kind of worker. They take turns, in changing order, after a round that warms up. */
async function starts(stage: Stage, paths: Record<string, string>): Promise<Start[]> {
  const loader = port(stage, 'loader')
  const kinds = []
  for (const [name, path] of Object.entries(paths)) {
    await timed(loader, `/${name}`, { method: 'PUT', body: JSON.stringify(stage.code[name]) })
    const expected = String(await bodyOf(stage, name, path))
    kinds.push({ name, path, expected, results: [] as Start[] })
  }
  for (let round = 0; round < stage.coldIsolates; round++) {
    for (const { name, path, expected, results } of round % 2 ? kinds : kinds.toReversed()) {
      // workerd loads its own workers as it starts, so the time to load is taken from another copy.
      const load = await timed(loader, `/${name}`)
      const first = await timed(port(stage, `cold-${name}-${round}`), path)
      assert.equal(first.text, expected)
      if (round > 0) results.push({ request: first.total, total: load.total + first.total })
      await new Promise((resume) => setTimeout(resume, PAUSE_MS))
    }
  }
  return kinds.map(({ results }) => ({
    request: median(results.map(({ request }) => request)),
    total: median(results.map(({ total }) => total)),
  }))
}

export const coldStarts: Measure = async (stage) => {
  const paths = { site: '/reference/', release: '/reference/', bare: '/row' }
  const [site, release, bare] = (await starts(stage, paths)) as [Start, Start, Start]
  return [
    {
      measure: `script load and first page of the example, against ${RELEASE}`,
      unit: 'ms',
      atMost: 0.6,
      value: site.total,
      baseline: release.total,
    },
    {
      measure: 'first request of an isolate, against Hono reading one row',
      unit: 'ms',
      atMost: 3,
      value: site.request,
      baseline: bare.request,
    },
    {
      measure: `the same, against ${RELEASE}`,
      unit: 'ms',
      value: site.request,
      baseline: release.request,
    },
  ]
}

export const modules: Measure = async (stage) => {
  const paths = { 'all-modules': '/reference/', 'no-modules': '/reference/' }
  for (const name of Object.keys(paths)) await importPages(stage, name, smallSite())
  const [all, none] = (await starts(stage, paths)) as [Start, Start]
  return [
    {
      measure: 'script load and first page with every module, against none',
      unit: 'ms',
      atMost: 1.1,
      value: all.total,
      baseline: none.total,
    },
  ]
}
