/**
 * Templates read other pages' fields without saying which. So where those pages are large or many,
 * a read leaves things out. A render that then misses one starts again, and the isolate remembers it.
 */
import type { LoadedRecord } from '../schema/record.ts'

/** Stands for a value that a read has left out. No text field can hold it. */
export const OMITTED = '\0'

/** What a read must not leave out. */
export interface Projection {
  /** Fields, each with the most hops at which it is read. */
  readonly fields: Readonly<Record<string, number>>
  /** Whether references are followed however many they are. */
  readonly references: boolean
}

export const EMPTY_PROJECTION: Projection = { fields: {}, references: false }

/** Ends a render that has reached for something which was left out. */
export class NotLoaded extends Error {
  /** Undefined where it needs everything. */
  readonly projection: Projection | undefined

  constructor(projection: Projection | undefined) {
    super('A field of another page is not loaded yet, so this render starts again')
    this.projection = projection
  }
}

export const isIncomplete = ({ isTrimmed, isPruned }: LoadedRecord): boolean =>
  Boolean(isTrimmed || isPruned)

export function lacks(record: LoadedRecord, projection: Projection | undefined): boolean {
  if (!projection || !isIncomplete(record)) return isIncomplete(record)
  const isOmitted = ([name, hops]: [string, number]): boolean =>
    record.fields[name] === OMITTED && (record.hops ?? 0) <= hops
  return (
    Boolean(projection.references && record.isPruned) ||
    Object.entries(projection.fields).some(isOmitted)
  )
}
