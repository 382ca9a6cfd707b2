/** Where the site answers, and what `SITE_URL` should be. */
import type { Target } from './target.ts'

/** Such as `example.com/*` or `*example.com/*`. One for a folder or for subdomains has no address of its own. */
const WHOLE_HOST = /^(?:https?:\/\/)?\*?([a-z\d][^\s/*]*)\/\*(?: |$)/i
const CUSTOM_DOMAIN = /^(\S+) \(custom domain(?!.*production: disabled)/
const WORKERS_DEV = /^https:\/\/(\S+\.workers\.dev)$/

/** The origins among wrangler's targets, the best first. */
export const addressesIn = (targets: readonly string[]): string[] =>
  [CUSTOM_DOMAIN, WHOLE_HOST, WORKERS_DEV].flatMap((pattern) =>
    targets.flatMap((target) => {
      const host = pattern.exec(target)?.[1]
      return host ? new URL(`https://${host}`).origin : []
    }),
  )

export const isOnWorkersDev = (origin: string, { worker }: Target): boolean =>
  origin.startsWith(`https://${worker}.`) && origin.endsWith('.workers.dev')

/**
 * Whether `SITE_URL` is an address that a deploy gave it, and that a domain has since replaced. Any
 * other may be a domain that was added in the dashboard, of which wrangler tells nothing.
 */
export function isOutdated(
  siteUrl: string,
  target: Target,
  addresses: readonly string[],
  lastAddress: string | undefined,
): boolean {
  const hasDomain = addresses.some((address) => !isOnWorkersDev(address, target))
  const isDropped = siteUrl === lastAddress && !addresses.includes(siteUrl)
  return hasDomain && (isOnWorkersDev(siteUrl, target) || isDropped)
}
