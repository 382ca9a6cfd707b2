import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

export const MANIFEST_FILE = 'dist/manifest.json'

/** A site's configuration needs this alias only where wrangler bundles by itself. */
export function manifestAlias(site = '.'): Record<string, string> {
  const file = resolve(site, MANIFEST_FILE)
  return existsSync(file) ? { 'flexedge/manifest': file } : {}
}
