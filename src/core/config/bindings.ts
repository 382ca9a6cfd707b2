/** The bindings and settings that Flexedge reads. Only `DB` is required. */
export interface Bindings {
  DB: D1Database
  /** Keeps the site up while D1 is down. */
  DOCUMENTS?: KVNamespace
  /** Holds uploaded images and files. */
  MEDIA?: R2Bucket
  /** Resizes them. Without it, the originals are served. */
  IMAGES?: ImagesBinding
  /** The origin of absolute URLs, such as `https://example.com`. Without it, the CDN is not used. */
  SITE_URL?: string
  ADMIN_TOKEN?: string
  WEBHOOK_SECRET?: string
  /** Addresses that are told of each change, separated by spaces. */
  NOTIFY_URLS?: string
  NOTIFY_SECRET?: string
  /** `free` or `paid`: whose limits cron works a backlog of jobs within. Without it, cron finds that out. */
  WORKERS_PLAN?: string
  /** Set by `flexedge dev`. Errors are then shown to whoever asks, so never set it on a live site. */
  FLEXEDGE_DEV?: string
}

export const isOrigin = (text = ''): boolean =>
  /^https?:\/\/[^/]+\/$/.test(URL.parse(text)?.href ?? '')

export function originOf(siteUrl: string): string {
  if (isOrigin(siteUrl)) return new URL(siteUrl).origin
  throw new TypeError(`SITE_URL is "${siteUrl}": expected an origin such as https://example.com`)
}

export const subscribersOf = ({ NOTIFY_URLS = '' }: Bindings): string[] => [
  ...new Set(NOTIFY_URLS.match(/\S+/g)),
]

/** A new token gives variants new URLs, and those already made keep their old ones. */
export const variantKeyOf = ({ ADMIN_TOKEN }: Bindings): string | undefined =>
  ADMIN_TOKEN || undefined
