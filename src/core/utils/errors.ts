import { DeprecatedHttpError } from '../deprecated.ts'
import { didYouMean } from './spelling.ts'

/** One thing wrong with a request: where (`fields.content.3.fields.level`) and what was expected. */
export interface Issue {
  path: string
  message: string
}

const SHOWN_ISSUES = 100

/** A request that was turned down, with nothing written. The API sends it as a problem document. */
export class HttpError extends DeprecatedHttpError {
  override readonly name = 'HttpError'
  readonly status: number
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

/** The store did not answer. Visitors get 503, since the page may well exist. */
export class StoreError extends Error {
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
