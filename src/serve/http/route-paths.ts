export const toHonoPattern = (path: string): string =>
  path.replace('{path}', '*').replace(/\{(\w+)\}/g, ':$1')

const toSource = (path: string): string =>
  path
    .split(/(\{\w+\})/)
    .map((part, index) =>
      index % 2 === 0
        ? encodeURI(part).replace(/[^\w/%-]/g, '\\$&')
        : part === '{path}'
          ? '[^?]*'
          : '[^/?]+',
    )
    .join('')

/** Tells whether a request is for one of these routes, in one look at its URL. */
export function matcherFor(
  routes: readonly { method: string; path: string }[],
): (method: string, url: string) => boolean {
  const patterns = new Map<string, RegExp>()
  for (const [method, same] of Map.groupBy(routes, (route) => route.method)) {
    const paths = same.map(({ path }) => toSource(path)).join('|')
    patterns.set(method, new RegExp(`^[^/]*//[^/]*(?:${paths})(?:\\?|$)`))
  }
  return (method, url) => patterns.get(method === 'HEAD' ? 'GET' : method)?.test(url) ?? false
}
