import manifest from 'flexedge/manifest'
import { plainAssetPath, toUrl } from '../url/asset-path.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { own } from '../utils/json.ts'

/**
 * Returns the URL of a file in `site/assets/`. Scripts and styles are bundled with everything that
 * they import. The URL changes with the file's contents, so browsers can cache it. An unknown name
 * throws an error that lists the known ones.
 *
 * @example
 * html`<link rel="stylesheet" href="${asset('site.css')}">`
 */
export function asset(name: string): string {
  const { assets } = manifest
  const url = assets ? own(assets, name) : toUrl(plainAssetPath(name))
  if (url) return url
  const names = Object.keys(assets ?? {})
  throw new TypeError(
    `Unknown asset ${quote(name)}: ${names.length > 0 ? oneOf(names) : 'site/assets has no files'}`,
  )
}
