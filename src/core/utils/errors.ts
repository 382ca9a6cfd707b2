/** One thing wrong with a request: where (`fields.content.3.fields.level`) and what was expected. */
export interface Fault {
  path: string
  message: string
}

const SHOWN_FAULTS = 100

/** A request that was turned down, with nothing written. The API sends it as a problem document. */
export class HttpError extends Error {
  override readonly name = 'HttpError'
  readonly status: number
  readonly faults: readonly Fault[]
  /** @internal Seconds. */
  retryAfter?: number

  constructor(status: number, message: string, faults: readonly Fault[] = []) {
    super(message)
    this.status = status
    this.faults = faults.slice(0, SHOWN_FAULTS)
  }
}

export function refuseAny(faults: readonly Fault[], status = 422): void {
  const [first] = faults
  if (!first) return
  const place = first.path && `${first.path}: `
  const others = faults.length > 1 ? ` (and ${faults.length - 1} more)` : ''
  throw new HttpError(status, place + first.message + others, faults)
}

/** The store did not answer. Visitors get 503, since the page may well exist. */
export class StoreError extends Error {
  override readonly name = 'StoreError'
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error)

export const quote = (text: string): string =>
  JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text)

export const oneOf = (names: Iterable<string>): string => {
  const list = Array.from(names, quote)
  return list.length > 0 ? `expected one of ${list.join(', ')}` : 'expected none'
}
