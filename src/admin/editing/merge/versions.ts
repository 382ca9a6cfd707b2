import { sameJson } from '../../../core/utils/json.ts'

/** What both began from, and what each has made of it. */
export type Versions<T> = readonly [base: T, mine: T, theirs: T]

export type Side = 'mine' | 'theirs'

/** Whose change counts where both have changed the same thing. Without one, that ends the merge. */
export type Winner = Side | undefined

export const CLASH = Symbol('clash')

export const mapVersions = <T, U>(
  versions: Versions<T>,
  view: (each: T, index: number) => U,
): Versions<U> => versions.map(view) as unknown as Versions<U>

/** Resolves a conflict. */
export function winnerOf<T>([, mine, theirs]: Versions<T>, winner: Winner): T {
  if (!winner) throw CLASH
  return winner === 'mine' ? mine : theirs
}

/** The version that has changed. Where both have, `combine` may make one of the two; else they clash. */
export function threeWay<T>(
  versions: Versions<T>,
  winner: Winner,
  combine?: () => T | undefined,
): T {
  const [base, mine, theirs] = versions
  if (sameJson(theirs, base) || sameJson(theirs, mine)) return mine
  if (sameJson(mine, base)) return theirs
  return combine?.() ?? winnerOf(versions, winner)
}
