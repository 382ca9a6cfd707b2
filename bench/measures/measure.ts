/** What the measures have in common. */
import { alternate, median, rate, type Target, timed } from '../load.ts'
import type { Stage } from '../stage.ts'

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

export type Figures = Required<Pick<Row, 'value' | 'baseline'>>
type Cost = Record<'calls' | 'rowsRead' | 'rowsWritten' | 'bytes', number>
export type Measure = (stage: Stage, effort: Effort) => Promise<Row[]>

let requests = 0
export const uncached = (path: string): string =>
  `${path}${path.includes('?') ? '&' : '?'}n=${++requests}`

export const port = ({ ports }: Stage, name: string): number => ports[name] as number
export const bodyOf = async (stage: Stage, name: string, path: string): Promise<Buffer> =>
  Buffer.from((await timed(port(stage, name), path)).text)
export const costOf = async (
  stage: Stage,
  probe: string,
  path: string,
  init?: RequestInit,
): Promise<Cost> => JSON.parse((await timed(port(stage, probe), path, init)).text)

export async function medians(
  rounds: number,
  ours: () => Promise<number>,
  baseline: () => Promise<number>,
): Promise<Figures> {
  const [values, baselines] = await alternate(rounds, ours, baseline)
  return { value: median(values), baseline: median(baselines) }
}

export const missing = async (stage: Stage, name: string, path: string): Promise<Target> => ({
  port: port(stage, name),
  path: () => uncached(path),
  body: await bodyOf(stage, name, path),
  head: 'fwd=miss',
})

/** In requests a second. */
export const rates = ({ rounds, ms }: Effort, ours: Target, baseline: Target): Promise<Figures> =>
  medians(
    rounds,
    () => rate(ours, ms),
    () => rate(baseline, ms),
  )

/** In milliseconds a request. */
export async function times(effort: Effort, ours: Target, baseline: Target): Promise<Figures> {
  const { value, baseline: other } = await rates(effort, ours, baseline)
  return { value: 1000 / value, baseline: 1000 / other }
}

/** Of a miss in an isolate that has served the page before. */
export async function costOfMiss(stage: Stage, probe: string, path: string): Promise<Cost> {
  // The first also reads the change log.
  await costOf(stage, probe, uncached(path))
  return costOf(stage, probe, uncached(path))
}
