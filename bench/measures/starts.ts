import assert from 'node:assert/strict'
import { bundle } from '../../scripts/bundle.ts'
import { smallSite } from '../content.ts'
import { timed } from '../load.ts'
import { importPages, type Stage } from '../stage.ts'
import { bodyOf, type Measure, medians, port } from './measure.ts'

/** Each call asks an isolate of this kind that has had no request yet. */
function firstRequests(
  stage: Stage,
  kind: string,
  path: string,
  expected: string,
): () => Promise<number> {
  let index = 0
  return async () => {
    const { total, text } = await timed(port(stage, `cold-${kind}-${index++}`), path)
    assert.equal(text, expected)
    return total
  }
}

export const coldStarts: Measure = async (stage) => {
  const expected = String(await bodyOf(stage, 'site', '/reference/'))
  return [
    {
      measure: 'first request of an isolate, against Hono reading one row',
      unit: 'ms',
      atMost: 3,
      ...(await medians(
        stage.coldIsolates - 1,
        firstRequests(stage, 'site', '/reference/', expected),
        firstRequests(stage, 'bare', '/row', expected),
      )),
    },
  ]
}

export const modules: Measure = async (stage) => {
  async function starts(kind: string): Promise<() => Promise<number>> {
    await importPages(stage, kind, smallSite())
    const expected = String(await bodyOf(stage, kind, '/reference/'))
    const first = firstRequests(stage, kind, '/reference/', expected)
    // workerd loads its own workers as it starts, so the time to load is taken from another copy.
    const loader = port(stage, 'loader')
    await timed(loader, `/${kind}`, { method: 'PUT', body: bundle(`bench/workers/${kind}.ts`) })
    return async () => (await timed(loader, `/${kind}`)).total + (await first())
  }
  return [
    {
      measure: 'script load and first request with every module, against none',
      unit: 'ms',
      atMost: 1.25,
      ...(await medians(
        stage.coldIsolates - 1,
        await starts('all-modules'),
        await starts('no-modules'),
      )),
    },
  ]
}
