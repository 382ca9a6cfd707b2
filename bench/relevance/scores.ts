/** Success in the top ten and MRR@10 for each kind of query, and the targets for them. */
import type { Answer } from './ask.ts'
import type { Kind, Query } from './query.ts'

const TOLERANCE = 0.01
const LEAST_SUCCESS: Partial<Record<Kind, number>> = { umlaut: 0.8, compound: 0.8, typo: 0.8 }

export type Side = 'now' | 'release'
export type Outcome = Query & Record<Side, Answer>
export type Score = Record<'success' | 'MRR', number>
export type Row = { kind: Kind; count: number } & Record<Side, Score>

/** Where the first wanted document is, from 1. It is infinite for a miss. */
export const rankOf = (outcome: Outcome, side: Side): number =>
  outcome[side].ids.findIndex((id) => outcome.wanted.includes(id)) + 1 || Infinity

function scoreOf(outcomes: Outcome[], side: Side): Score {
  const ranks = outcomes.map((outcome) => rankOf(outcome, side))
  return {
    success: ranks.filter(Number.isFinite).length / ranks.length,
    MRR: ranks.reduce((sum, rank) => sum + 1 / rank, 0) / ranks.length,
  }
}

export const rowsOf = (outcomes: Outcome[]): Row[] =>
  [...Map.groupBy(outcomes, ({ kind }) => kind)].map(([kind, own]) => ({
    kind,
    count: own.length,
    now: scoreOf(own, 'now'),
    release: scoreOf(own, 'release'),
  }))

export function missedTargets({ kind, now, release }: Row): string[] {
  const least = LEAST_SUCCESS[kind] ?? 0
  return [
    ...(['success', 'MRR'] as const)
      .filter((measure) => now[measure] < release[measure] - TOLERANCE)
      .map((measure) => `${measure} is below the release's`),
    ...(now.success < least ? [`success is under ${least}`] : []),
  ]
}
