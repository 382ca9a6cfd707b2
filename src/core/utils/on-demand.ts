/**
 * Loads code on first use. From then on `use` is called in the caller's own tick, so that its reads share
 * a round trip with those that start beside it. Only the value is kept, since requests share no promise.
 *
 * @example
 * const withSearch = onDemand(() => import('./search.ts'))
 * const hits = await withSearch(({ search }) => search(text))
 */
export function onDemand<Loaded>(
  load: () => Promise<Loaded>,
): <Result>(use: (loaded: Loaded) => Result | Promise<Result>) => Promise<Result> {
  let loaded: Loaded | undefined
  return async (use) => {
    loaded ??= await load()
    return use(loaded)
  }
}
