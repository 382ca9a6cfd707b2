import assert from 'node:assert/strict'
import { type Timed, timed } from '../load.ts'
import { type Figures, type Measure, medians, port } from './measure.ts'

export const loops: Measure = async (stage, { rounds }) => {
  const loop = (name: string, count: number): Promise<Timed> =>
    timed(port(stage, name === 'preact' ? name : 'loops'), `/${name}?n=${count}`)
  const each = async (
    ours: string,
    baseline: string,
    count: number,
    scale: number,
  ): Promise<Figures> => {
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
      atMost: 1,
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
