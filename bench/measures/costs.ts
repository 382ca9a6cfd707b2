import { gzipSync } from 'node:zlib'
import { split } from '../../scripts/bundle.ts'
import { longPage } from '../content.ts'
import { Inspector, type Profile } from '../inspector.ts'
import { median, timed } from '../load.ts'
import { RELEASE } from '../release.ts'
import { AUTHORIZED } from '../stage.ts'
import { costOf, type Figures, type Measure, medians, port, uncached } from './measure.ts'

const REQUESTS = 30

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
  let saves = 0
  const saving = (): RequestInit => {
    const page = JSON.stringify(longPage('/saved/', 100)).replace('In short', `Take ${++saves}`)
    return { method: 'PUT', headers: AUTHORIZED, body: page }
  }
  const url = await stage.runtime.getInspectorURL()
  const inspectors = {
    site: await Inspector.open(url, 'site'),
    release: await Inspector.open(url, 'release'),
  }
  /** Of one request, in a round of many. */
  const cpu =
    (name: keyof typeof inspectors, request: (port: number) => Promise<unknown>) =>
    async (): Promise<number> => {
      const profile = await inspectors[name].profile(async () => {
        for (let done = 0; done < REQUESTS; done++) await request(port(stage, name))
      })
      return busyTime(profile) / REQUESTS
    }
  const compared = (request: (port: number) => Promise<unknown>): Promise<Figures> =>
    medians(Math.ceil(rounds / 3), cpu('site', request), cpu('release', request))
  const page = await compared((port) => timed(port, uncached('/reference/')))
  const save = await compared((port) => timed(port, '/api/pages/saved/', saving()))
  for (const inspector of Object.values(inspectors)) inspector.close()

  const { chunks } = await split('site/index.ts')
  const kibibytes = (some: readonly { text: string }[]): number =>
    gzipSync(some.map(({ text }) => text).join('')).length / 1024
  return [
    { measure: 'CPU of an uncached page', unit: 'ms', atMost: 10, value: page.value },
    { measure: 'CPU of a save', unit: 'ms', atMost: 10, value: save.value },
    { measure: `the same, against ${RELEASE}`, unit: 'ms', atMost: 0.5, ...save },
    {
      measure: 'rows written by a save',
      unit: 'rows',
      value: (await costOf(stage, 'probe', '/api/pages/saved/', saving())).rowsWritten,
    },
    {
      measure: "example's code for a page, against all of it, gzipped",
      unit: 'KiB',
      value: kibibytes(chunks.filter(({ isEager }) => isEager)),
      baseline: kibibytes(chunks),
    },
  ]
}
