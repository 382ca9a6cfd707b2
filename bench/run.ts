// npm run bench [-- --quick] [-- --json] [-- pages loops …]
import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { MEASURES } from './measures/index.ts'
import type { Row } from './measures/measure.ts'
import { setUp } from './stage.ts'

const { values: options, positionals: wanted } = parseArgs({
  options: { quick: { type: 'boolean' }, json: { type: 'boolean' } },
  allowPositionals: true,
})
const effort = options.quick ? { rounds: 5, ms: 300 } : { rounds: 21, ms: 600 }

function judged(row: Row): Row & { ratio?: number; met?: boolean } {
  const { value, baseline, atLeast, atMost } = row
  const ratio = baseline === undefined ? undefined : value / baseline
  const figure = ratio ?? value
  return {
    ...row,
    ratio,
    met:
      atLeast === undefined && atMost === undefined
        ? undefined
        : figure >= (atLeast ?? figure) && figure <= (atMost ?? figure),
  }
}

const number = (value: number | undefined): string =>
  value?.toLocaleString('en', { maximumSignificantDigits: 3 }) ?? ''

function line({
  measure,
  unit,
  value,
  baseline,
  ratio,
  atLeast,
  atMost,
  met,
}: ReturnType<typeof judged>): string {
  const times = ratio === undefined ? '' : '×'
  const target =
    met === undefined
      ? ''
      : `${atLeast ? 'at least' : 'at most'} ${atLeast ?? atMost}${times}: ${met ? 'met' : '**missed**'}`
  return `| ${[measure, `${number(value)} ${unit}`, number(baseline), number(ratio) + times, target].join(' | ')} |`
}

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`
const stage = await setUp(options.quick ? 8 : 32)
try {
  if (!options.json)
    console.log(
      `${machine}\n\n| Measure | Flexedge | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |`,
    )
  const results: Row[] = []
  for (const [name, measure] of Object.entries(MEASURES)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue
    const rows = (await measure(stage, effort)).map(judged)
    if (!options.json) console.log(rows.map(line).join('\n'))
    results.push(...rows)
  }
  if (options.json) console.log(JSON.stringify({ machine, results }, null, 2))
} finally {
  await stage.runtime.dispose()
}
