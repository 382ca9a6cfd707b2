import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Failure } from './command-line.ts'

const siteRequire = (): NodeJS.Require => createRequire(`${process.cwd()}/`)

/** The folder of the site's own wrangler. */
function wranglerFolder(): string {
  try {
    return dirname(siteRequire().resolve('wrangler/package.json'))
  } catch {
    throw new Failure("wrangler is not installed here. Run npm install in the site's folder.")
  }
}

export const wranglerScript = (): string => join(wranglerFolder(), 'bin/wrangler.js')

export const wranglerLibrary = (): typeof import('wrangler') => siteRequire()(wranglerFolder())

export const wranglerRequire = (): NodeJS.Require => createRequire(join(wranglerFolder(), '/'))

/** A package that wrangler depends on, and that only `import` can load. */
export function importFromWrangler<T>(name: string): Promise<T> {
  const manifest = wranglerRequire().resolve(`${name}/package.json`)
  const entry = wranglerRequire()(manifest).exports['.']
  return import(pathToFileURL(join(dirname(manifest), entry.import ?? entry.default)).href)
}
