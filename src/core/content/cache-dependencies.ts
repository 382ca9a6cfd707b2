import type { DeclaredQuery } from './query-string.ts'

/** What one render has read, and so how long and under which key it may be kept. */
export class CacheDependencies {
  readonly tags = new Set<string>()
  /** The query parameters that it could see. */
  query: readonly string[] = []
  /** Each `ctx.query` that it has asked for. */
  readonly queries: DeclaredQuery[] = []
  /** Seconds; 0 for a page that must not be kept. */
  maxAge = Number.POSITIVE_INFINITY

  keepAtMost(seconds: number): void {
    this.maxAge = Math.min(this.maxAge, seconds)
  }

  keepUntil(time: number): void {
    this.keepAtMost(Math.max(time - Date.now(), 0) / 1000)
  }
}
