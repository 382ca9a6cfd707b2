declare global {
  namespace Cloudflare {
    /** `wrangler types` fills this in from wrangler.toml, and a site may add to it. */
    interface Env {}
  }
}

/** The worker's bindings and settings. Those that `Cloudflare.Env` does not declare are `unknown`. */
export type Env = Readonly<Cloudflare.Env & Record<string, unknown>>
