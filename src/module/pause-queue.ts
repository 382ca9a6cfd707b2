/**
 * A job throws it to make its whole queue wait, as for a service's rate limit. The job keeps its place.
 *
 * @example
 * if (response.status === 429) throw new PauseQueue('The shop answered 429', 30_000)
 */
export class PauseQueue extends Error {
  readonly ms: number

  constructor(reason: string, ms: number) {
    super(reason)
    this.ms = ms
  }
}
