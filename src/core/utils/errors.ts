import { DeprecatedHttpError } from '../deprecated.ts'
import { didYouMean } from './spelling.ts'

/**
 * One thing that is wrong with a request.
 *
 * @example
 * throw new HttpError(422, 'Check the form', [{ path: 'name', message: 'This name is taken' }])
 */
export interface Issue {
  /** Where the issue is, such as `fields.content.3.fields.level`. */
  path: string
  /** What is wrong, or what was expected. */
  message: string
  /** `'validate'` if a template's `validate` reported it. A change to another field may then fix it. */
  source?: 'validate'
}

const SHOWN_ISSUES = 100

/**
 * An error that refuses a request with an HTTP status. Its arguments are the status, a message and
 * an optional list of issues. If you throw it in a route, the caller gets a problem document, or in
 * a browser an error page. A refused write of `ctx.pages` throws it too, and writes nothing.
 *
 * @example
 * throw new HttpError(409, 'You have already voted')
 */
export class HttpError extends DeprecatedHttpError {
  /**
   * Always `'HttpError'`.
   *
   * @example
   * new HttpError(404, 'No such poll').name // 'HttpError'
   */
  override readonly name = 'HttpError'
  /**
   * The HTTP status.
   *
   * @example
   * const isConflict = (error: unknown) => error instanceof HttpError && error.status === 409
   */
  readonly status: number
  /**
   * The details of what is wrong, 100 at most.
   *
   * @example
   * const linesOf = ({ issues }: HttpError) => issues.map(({ path, message }) => `${path}: ${message}`)
   */
  readonly issues: readonly Issue[]
  /** @internal Seconds. */
  retryAfter?: number

  constructor(status: number, message: string, issues: readonly Issue[] = []) {
    super(message)
    this.status = status
    this.issues = issues.slice(0, SHOWN_ISSUES)
  }
}

export function refuseAny(issues: readonly Issue[], status = 422): void {
  const [first] = issues
  if (!first) return
  const place = first.path && `${first.path}: `
  const others = issues.length > 1 ? ` (and ${issues.length - 1} more)` : ''
  throw new HttpError(status, place + first.message + others, issues)
}

/**
 * The error for a store, such as D1, that did not answer. Visitors get a 503, since the page may
 * well exist. If you catch errors, throw this one again.
 *
 * @example
 * await ctx.pages.get('/about/').catch((error) => {
 *   if (error instanceof StoreError) throw error
 * })
 */
export class StoreError extends Error {
  /**
   * Always `'StoreError'`.
   *
   * @example
   * new StoreError('D1 did not answer').name // 'StoreError'
   */
  override readonly name = 'StoreError'
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error)

export const quote = (text: string): string =>
  JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text)

/** With the name that was `given`, it also says which one that nearly is. */
export const oneOf = (names: Iterable<string>, given = ''): string => {
  const list = [...names]
  return list.length > 0
    ? `expected one of ${list.map(quote).join(', ')}${didYouMean(given, list)}`
    : 'expected none'
}
