declare global {
  /** The modules add their settings here. In `Bindings` itself, a site's own addition would hide them. @hidden */
  interface FlexedgeSettings {}
}

/**
 * The bindings, variables and secrets that Flexedge reads. Only `DB` is required.
 *
 * @example
 * const originOf = (env: Bindings) => env.SITE_URL ?? 'http://localhost:8787'
 */
export interface Bindings extends FlexedgeSettings {
  /**
   * The D1 database that holds all content. It is required.
   *
   * @example
   * ```toml
   * [[d1_databases]]
   * binding = "DB"
   * ```
   */
  DB: D1Database
  /**
   * A KV namespace with a copy of each public page, which keeps the site up while D1 is down.
   * Without it, only the pages in memory are served during an outage.
   *
   * @example
   * ```toml
   * [[kv_namespaces]]
   * binding = "DOCUMENTS"
   * ```
   */
  DOCUMENTS?: KVNamespace
  /**
   * The R2 bucket for uploaded images and files. Without it, nothing can be uploaded.
   *
   * @example
   * ```toml
   * [[r2_buckets]]
   * binding = "MEDIA"
   * ```
   */
  MEDIA?: R2Bucket
  /**
   * Cloudflare's Images binding, which resizes images. Without it, every size is the original.
   *
   * @example
   * ```toml
   * [images]
   * binding = "IMAGES"
   * ```
   */
  IMAGES?: ImagesBinding
  /**
   * The site's origin, for absolute URLs. `flexedge deploy` sets it. Without it, absolute URLs come
   * from the request, and the CDN is not used.
   *
   * @example
   * ```toml
   * [vars]
   * SITE_URL = "https://example.com"
   * ```
   */
  SITE_URL?: string
  /**
   * The secret that has full access to the API, and with which you create the first admin.
   * `flexedge deploy` generates it. Without it, the API and the editor are closed.
   *
   * @example
   * ```sh
   * openssl rand -hex 32
   * npx wrangler secret put ADMIN_TOKEN
   * ```
   */
  ADMIN_TOKEN?: string
  /**
   * The secret that signs requests to `POST /webhooks/purge`: `whsec_` and at least 12 bytes in
   * base64. `flexedge deploy` generates it. To rotate it, set both values for a while, separated by
   * a space. Without it, that route is closed.
   *
   * @example
   * ```sh
   * echo "whsec_$(openssl rand -base64 32)"
   * npx wrangler secret put WEBHOOK_SECRET
   * ```
   */
  WEBHOOK_SECRET?: string
  /**
   * The URLs that get a webhook for each change of content, separated by spaces. Without it, none
   * are sent.
   *
   * @example
   * ```toml
   * [vars]
   * NOTIFY_URLS = "https://a.example.com/hook https://b.example.com/hook"
   * ```
   */
  NOTIFY_URLS?: string
  /**
   * The secret that signs the webhooks to `NOTIFY_URLS`, in the same form as `WEBHOOK_SECRET`.
   *
   * @example
   * ```sh
   * npx wrangler secret put NOTIFY_SECRET
   * ```
   */
  NOTIFY_SECRET?: string
  /**
   * Your Workers plan, `free` or `paid`, which decides how fast the cron job works through a
   * backlog. By default the cron job detects the plan.
   *
   * @example
   * ```toml
   * [vars]
   * WORKERS_PLAN = "paid"
   * ```
   */
  WORKERS_PLAN?: string
  /**
   * Marks a development run, in which every visitor sees the details of errors. `flexedge dev` sets
   * it. Never set it on a live site.
   *
   * @example
   * ```sh
   * npx flexedge dev # sets FLEXEDGE_DEV
   * ```
   */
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
