import { gzipSync } from 'node:zlib'
import { bundle } from '../../scripts/bundle.ts'
import { longPage } from '../content.ts'
import { Inspector, type Profile } from '../inspector.ts'
import { median, timed } from '../load.ts'
import { AUTHORIZED } from '../stage.ts'
import { costOf, type Measure, port, uncached } from './measure.ts'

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

export const costs: Measure = async (stage, { rounds }) => {
  const count = rounds * 5
  let saves = 0
  const saving = (): RequestInit => {
    const page = JSON.stringify(longPage('/saved/', 100)).replace('In short', `Take ${++saves}`)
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
