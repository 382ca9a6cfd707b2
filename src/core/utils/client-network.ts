/**
 * Returns the key under which a rate limit should count a request. That is the caller's IPv4
 * address, or the /64 of an IPv6 address, since one connection holds a whole /64. It is an empty
 * string if the address is unknown.
 *
 * @example
 * clientNetwork(request) // '2001:db8:0:1' for 2001:db8:0:1::7
 */
export function clientNetwork({ headers }: Request): string {
  const address = headers.get('CF-Connecting-IP') ?? ''
  if (!address.includes(':') || address.includes('.')) return address
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean))
  return [...head, ...Array(Math.max(8 - head.length - tail.length, 0)).fill('0'), ...tail]
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(':')
}
