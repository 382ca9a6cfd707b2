/** A render is kept by what it has learnt of the query string, so URLs that differ in nothing else share it. */

/** How much of a parameter was read, from the least to the most. */
export const READ = { presence: 0, first: 1, all: 2 } as const

export type QueryUse = readonly (readonly [name: string, extent: number])[]

/** `ctx.query`, which notes what `has` and `get` are asked for. Any other use counts as reading it all. */
export class DeclaredQuery extends URLSearchParams {
  readonly #least: number
  /** Undefined once everything may have been read. */
  #reads: Map<string, number> | undefined = new Map()

  /** A `load` may send it away as a body, which cannot be noticed. So there, the `least` is the first value. */
  constructor(search: string, names: readonly string[], least: number) {
    const given = new URLSearchParams(search)
    super(
      names.flatMap((name) => given.getAll(name).map((value): [string, string] => [name, value])),
    )
    this.#least = least
  }

  /** For each of the names, the most that any of these queries has told. One that none was asked for counts in full. */
  static useOf(names: readonly string[], queries: readonly DeclaredQuery[]): QueryUse {
    return names.map((name) => {
      const extents = queries.flatMap((query) =>
        query.#reads?.size ? (query.#reads.get(name) ?? []) : READ.all,
      )
      return [name, extents.length > 0 ? Math.max(...extents) : READ.all]
    })
  }

  #note(name: string, extent: number): void {
    this.#reads?.set(name, Math.max(this.#reads.get(name) ?? this.#least, extent))
  }

  override has(name: string, value?: string): boolean {
    this.#note(name, value === undefined ? READ.presence : READ.all)
    return super.has(name, value)
  }

  override get(name: string): string | null {
    this.#note(name, READ.first)
    return super.get(name)
  }

  static {
    for (const key of Reflect.ownKeys(URLSearchParams.prototype)) {
      if (Object.hasOwn(DeclaredQuery.prototype, key)) continue
      Object.defineProperty(DeclaredQuery.prototype, key, {
        get(this: DeclaredQuery): unknown {
          if (#reads in this) this.#reads = undefined
          return Reflect.get(URLSearchParams.prototype, key, this)
        },
      })
    }
  }
}

/** The part of a cache key that stands for the query string. */
export const queryKey = (parameters: URLSearchParams, use: QueryUse): string =>
  use
    .filter(([name]) => parameters.has(name))
    .map(([name, extent]) => {
      const values = parameters.getAll(name).slice(0, extent === READ.all ? undefined : extent)
      return `?${JSON.stringify([name, ...values])}`
    })
    .join('')
