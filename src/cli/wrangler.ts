import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { Failure } from './command-line.ts'

/** The script of the site's own wrangler. */
export function wranglerScript(): string {
  try {
    return join(
      dirname(createRequire(`${process.cwd()}/`).resolve('wrangler/package.json')),
      'bin/wrangler.js',
    )
  } catch {
    throw new Failure("wrangler is not installed here. Run npm install in the site's folder.")
  }
}
