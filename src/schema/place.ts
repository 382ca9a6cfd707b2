import * as v from 'valibot'
import type { Fault } from '../refusal.ts'

export type Steps = readonly (string | number)[]

export interface Manner {
  /** The values come from an export, and keep what a write would renew. */
  importing?: boolean
  /** A value that does not fit the site's code is kept as it is, as one that is already stored would be. */
  lenient?: boolean
  /** The pages were stored once, as a backup's were, and are written back as they are. */
  verbatim?: boolean
}

/** A position in a request's body, at which faults are reported. */
export class Place {
  readonly faults: Fault[]
  readonly manner: Manner
  readonly #steps: Steps

  constructor(faults: Fault[] = [], steps: Steps = [], manner: Manner = {}) {
    this.manner = manner
    this.faults = faults
    this.#steps = steps
  }

  at(...steps: Steps): Place {
    return new Place(this.faults, [...this.#steps, ...steps], this.manner)
  }

  report(message: string): undefined {
    this.faults.push({ path: this.#steps.join('.'), message })
  }

  /** The schema's output, or undefined once its issues are reported. */
  parse<S extends v.GenericSchema>(schema: S, input: unknown): v.InferOutput<S> | undefined {
    const result = v.safeParse(schema, input, { abortPipeEarly: true })
    if (result.success) return result.output
    for (const issue of result.issues) {
      this.at(...(issue.path ?? []).map(({ key }) => String(key))).report(describe(issue))
    }
    return undefined
  }
}

export const quote = (text: string): string =>
  JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text)

export const oneOf = (names: Iterable<string>): string => {
  const list = Array.from(names, quote)
  return list.length > 0 ? `expected one of ${list.join(', ')}` : 'expected none'
}

function describe(issue: v.BaseIssue<unknown>): string {
  if (issue.type === 'strict_object' && issue.path?.at(-1)?.origin === 'key') {
    return issue.expected === 'never' ? `Unknown key ${quote(String(issue.input))}` : 'Required'
  }
  return issue.message.slice(0, 2_000)
}
