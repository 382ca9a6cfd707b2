/** Prints one language's table, and the queries that are worth a look. */
import { missedTargets, type Outcome, type Row, rankOf, type Side } from './scores.ts'

const line = (kind: string, cells: string[], note = ''): string =>
  `${kind.padEnd(11)}${cells.map((cell) => cell.padStart(9)).join('')}  ${note}`.trimEnd()

export function printTable(rows: Row[]): void {
  console.log(line('kind', ['queries', 'success', 'release', 'MRR@10', 'release']))
  for (const row of rows) {
    const { kind, count, now, release } = row
    const scores = [now.success, release.success, now.MRR, release.MRR]
    const cells = [`${count}`, ...scores.map((score) => score.toFixed(2))]
    console.log(line(kind, cells, missedTargets(row).join('; ')))
  }
}

function describe(outcome: Outcome, side: Side): string {
  const { ids, correction } = outcome[side]
  const rank = rankOf(outcome, side)
  const place = Number.isFinite(rank) ? `rank ${rank}` : 'a miss'
  const found = ids.length > 0 ? `${place}, first ${ids[0]}` : 'no hits'
  return `${side}: ${found}${correction ? `, offers "${correction}"` : ''}`
}

function list(heading: string, outcomes: Outcome[]): void {
  if (outcomes.length > 0) console.log(`${heading}:`)
  for (const each of outcomes)
    console.log(
      `  ${each.kind} [${each.text}] wants ${each.wanted.join(' ')}; ${describe(each, 'now')}; ${describe(each, 'release')}`,
    )
}

const isAsMeant = ({ meant, now }: Outcome): boolean =>
  now.correction?.toLowerCase() === meant?.toLowerCase()

export function printQueries(outcomes: Outcome[], isVerbose: boolean): void {
  const answered = outcomes.filter(({ release }) => release.ids.length > 0)
  const changed = answered.filter(({ now, release }) => now.ids[0] !== release.ids[0])
  const typos = outcomes.filter(({ meant }) => meant)
  console.log(
    `The first hit is the release's for ${answered.length - changed.length} of the ${answered.length} queries where that found anything.`,
  )
  console.log(
    `The expected correction is offered for ${typos.filter(isAsMeant).length} of ${typos.length} typos.`,
  )
  list('Another first hit', changed)
  list(
    'Worse',
    outcomes.filter((each) => rankOf(each, 'now') > rankOf(each, 'release')),
  )
  if (!isVerbose) return
  list(
    'Misses',
    outcomes.filter((each) => rankOf(each, 'now') === Infinity),
  )
  list(
    'Another correction',
    typos.filter((each) => each.now.correction && !isAsMeant(each)),
  )
}
