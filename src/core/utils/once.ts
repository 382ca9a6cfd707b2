/**
 * Makes a value on first use. An expression with Unicode properties takes milliseconds to build,
 * which every isolate would pay as it starts.
 */
export function once<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}
