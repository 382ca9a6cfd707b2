/**
 * An error that a job throws to make its whole queue wait, for example at another service's rate
 * limit. The job keeps its place. The arguments are a reason and the time in milliseconds.
 *
 * @example
 * const response = await fetch('https://shop.example.com/orders')
 * if (response.status === 429) throw new PauseQueue('The shop answered 429', 30_000)
 */
export class PauseQueue extends Error {
  /**
   * How long the queue waits, in milliseconds. It waits for an hour at most.
   *
   * @example
   * new PauseQueue('Rate limit', 30_000).ms // 30000
   */
  readonly ms: number

  constructor(reason: string, ms: number) {
    super(reason)
    this.ms = ms
  }
}
