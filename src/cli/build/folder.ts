import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs'
import { join } from 'node:path'

/** A new folder for a build, where wrangler has its own, which git and watchers pass over. */
export function makeBuildFolder(root: string): string {
  const parent = join(root, '.wrangler/tmp')
  mkdirSync(parent, { recursive: true })
  // Wrangler compares its paths with esbuild's, which has resolved all links.
  return realpathSync(mkdtempSync(join(parent, 'flexedge-')))
}
