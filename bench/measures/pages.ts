import assert from 'node:assert/strict'
import { linkedPages } from '../content.ts'
import type { Target } from '../load.ts'
import { RELEASE } from '../release.ts'
import { importPages, type Stage } from '../stage.ts'
import { costOfMiss, type Measure, missing, port, rates, times } from './measure.ts'

const bare = (stage: Stage, path: string, body: Buffer): Target => ({
  port: port(stage, 'bare'),
  path: () => path,
  body,
})

export const pages: Measure = async (stage, effort) => {
  const [miss, large, long] = [
    await missing(stage, 'site', '/reference/'),
    await missing(stage, 'site-large', '/reference/'),
    await missing(stage, 'site', '/long/'),
  ]
  const { body } = miss
  assert.equal(body.toString().match(/href="\/s\d+\/p\d+\/"/g)?.length, 20)
  const warm = { ...miss, path: () => '/reference/', head: 'Flexedge; ' }
  return [
    { measure: 'reference page', unit: 'KB', value: body.length / 1000 },
    {
      measure: 'warm page, against bare Hono',
      unit: 'requests/s',
      atLeast: 0.9,
      ...(await rates(effort, warm, bare(stage, '/constant', body))),
    },
    {
      measure: 'uncached page, against Hono reading one row',
      unit: 'requests/s',
      atLeast: 0.6,
      ...(await rates(effort, miss, bare(stage, '/row', body))),
    },
    {
      measure: `the same, against ${RELEASE}`,
      unit: 'requests/s',
      ...(await rates(effort, miss, await missing(stage, 'release', '/reference/'))),
    },
    {
      measure: 'uncached page at 50,000 pages, against 5,000',
      unit: 'ms',
      atMost: 1.2,
      ...(await times(effort, large, miss)),
    },
    {
      measure: 'the same, rows read',
      unit: 'rows',
      atMost: 1,
      value: (await costOfMiss(stage, 'probe-large', '/reference/')).rowsRead,
      baseline: (await costOfMiss(stage, 'probe', '/reference/')).rowsRead,
    },
    {
      measure: '1,000 blocks, against 100',
      unit: 'ms',
      atMost: 11,
      ...(await times(effort, long, miss)),
    },
  ]
}

export const linked: Measure = async (stage, effort) => {
  await importPages(stage, 'site', linkedPages())
  const miss = await missing(stage, 'site', '/linked/')
  assert.equal(miss.body.toString().match(/href="\/shop\/p\d+\/"/g)?.length, 20)
  const kilobytes = async (path: string): Promise<number> =>
    (await costOfMiss(stage, 'probe', path)).bytes / 1000
  return [
    {
      measure: 'references with bodies and references, against the reference page',
      unit: 'ms',
      ...(await times(effort, miss, await missing(stage, 'site', '/reference/'))),
    },
    {
      measure: 'the same, loaded from D1',
      unit: 'KB',
      value: await kilobytes('/linked/'),
      baseline: await kilobytes('/reference/'),
    },
  ]
}
