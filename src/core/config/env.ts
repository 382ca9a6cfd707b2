declare global {
  namespace Cloudflare {
    /** `wrangler types` fills this in from wrangler.toml, and a site may add to it. */
    interface Env {}
  }
}

/**
 * The worker's bindings, variables and secrets, including your own. Run `wrangler types` to type
 * them. Any that `Cloudflare.Env` does not declare are `unknown`.
 *
 * @example
 * const key = String(ctx.env.WEATHER_API_KEY)
 */
export type Env = Readonly<Cloudflare.Env & Record<string, unknown>>
