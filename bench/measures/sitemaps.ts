import assert from 'node:assert/strict'
import { PAGES } from '../content.ts'
import { Inspector } from '../inspector.ts'
import { alternate, median, type Timed, timed } from '../load.ts'
import { costOf, type Figures, type Measure, port, uncached } from './measure.ts'

export const sitemaps: Measure = async (stage, { rounds }) => {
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
  const of = (key: 'total' | 'firstByte'): Figures => ({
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
