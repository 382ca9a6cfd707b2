import * as v from 'valibot'
import type { Issue } from '../utils/errors.ts'
import { quote, refuseAny } from '../utils/errors.ts'

export type ValuePath = readonly (string | number)[]

export interface ValidationOptions {
  /** The values come from an export, and keep what a write would renew. */
  importing?: boolean
  /** A value that does not fit the site's code is kept as it is, as one that is already stored would be. */
  lenient?: boolean
  /** The pages were stored once, as a backup's were, and are written back as they are. */
  verbatim?: boolean
  /** Collects what is let through, but changed or amiss. */
  notes?: Issue[]
}

/** A position in a request's body, at which issues are reported. */
export class Validation {
  readonly issues: Issue[]
  readonly options: ValidationOptions
  readonly #steps: ValuePath

  constructor(issues: Issue[] = [], steps: ValuePath = [], options: ValidationOptions = {}) {
    this.options = options
    this.issues = issues
    this.#steps = steps
  }

  at(...steps: ValuePath): Validation {
    return new Validation(this.issues, [...this.#steps, ...steps], this.options)
  }

  /** The same position, for a strict check whose issues do not count. */
  trial(): Validation {
    return new Validation([], this.#steps, { notes: this.options.notes })
  }

  report(message: string): undefined {
    this.issues.push({ path: this.#steps.join('.'), message })
  }

  note(message: string): void {
    this.options.notes?.push({ path: this.#steps.join('.'), message })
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

function describe(issue: v.BaseIssue<unknown>): string {
  if (issue.type === 'strict_object' && issue.path?.at(-1)?.origin === 'key') {
    return issue.expected === 'never' ? `Unknown key ${quote(String(issue.input))}` : 'Required'
  }
  // A union would hide why a value of the right type, such as a path, was refused.
  const cause = issue.issues?.find(({ type, path }) => type === 'raw_check' && !path) ?? issue
  return cause.message.slice(0, 2_000)
}

/** The schema's output, or a refusal that names each issue. */
export function validated<S extends v.GenericSchema>(schema: S, input: unknown): v.InferOutput<S> {
  const validation = new Validation()
  const output = validation.parse(schema, input)
  refuseAny(validation.issues)
  return output
}
