import assert from 'node:assert/strict'
import { gzipSync } from 'node:zlib'
import { bundle } from '../scripts/bundle.ts'
import { longPage, PAGES } from './content.ts'
import { Inspector, type Profile } from './inspector.ts'
import { alternate, median, rate, type Target, type Timed, timed } from './load.ts'
import { AUTHORIZED, type Stage } from './stage.ts'

export interface Row {
  measure: string
  unit: string
  value: number
  baseline?: number
  /** Of the ratio where there is a baseline, and else of the value. */
  atLeast?: number
  atMost?: number
}

export interface Effort {
  rounds: number
  /** Of one round under load. */
  ms: number
}

type Cost = Record<'calls' | 'rowsRead' | 'rowsWritten', number>
type Measure = (stage: Stage, effort: Effort) => Promise<Row[]>

let requests = 0
const uncached = (path: string): string => `${path}?n=${++requests}`

const port = ({ ports }: Stage, name: string): number => ports[name] as number
const bodyOf = async (stage: Stage, path: string): Promise<Buffer> =>
  Buffer.from((await timed(port(stage, 'site'), path)).text)
const costOf = async (
  stage: Stage,
  probe: string,
  path: string,
  init?: RequestInit,
): Promise<Cost> => JSON.parse((await timed(port(stage, probe), path, init)).text)

async function medians(
  rounds: number,
  ours: () => Promise<number>,
  baseline: () => Promise<number>,
): Promise<Pick<Row, 'value' | 'baseline'>> {
  const [values, baselines] = await alternate(rounds, ours, baseline)
  return { value: median(values), baseline: median(baselines) }
}

const missing = async (stage: Stage, name: string, path: string): Promise<Target> => ({
  port: port(stage, name),
  path: () => uncached(path),
  body: await bodyOf(stage, path),
  head: 'fwd=miss',
})

const pages: Measure = async (stage, { rounds, ms }) => {
  const [miss, large, long] = [
    await missing(stage, 'site', '/reference/'),
    await missing(stage, 'site-large', '/reference/'),
    await missing(stage, 'site', '/long/'),
  ]
  const { body } = miss
  assert.equal(body.toString().match(/href="\/s\d+\/p\d+\/"/g)?.length, 20)
  const bare = (path: string): Target => ({ port: port(stage, 'bare'), path: () => path, body })
  const warm = { ...miss, path: () => '/reference/', head: 'Flexedge; ' }
  const rates = (ours: Target, baseline: Target): ReturnType<typeof medians> =>
    medians(
      rounds,
      () => rate(ours, ms),
      () => rate(baseline, ms),
    )
  const times = (ours: Target, baseline: Target): ReturnType<typeof medians> =>
    medians(
      rounds,
      async () => 1000 / (await rate(ours, ms)),
      async () => 1000 / (await rate(baseline, ms)),
    )
  const rowsRead = async (probe: string): Promise<number> => {
    // The first also reads the change log.
    await costOf(stage, probe, uncached('/reference/'))
    return (await costOf(stage, probe, uncached('/reference/'))).rowsRead
  }
  return [
    { measure: 'reference page', unit: 'KB', value: body.length / 1000 },
    {
      measure: 'warm page, against bare Hono',
      unit: 'requests/s',
      atLeast: 0.8,
      ...(await rates(warm, bare('/constant'))),
    },
    {
      measure: 'uncached page, against Hono reading one row',
      unit: 'requests/s',
      atLeast: 0.4,
      ...(await rates(miss, bare('/row'))),
    },
    {
      measure: 'uncached page at 50,000 pages, against 5,000',
      unit: 'ms',
      atMost: 1.2,
      ...(await times(large, miss)),
    },
    {
      measure: 'the same, rows read',
      unit: 'rows',
      atMost: 1,
      value: await rowsRead('probe-large'),
      baseline: await rowsRead('probe'),
    },
    { measure: '1,000 items, against 100', unit: 'ms', atMost: 11, ...(await times(long, miss)) },
  ]
}

const loops: Measure = async (stage, { rounds }) => {
  const loop = (name: string, count: number): Promise<Timed> =>
    timed(port(stage, name === 'preact' ? name : 'loops'), `/${name}?n=${count}`)
  const each = async (
    ours: string,
    baseline: string,
    count: number,
    scale: number,
  ): ReturnType<typeof medians> => {
    // Preact closes void elements as XML does.
    assert.equal((await loop(ours, 0)).text, (await loop(baseline, 0)).text.replaceAll('/>', '>'))
    const once = async (name: string): Promise<number> =>
      ((await loop(name, count)).total * scale) / count
    return medians(
      rounds,
      () => once(ours),
      () => once(baseline),
    )
  }
  return [
    {
      measure: 'render alone, against Preact',
      unit: 'µs',
      atMost: 1.25,
      ...(await each('render', 'preact', 1_000, 1e3)),
    },
    {
      measure: 'segment match, against a RegExp loop',
      unit: 'ns',
      atMost: 2,
      ...(await each('segments', 'regexp', 600_000, 1e6)),
    },
  ]
}

const sitemaps: Measure = async (stage, { rounds }) => {
  const fetchAll = (name: string, urls: number) => async (): Promise<Timed> => {
    const result = await timed(port(stage, name), uncached('/sitemap.xml'))
    assert.equal(new Set(result.text.match(/<loc>.*?</g)).size, urls)
    return { ...result, text: '' }
  }
  const [large, small] = await alternate(
    rounds,
    fetchAll('site-large', PAGES * 10),
    fetchAll('site', PAGES),
  )
  const of = (key: 'total' | 'firstByte'): Pick<Row, 'value' | 'baseline'> => ({
    value: median(large.map((each) => each[key])),
    baseline: median(small.map((each) => each[key])),
  })

  /** The most that the isolate holds while the body streams, over what it held before. */
  async function growth(probe: string): Promise<number> {
    const inspector = await Inspector.open(await stage.runtime.getInspectorURL(), probe)
    await costOf(stage, probe, uncached('/sitemap.xml'))
    const before = await inspector.liveBytes()
    let [most, chunks] = [before, 0]
    stage.onSample = async () => {
      if (++chunks % 4 === 2) most = Math.max(most, await inspector.liveBytes())
    }
    await costOf(stage, probe, uncached('/sitemap.xml'), { headers: { Sample: 'yes' } })
    inspector.close()
    return (most - before) / 1e6
  }

  return [
    { measure: '50,000-URL sitemap, against 5,000', unit: 'ms', atMost: 11, ...of('total') },
    { measure: 'the same, first byte', unit: 'ms', atMost: 1.2, ...of('firstByte') },
    {
      measure: "the same, memory while it streams, the cache's copy aside",
      unit: 'MB',
      atMost: 1.2,
      value: await growth('probe-large'),
      baseline: await growth('probe'),
    },
    {
      measure: 'the same, D1 calls',
      unit: 'calls',
      atMost: 50,
      value: (await costOf(stage, 'probe-large', uncached('/sitemap.xml'))).calls,
    },
  ]
}

const coldStarts: Measure = async (stage) => {
  const expected = String(await bodyOf(stage, '/reference/'))
  const first = (kind: string, path: string): (() => Promise<number>) => {
    let index = 0
    return async () => {
      const { total, text } = await timed(port(stage, `cold-${kind}-${index++}`), path)
      assert.equal(text, expected)
      return total
    }
  }
  const count = Object.keys(stage.ports).filter((name) => name.startsWith('cold-site')).length
  return [
    {
      measure: 'first request of an isolate, against Hono reading one row',
      unit: 'ms',
      atMost: 3,
      ...(await medians(count - 1, first('site', '/reference/'), first('bare', '/row'))),
    },
  ]
}

/** The milliseconds in which the isolate ran code. A longer gap between samples is a wait. */
function busyTime({ nodes, samples, timeDeltas }: Profile): number {
  const idle = new Set(
    nodes
      .filter(({ callFrame }) => /^\((idle|program|root)\)$/.test(callFrame.functionName))
      .map(({ id }) => id),
  )
  const usual = median(timeDeltas)
  return samples.filter((id) => !idle.has(id)).length * (usual / 1000)
}

const costs: Measure = async (stage, { rounds }) => {
  const count = rounds * 5
  const saving = (): RequestInit => {
    const page = JSON.stringify(longPage('/saved/', 100)).replace('In short', `Take ${++requests}`)
    return { method: 'PUT', headers: AUTHORIZED, body: page }
  }
  const inspector = await Inspector.open(await stage.runtime.getInspectorURL(), 'site')
  async function cpu(request: () => Promise<unknown>): Promise<number> {
    const repeat = async (): Promise<void> => {
      for (let done = 0; done < count; done++) await request()
    }
    await repeat()
    return busyTime(await inspector.profile(repeat)) / count
  }
  const page = await cpu(() => timed(port(stage, 'site'), uncached('/reference/')))
  const save = await cpu(() => timed(port(stage, 'site'), '/api/pages/saved/', saving()))
  inspector.close()
  return [
    { measure: 'CPU of an uncached page', unit: 'ms', atMost: 10, value: page },
    { measure: 'CPU of a save', unit: 'ms', atMost: 10, value: save },
    {
      measure: 'rows written by a save',
      unit: 'rows',
      value: (await costOf(stage, 'probe', '/api/pages/saved/', saving())).rowsWritten,
    },
    {
      measure: 'example worker, minified and gzipped',
      unit: 'KiB',
      value: gzipSync(bundle('site/index.ts')).length / 1024,
    },
  ]
}

/** `costs` comes last, since it adds a page. */
export const MEASURES: Record<string, Measure> = { coldStarts, pages, loops, sitemaps, costs }
